"""What docs/accuracy.md says in words. Expected values are the papers' and the manuals'."""

import numpy as np
import pytest

from analogfx import Pultec
from docs.tools.accuracy import fairchild_steady, fairchild_timing, flatline, parts, pultec
from docs.tools.accuracy.tone import Tone
from tests.spice import benches, measure


def test_the_6386_follows_the_papers_equation():
    assert parts.triode_error() < 1e-4


@pytest.mark.parametrize("position", [1, 4])
def test_the_fairchild_attacks_as_fast_as_in_spice(position):
    ours = fairchild_timing.attack(position)
    spice = fairchild_timing.attack(position, fairchild_timing.spice)
    assert fairchild_timing.attack_s(ours) == pytest.approx(
        fairchild_timing.attack_s(spice), rel=0.05
    )


def release_s(position, burst_s, seconds):
    return fairchild_timing.release_s(fairchild_timing.release(position, burst_s, seconds))


@pytest.mark.parametrize(("position", "manual_s"), [(1, 0.3), (2, 0.8), (3, 2), (4, 5)])
def test_positions_1_to_4_release_within_a_quarter_of_the_manuals_time(position, manual_s):
    assert release_s(position, 0.5, 1.5 * manual_s) == pytest.approx(manual_s, rel=0.25)


@pytest.mark.parametrize(("position", "least_s", "most_s"), [(5, 2, 10), (6, 0.3, 25)])
def test_a_long_burst_slows_the_release_of_5_and_6_within_the_manuals_range(
    position, least_s, most_s
):
    short_s, long_s = release_s(position, 0.02, 6), release_s(position, 5, most_s)
    assert least_s < short_s < long_s / 1.5
    assert long_s < most_s


def test_the_fairchilds_harmonics_are_odd_and_grow_with_gain_reduction():
    points = [fairchild_steady.steady(Tone(250, dbu, 1), 10) for dbu in (-10, 0, 10, 20)]
    assert np.all(np.diff([gain_db for gain_db, _ in points]) < 0)
    assert np.all(np.diff([levels_db[3] for _, levels_db in points]) > 0)
    assert max(levels_db[n] for _, levels_db in points for n in (2, 4, 6, 8)) < -90


def test_a_one_sample_delay_alone_costs_10_db_more_than_all_our_errors():
    case = fairchild_timing.delay_cases()[-1]
    delayed_db = fairchild_timing.delayed_difference_db(case, 1 / case.rate_hz)
    assert measure.difference_db(case) < delayed_db - 10


def test_the_delays_error_doubles_with_the_delay():
    case = fairchild_timing.delay_cases()[0]
    once_db, twice_db = (fairchild_timing.delayed_difference_db(case, s) for s in (5e-6, 10e-6))
    assert twice_db - once_db == pytest.approx(6, abs=0.5)


def test_low_boost_and_cut_together_lift_the_bass_and_dip_the_middle():
    gains_db = measure.response_db(Pultec(low_boost=10, low_cut=10), 48_000)
    assert gains_db[0] > 3
    assert gains_db.min() < -3
    assert 200 < benches.RESPONSE_FREQS_HZ[gains_db.argmin()] < 2000


@pytest.mark.parametrize("cell", [cell for cell in pultec.CELLS if cell[0] != "Low boost"], ids=str)
def test_our_reading_of_the_thesiss_measure_reproduces_its_table(cell):
    assert pultec.bilinear_error(*cell) == pytest.approx(pultec.CELLS[cell], rel=0.01)


@pytest.mark.parametrize("cell", pultec.CELLS, ids=str)
def test_the_pultecs_error_is_lower_than_the_thesiss(cell):
    assert pultec.our_error(*cell) < pultec.CELLS[cell]


@pytest.mark.parametrize("cell", pultec.CELLS, ids=str)
def test_at_oversample_2_the_pultecs_error_is_lower_than_the_thesiss(cell):
    assert pultec.our_error(*cell, oversample=2) < pultec.CELLS[cell]


@pytest.mark.parametrize("sustain", [0, 5, 10])
def test_the_flatline_compresses_a_little_less_than_the_papers_equations(sustain):
    inputs_db = np.array([-50, -30, -20, -10, 0])
    above_db = flatline.running_db(sustain, inputs_db) - flatline.equations_db(sustain, inputs_db)
    assert np.all((above_db > -0.05) & (above_db < 1.5))


def test_the_ldr_keeps_the_papers_four_bounds_for_a_vtl5c2():
    on_ohms, off_ohms = parts.switched_ldr_ohms()
    assert parts.steady_ldr_ohms(70e-6) > 1e6
    assert parts.steady_ldr_ohms(30e-3) < 300
    assert on_ohms[round(0.005 / parts.LDR_STEP_S) - 1] < 1e3
    assert off_ohms[round(0.5 / parts.LDR_STEP_S) - 1] > 1e6
