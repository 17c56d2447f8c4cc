"""The meter on the test signals of EBU Tech 3341 and 3342, synthesised."""

import numpy as np
import pytest

from analogfx._loudness import Meter

RATE_HZ = 48_000
PERIOD = np.sin(2 * np.pi * np.arange(48) / 48)  # of 1 kHz


def levels_of(*steps):
    meter = Meter(RATE_HZ, 2)
    for level_db, seconds in steps:
        period = np.outer(PERIOD, [10 ** (level_db / 20)] * 2).astype(np.float32)
        meter.add(np.tile(period, (round(1000 * seconds), 1)))
    return meter.levels()


def test_bursts_read_minus_23_over_each_window():
    assert levels_of((-20, 1.34), (-30, 1.66)).short_term_lufs == pytest.approx(-23, abs=0.1)
    assert levels_of((-20, 0.18), (-30, 0.22)).momentary_lufs == pytest.approx(-23, abs=0.1)


@pytest.mark.parametrize(
    ("levels_db", "range_lu"),
    [([-20, -30], 10), ([-20, -15], 5), ([-40, -20], 20), ([-50, -35, -20, -35, -50], 15)],
)
def test_steps_have_their_loudness_range(levels_db, range_lu):
    assert levels_of(*((db, 20) for db in levels_db)).range_lu == pytest.approx(range_lu, abs=0.1)


@pytest.mark.parametrize(
    ("period", "degrees", "peak"),
    [(4, 0, 0.5), (4, 45, 0.5), (6, 60, 0.5), (8, 67.5, 0.5), (4, 45, 1.41)],
)
def test_a_tones_true_peak_is_its_amplitude_at_any_phase(period, degrees, peak):
    frame = np.arange(4800)
    fades = np.minimum(np.minimum(frame, frame[::-1]) / 480, 1)
    meter = Meter(RATE_HZ, 1)
    meter.add(peak * fades * np.sin(2 * np.pi * frame / period + np.radians(degrees)))
    assert meter.levels().true_peak_db == pytest.approx(20 * np.log10(peak), abs=0.05)
