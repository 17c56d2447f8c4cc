"""The blocks that only version 2 of a capture has, each against its equation."""

import numpy as np
import pytest
from scipy import signal

from analogfx._capture.fit.replay import replay
from analogfx._models.capture.model import CaptureV2
from tests.support.signals import from_db, level_db, to_db, tone

RATE_HZ = 48_000
AT_ONCE_MS = 0.005
LIMITER = {
    "curve_level_db": (-40, 0),
    "curve_gain_db": (0, -40),
    "detector_attack_ms": AT_ONCE_MS,
    "detector_release_ms": AT_ONCE_MS,
    "smoother_attack_ms": 3 * (AT_ONCE_MS,),
    "smoother_release_ms": 3 * (AT_ONCE_MS,),
    "smoother_exponent": 0,
}
SINE_DB = to_db(2 / np.pi)  # levels are those of a sine, whose mean such a detector reads


def limiter(**changes):
    return CaptureV2(**LIMITER | changes)


def reductions_db(capture, *steps):
    """Over some (over_db, seconds) of a steady voltage."""
    dry = np.concatenate(
        [np.full(round(s * RATE_HZ), from_db(db - 40 + SINE_DB)) for db, s in steps]
    )
    return -to_db(replay(capture, dry, RATE_HZ) / dry)


def at(values, time_s):
    return values[round(time_s * RATE_HZ)]


def heard_db(capture, freq_hz):
    """How much more the limiter turns this frequency down than 1 kHz."""
    wet = replay(capture, tone(freq_hz, -10, 1, RATE_HZ), RATE_HZ)
    return -40 - level_db(wet[-RATE_HZ // 2 :], freq_hz, RATE_HZ)


@pytest.mark.parametrize("frame", range(100, 108))
def test_the_gain_falls_on_the_very_sample_and_not_before(frame):
    reduction_db = reductions_db(limiter(), (-20, frame / RATE_HZ), (20, 0.001))
    assert reduction_db[frame - 1 : frame + 1] == pytest.approx([0, 20], abs=0.5)


def test_an_rms_detector_reads_pulses_by_their_power():
    pulses = np.resize([0.2, 0.02, -0.02, 0.02], RATE_HZ)
    wet = replay(limiter(rms_weight=1, rms_ms=50), pulses, RATE_HZ)
    assert to_db(np.sqrt(2 * np.mean(wet[-4800:] ** 2))) == pytest.approx(-40, abs=0.05)


@pytest.mark.parametrize("freq_hz", [60, 150, 400, 5_000])
def test_the_bass_cut_and_the_shelves_have_their_analogue_responses(freq_hz):
    def analogue_db(hz):
        s, shelf = 1j * hz, 1
        for rise, middle_hz in zip(from_db(np.array([4, -6, 3])), (100, 800, 3_000), strict=True):
            shelf *= (middle_hz + s * rise**0.5) / (middle_hz + s / rise**0.5)
        return to_db(abs(shelf * s**2 / (s**2 + s * 150 / 1.2 + 150**2)))

    filters = {"bass_cut_hz": 150, "bass_cut_q": 1.2, "emphasis_hz": (100, 800, 3_000)}
    capture = limiter(rms_weight=1, rms_ms=80, emphasis_db=(4, -6, 3), **filters)
    wanted_db = analogue_db(freq_hz) - analogue_db(1_000)
    assert heard_db(capture, freq_hz) == pytest.approx(wanted_db, abs=0.1)


@pytest.mark.parametrize("rate_hz", [8_000, 48_000, 384_000])
def test_the_all_pass_leads_by_a_quarter_turn_at_its_corner_and_keeps_the_level(rate_hz):
    dry = tone(20, -20, 1, rate_hz)
    wet = replay(CaptureV2(allpass_hz=20), dry, rate_hz)
    assert wet[rate_hz // 2 :] == pytest.approx(-signal.hilbert(dry).imag[rate_hz // 2 :], abs=2e-4)


def test_smoothers_in_series_answer_a_step_as_two_poles_do():
    capture = limiter(smoother_attack_ms=(20, 20, 1), smoother_weights=(0, 1, 0), smoother_series=1)
    assert at(reductions_db(capture, (10, 0.1)), 0.02) == pytest.approx(
        10 * (1 - 2 / np.e), abs=0.1
    )


def test_among_rivals_the_quick_one_attacks_and_the_slow_one_releases():
    times = {"smoother_attack_ms": (1, 50, 50), "smoother_release_ms": (1, 200, 200)}
    reduction_db = reductions_db(limiter(**times, smoother_rivalry=1), (10, 0.5), (-20, 0.3))
    assert at(reduction_db, 0.01) == pytest.approx(10, abs=0.1)
    assert at(reduction_db, 0.7) == pytest.approx(10 / np.e, abs=0.1)


@pytest.mark.parametrize(("lean", "left_db"), [(0, 6 + 24 / np.e), (0.99, 30 / np.e)])
def test_a_release_heads_for_the_curve_or_leans_toward_rest(lean, left_db):
    capture = limiter(smoother_release_ms=(100, 100, 100), release_lean=lean)
    reduction_db = reductions_db(capture, (30, 0.1), (6, 1))
    assert (at(reduction_db, 0.2), reduction_db[-1]) == pytest.approx((left_db, 6), abs=0.2)


def test_haste_doubles_the_attacks_pace_at_half_the_gain():
    capture = limiter(smoother_attack_ms=(100, 100, 100), attack_haste=1)
    reduction_db = reductions_db(capture, (6.02, 1), (6.5, 0.1))
    assert at(reduction_db, 1.05) == pytest.approx(6.5 - 0.48 / np.e, abs=0.02)


def test_a_neper_in_the_third_smoother_slows_the_others_release_by_e():
    times = {"smoother_release_ms": (50, 50, 60_000), "smoother_weights": (1, 0, 0)}
    reduction_db = reductions_db(limiter(**times, release_memory=1), (8.686, 0.1), (-20, 0.2))
    assert at(reduction_db, 0.1 + 0.05 * np.e) == pytest.approx(8.686 / np.e, abs=0.1)


@pytest.mark.parametrize("rate_hz", [48_000, 384_000])
def test_the_slowest_release_keeps_its_time_although_it_moves_less_than_a_float_counts(rate_hz):
    dry = np.repeat([0.3, 1e-4], [rate_hz // 100, 2 * rate_hz])
    gain_db = to_db(replay(limiter(smoother_release_ms=3 * (60_000,)), dry, rate_hz) / dry)
    assert gain_db[-1] / gain_db[rate_hz // 100] == pytest.approx(np.exp(-2 / 60), abs=0.002)
