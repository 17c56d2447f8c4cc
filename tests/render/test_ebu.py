"""The meter on the test signals of EBU Tech 3341 and 3342, synthesised."""

import numpy as np
import pytest
from scipy.signal import firwin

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


@pytest.mark.parametrize(("window_s", "reading"), [(3, "short_term_lufs"), (0.4, "momentary_lufs")])
@pytest.mark.parametrize("silence_s", [0.1, 0.2, 0.7, 2.8])
def test_a_tone_that_just_fills_a_window_reads_minus_23(window_s, reading, silence_s):
    levels = levels_of((-np.inf, silence_s), (-23, window_s))
    assert getattr(levels, reading) == pytest.approx(-23, abs=0.1)


def test_readings_do_not_depend_on_the_blocks():
    audio = np.random.default_rng(0).normal(0, 0.1, (4 * RATE_HZ, 2)).astype(np.float32)
    whole, cut = Meter(RATE_HZ, 2), Meter(RATE_HZ, 2)
    whole.add(audio)
    for block in np.array_split(audio, 997):
        cut.add(block)
    np.testing.assert_allclose(cut.levels(), whole.levels(), atol=1e-4)


def test_a_reset_forgets_what_was_louder():
    meter, second = Meter(RATE_HZ, 1), np.tile(PERIOD, 1000)
    meter.add(np.concatenate([second, 0.1 * second]))
    meter.reset()
    meter.add(0.1 * second)
    levels = meter.levels(ended=False)
    assert (levels.loudness_lufs, levels.true_peak_db) == pytest.approx((-23, -20), abs=0.1)


@pytest.mark.parametrize("offset", range(4))
def test_one_cycle_between_the_samples_reads_full_scale(offset):
    """Cases 20 to 23: a tone at a sixth of the rate, with one cycle at a quarter, twice as high."""
    slow = 0.5 * np.sin(2 * np.pi * np.arange(24 * 200) / 24)
    fast = np.concatenate([slow, np.sin(2 * np.pi * np.arange(16) / 16), slow])
    frame = np.arange(len(fast))
    fast *= np.minimum(np.minimum(frame, frame[::-1]) / 1920, 1)
    meter = Meter(RATE_HZ, 1)
    meter.add(np.convolve(fast, firwin(511, 0.24))[offset::4])
    assert -0.4 < meter.levels().true_peak_db < 0.2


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
