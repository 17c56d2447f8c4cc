"""One channel of the Fairchild 670, against its netlist."""

from dataclasses import replace

import numpy as np
import pytest

from analogfx import Fairchild
from tests.spice import cases, measure, tables
from tests.support.signals import level_db, peak_db

RATES_HZ = (44_100, 48_000, 96_000, 192_000)
DIFFERENCE_DB = -55


@pytest.mark.parametrize("case", cases.FAIRCHILD + cases.FAIRCHILD_RELEASE, ids=str)
def test_a_swell_comes_out_as_in_spice(case):
    assert measure.difference_db(case) < DIFFERENCE_DB


@pytest.mark.parametrize("case", cases.FAIRCHILD_RELEASE, ids=str)
def test_the_quiet_tail_of_a_slow_release_is_as_in_spice(case):
    assert measure.difference_db(case, after_s=2 * cases.SLOW.crest_s) < DIFFERENCE_DB


@pytest.mark.parametrize("case", [c for c in cases.FAIRCHILD if c.effect.threshold], ids=str)
def test_the_swell_tells_each_time_constant_from_the_others(case):
    for other in set(range(1, 7)) - {case.effect.time_constant}:
        wrong = replace(case, effect=replace(case.effect, time_constant=other))
        assert measure.difference_db(wrong) > DIFFERENCE_DB


@pytest.mark.parametrize("rate_hz", RATES_HZ)
@pytest.mark.parametrize("knobs", tables.FAIRCHILD_OUTPUTS_DBU, ids=str)
def test_steady_levels_are_as_in_spice(knobs, rate_hz):
    expected_dbu = tables.FAIRCHILD_OUTPUTS_DBU[knobs]
    assert measure.fairchild_outputs_dbu(*knobs, rate_hz) == pytest.approx(expected_dbu, abs=0.1)


@pytest.mark.parametrize("rate_hz", RATES_HZ)
@pytest.mark.parametrize("knobs", tables.FAIRCHILD_THIRD_HARMONICS_DB, ids=str)
def test_third_harmonics_are_as_in_spice(knobs, rate_hz):
    rounding_db = 0.5
    expected = pytest.approx(tables.FAIRCHILD_THIRD_HARMONICS_DB[knobs], abs=0.1 + rounding_db)
    assert measure.fairchild_third_harmonics_db(*knobs, rate_hz) == expected


@pytest.mark.parametrize("tubes", range(1, 9))
def test_a_quiet_tone_passes_at_unity_with_any_number_of_tubes(tubes):
    end = measure.tone_end(Fairchild(tubes=tubes), -70, 0.1, 48_000)
    assert level_db(end, 1000, 48_000) == pytest.approx(-70, abs=0.02)


@pytest.mark.parametrize("rate_hz", [8_000, *RATES_HZ, 384_000])
@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"threshold": 10, "dc_threshold": 0, "time_constant": 6, "tubes": 8},
        {"tubes": 1, "oversample": 1, "mode": "left_right"},
        {"mode": "mid_side", "sidechain_highpass_hz": 300, "second": {"threshold": 10}},
    ],
    ids=str,
)
def test_silence_stays_silent_from_the_first_sample(settings, rate_hz):
    silence = np.zeros((rate_hz // 10, 2))
    assert peak_db(measure.process(Fairchild(**settings), silence, rate_hz)) < -100


@pytest.mark.parametrize("freq_hz", [60, 1000, 10_000])
@pytest.mark.parametrize("input_db", [-30, -12, -2])
@pytest.mark.parametrize(
    "settings",
    [
        {"threshold": 0},
        {"threshold": 3},
        {"threshold": 6, "time_constant": 4, "tubes": 6},
        {"threshold": 10, "time_constant": 1},
        {"threshold": 10, "dc_threshold": 9},
    ],
    ids=str,
)
def test_the_gain_reduction_shown_is_the_true_change_of_gain(settings, input_db, freq_hz):
    shown_db, true_db = measure.gain_reduction_db(Fairchild(**settings), freq_hz, input_db)
    assert shown_db == pytest.approx(true_db, abs=0.5)


def _gain_db(highpass_hz, freq_hz, input_db):
    effect = Fairchild(threshold=5, sidechain_highpass_hz=highpass_hz)
    return measure.steady_gain(effect, freq_hz, input_db)[0]


def test_a_higher_sidechain_highpass_lets_more_bass_through():
    gains_db = [_gain_db(highpass_hz, 50, -12) for highpass_hz in (0, 100, 300)]
    assert min(np.diff(gains_db)) > 1


def test_the_sidechain_highpass_leaves_treble_limited_as_before():
    assert _gain_db(300, 5000, -12) == pytest.approx(_gain_db(0, 5000, -12), abs=0.1)


def test_the_sidechain_highpass_is_not_in_the_audio_path():
    assert _gain_db(300, 50, -80) == pytest.approx(_gain_db(0, 50, -80), abs=0.01)


def test_at_its_corner_the_sidechain_highpass_acts_as_a_threshold_pot_3_db_lower():
    lowered = Fairchild(threshold=5 * 2**-0.25)  # the pot's ratio is the square of the knob
    expected_db, _ = measure.steady_gain(lowered, 200, -18)
    assert _gain_db(200, 200, -18) == pytest.approx(expected_db, abs=0.1)
