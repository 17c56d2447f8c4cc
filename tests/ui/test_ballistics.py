import math

import pytest

from analogfx._effects import Fairchild
from analogfx._meters import Level
from analogfx._ui import Status
from analogfx._ui.ballistics import Ballistics

FRAME_S = 0.05


class Meters(Ballistics):
    """Fed at the host's pace, on a clock of their own."""

    now_s = played_s = 0.0

    def feed(self, seconds=FRAME_S, *, peak=0.0, rms=0.0, reduction_db=0.0, idle=False, **facts):
        for _ in range(round(seconds / FRAME_S)):
            self.now_s += FRAME_S
            self.played_s += 0 if idle else FRAME_S
            status = Status(
                name="",
                effects=(Fairchild(),),
                inputs=(Level(peak, rms),),
                reduction_db={"fairchild": reduction_db},
                seconds=self.played_s,
                **facts,
            )
            self.advance(status, self.now_s)
        return self.inputs[0]


def test_a_peak_in_one_frame_is_held_for_two_seconds_while_the_bar_falls():
    meters = Meters()
    assert meters.feed(peak=0.5).peak_db == pytest.approx(-6.02, abs=0.01)
    meter = meters.feed(1.9)
    assert meter.held_db == pytest.approx(-6.02, abs=0.01)
    assert meter.peak_db < -40
    assert meters.feed(0.3).held_db < -40


def test_a_full_scale_sine_settles_at_minus_3_db_rms():
    assert Meters().feed(3, peak=1, rms=math.sqrt(0.5)).rms_db == pytest.approx(-3.01, abs=0.01)


def test_the_meters_recover_from_nan_and_infinity():
    meters = Meters()
    for broken in (math.nan, math.inf, -math.inf):
        meters.feed(peak=broken, rms=broken, reduction_db=broken)
    meter = meters.feed(15, peak=0.1, rms=0.1, reduction_db=2)
    assert (meter.held_db, meter.rms_db) == pytest.approx((-20, -20), abs=0.01)
    assert meters.reductions["fairchild"].history_db(10) == [2] * 10


def test_blocks_longer_than_a_frame_do_not_make_the_meters_flicker_or_read_low():
    meters = Meters()
    for _ in range(20):
        meters.feed(peak=0.1, rms=0.1, reduction_db=6)
        meter = meters.feed(0.2, idle=True)
        assert meters.reductions["fairchild"].now_db == 6
    assert (meter.peak_db, meter.rms_db) == pytest.approx((-20, -20), abs=0.01)


@pytest.mark.parametrize("columns", [5, 20, 56, 300])
def test_one_frame_of_reduction_scrolls_left_and_leaves_after_five_seconds(columns):
    meters = Meters()
    meters.feed(6)
    meters.feed(reduction_db=9)
    reduction = meters.reductions["fairchild"]
    assert reduction.history_db(columns)[-1] == 9
    meters.feed(2.5)
    assert reduction.history_db(columns).index(9) == pytest.approx(columns / 2, abs=4)
    meters.feed(2.7)
    assert not any(reduction.history_db(columns))


def test_a_history_with_more_columns_than_frames_has_no_gaps():
    meters = Meters()
    meters.feed(6, reduction_db=3)
    assert set(meters.reductions["fairchild"].history_db(300)[3:]) == {3}


def test_the_clip_light_stays_on_for_three_seconds():
    meters = Meters()
    meters.feed()
    assert not meters.clipping
    meters.feed(clipped=True)
    meters.feed(2.9)
    assert meters.clipping
    meters.feed(0.2)
    assert not meters.clipping
