"""The Fairchild's two channels: linked as in a netlist, or apart as two single channels."""

import numpy as np
import pytest

from analogfx import Chain, Fairchild
from tests.spice import cases, measure
from tests.support.signals import difference_db, level_db, peak_db, stereo, tone

RATE_HZ = 48_000
LEFT, RIGHT = cases.LOUD.samples(RATE_HZ), cases.EARLY.samples(RATE_HZ)
SAME_DB = -90  # equal but for rounding
SECONDS = [
    {},
    {"input_db": -6},
    {"threshold": 9},
    {"dc_threshold": 7},
    {"time_constant": 5},
    {"input_db": 4, "threshold": 2, "dc_threshold": 0, "time_constant": 1},
]


def run(dry, **settings):
    effect = Fairchild(**{"threshold": 6, "input_db": 1} | settings)
    return measure.process(effect, dry, RATE_HZ)


def rotate(first, second):
    """Left and right to mid and side, or back."""
    return (first + second) / np.sqrt(2), (first - second) / np.sqrt(2)


@pytest.mark.parametrize("case", cases.FAIRCHILD_LINKED, ids=str)
def test_linked_channels_charge_one_control_voltage_as_in_spice(case):
    assert measure.difference_db(case) < -55


@pytest.mark.parametrize("mode", ["linked", "left_right"])
def test_the_same_signal_on_both_channels_comes_out_as_in_mono(mode):
    mono = run(LEFT)
    assert difference_db(run(stereo(LEFT, LEFT), mode=mode), stereo(mono, mono)) < SAME_DB


@pytest.mark.parametrize("mode", ["linked", "left_right"])
def test_nothing_leaks_into_a_silent_channel(mode):
    assert peak_db(run(stereo(LEFT, 0 * LEFT), mode=mode)[:, 1]) < -100


@pytest.mark.parametrize("second", SECONDS, ids=str)
def test_left_right_is_two_single_channels(second):
    wet = run(stereo(LEFT, RIGHT), mode="left_right", second=second)
    assert difference_db(wet[:, 0], run(LEFT)) < SAME_DB
    assert difference_db(wet[:, 1], run(RIGHT, **second)) < SAME_DB


def test_an_overloaded_sidechain_acts_the_same_beside_one_that_is_not():
    loud = 16 * LEFT
    wet = run(stereo(loud, LEFT), mode="left_right")
    assert difference_db(wet[:, 0], run(loud)) < SAME_DB
    assert difference_db(wet[:, 1], run(LEFT)) < SAME_DB


@pytest.mark.parametrize("second", SECONDS, ids=str)
def test_mid_side_is_two_single_channels_between_matrices(second):
    mid, side = rotate(LEFT, RIGHT)
    expected = stereo(*rotate(run(mid), run(side, **second)))
    wet = run(stereo(LEFT, RIGHT), mode="mid_side", second=second)
    assert difference_db(wet, expected) < SAME_DB


def test_a_centred_signal_stays_centred_whatever_the_side_is_set_to():
    wet = run(stereo(LEFT, LEFT), mode="mid_side", second=SECONDS[-1])
    assert difference_db(wet[:, 1], wet[:, 0]) < SAME_DB


@pytest.mark.parametrize("channels", [1, 2, 5])
@pytest.mark.parametrize("mode", ["linked", "left_right"])
def test_the_meter_shows_the_true_gain_reduction_with_lanes_to_spare(mode, channels):
    chain = Chain([Fairchild(threshold=2, mode=mode)], 48_000, channels)
    dry = np.tile(tone(1030, 0, 0.6, 48_000)[:, None], channels)
    chain.process(dry[:24_000])
    wet, shown_db = [], []
    for block in np.split(dry[24_000:], 50):
        wet.append(chain.process(block))
        shown_db.append(chain.gain_reduction_db["fairchild"])
    true_db = -level_db(np.concatenate(wet)[:, 0], 1030, 48_000)
    assert shown_db == pytest.approx([true_db] * 50, abs=0.5)
