"""What `capture record` says about a take, with each fault put there on purpose."""

from functools import cache

import numpy as np
import pytest
import scipy.signal

from analogfx import Chain, Fairchild, Flatline
from analogfx._capture.record import checks
from analogfx._capture.record.loop import Take
from analogfx._capture.signal.score import make_signal

RATE_HZ = 48_000
DELAY = 1234
DRY = np.pad(make_signal(RATE_HZ), (0, RATE_HZ))


@cache
def pedal():
    return Chain([Flatline()], RATE_HZ, 1).process(DRY)


def hiss(level_db):
    return np.random.default_rng(0).normal(0, 10 ** (level_db / 20), len(DRY))


def take(wet, delay=DELAY, hiss_db=-95, dropouts=0):
    late = np.pad(wet, (delay, 0))[: len(DRY)] + hiss(hiss_db)
    return Take(DRY, late.astype(np.float32), RATE_HZ, dropouts)


UNITS = {
    "cable": lambda: DRY,
    "pedal": pedal,
    "inverting pedal with an offset": lambda: 0.01 - pedal(),
    "pedal at full sustain": lambda: Chain([Flatline(sustain=10)], RATE_HZ, 1).process(DRY) / 2,
    "limiter": lambda: Chain([Fairchild(threshold=10)], RATE_HZ, 1).process(DRY) / 4,
    "clipper": lambda: np.clip(3 * DRY, -0.3, 0.3),
    "thin and dull": lambda: scipy.signal.sosfilt(
        scipy.signal.butter(1, [150, 5000], "band", fs=RATE_HZ, output="sos"), pedal()
    ),
}


@pytest.mark.parametrize("unit", UNITS)
def test_a_sound_take_draws_no_remark(unit):
    sound = take(UNITS[unit]())
    assert checks.faults(sound) + checks.doubts(sound) == []


@pytest.mark.parametrize("delay", [0, DELAY, 30_000])
def test_the_markers_give_the_delay(delay):
    late = take(-DRY / 2, delay)
    assert checks.delay_frames(late) == delay
    assert checks.faults(late) == []


def test_clipping_is_counted_and_placed():
    wet = pedal().copy()
    wet[15 * RATE_HZ : 15 * RATE_HZ + 3] = -1
    (fault,) = checks.faults(take(wet))
    assert "clipped in 3 samples, first at 15.0 s" in fault


@pytest.mark.parametrize("at_s", [8.2, 18.2, 26.8])
def test_64_frames_that_never_reached_the_unit_are_placed(at_s):
    wet = pedal().copy()
    wet[round(at_s * RATE_HZ) :][:64] = 0
    (fault,) = checks.faults(take(wet, hiss_db=-110))
    assert f"drops out for 1 ms in all, first at {at_s} s" in fault


def test_64_frames_that_the_driver_zeroed_are_placed_even_in_the_quiet_tone():
    holed = take(pedal())
    holed.wet[round(12.5 * RATE_HZ) :][:64] = 0
    (fault,) = checks.faults(holed)
    assert "first at 12.5 s" in fault


@pytest.mark.parametrize("frames", [-16, 64, 4096])
def test_frames_lost_or_repeated_show_as_a_change_of_delay(frames):
    middle = 22 * RATE_HZ + 2400
    slipped = take(np.r_[pedal()[:middle], pedal()[middle - frames :], np.zeros(16)])
    assert f"delay changed by {frames:+d} frames" in checks.faults(slipped)[-1]


def test_a_cable_pulled_halfway_is_a_fault():
    (fault,) = checks.faults(take(pedal() * (np.arange(len(DRY)) < 19 * RATE_HZ)))
    assert "first at 19.0 s" in fault


def test_a_return_that_is_only_hiss_is_a_fault():
    (fault,) = checks.faults(take(0 * DRY))
    assert "did not come back" in fault


def test_hiss_is_measured_against_the_sweep():
    (doubt,) = checks.doubts(take(DRY, hiss_db=-63))  # the sweep's RMS is -53 dBFS
    assert "only 10 dB above the noise" in doubt


def test_a_gate_that_swallows_the_markers_is_named():
    gated = take(DRY * (np.abs(DRY) > 0.01))
    assert checks.faults(gated) == []
    assert "noise gate" in checks.doubts(gated)[0]


def test_the_drivers_dropouts_are_passed_on():
    (doubt,) = checks.doubts(take(pedal(), dropouts=3))
    assert "dropouts: 3" in doubt
