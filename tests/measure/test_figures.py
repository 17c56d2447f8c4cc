"""The measurements, against physics and ngspice."""

import numpy as np
import pytest

from analogfx import Fairchild, Flatline, Gain, Gate, Highpass, Pultec
from analogfx._measure.bench import Bench, Conditions
from analogfx._measure.burst import measure_burst
from analogfx._measure.response import quiet_impulse_response, response_of
from analogfx._measure.steady import measure_harmonics, measure_static_curve
from tests.spice import cases, measure, tables
from tests.spice.benches import RESPONSE_FREQS_HZ


def bench(*effects, **conditions):
    return Bench(effects, Conditions(**conditions))


def response(*effects, **conditions):
    under_test = bench(*effects, **conditions)
    return response_of(quiet_impulse_response(under_test), under_test.rate_hz)


def burst(*effects, **conditions):
    under_test = bench(*effects, **conditions)
    return measure_burst(under_test, quiet_impulse_response(under_test))


@pytest.mark.parametrize("rate_hz", [8_000, 11_025, 44_100, 192_000])
def test_a_highpass_has_the_butterworth_response(rate_hz):
    measured = response(Highpass(freq_hz=100), rate_hz=rate_hz)
    ratio = np.tan(np.pi * 100 / rate_hz) / np.tan(np.pi * measured.freq_hz / rate_hz)
    assert measured.gain_db == pytest.approx(-10 * np.log10(1 + ratio**4), abs=0.01)


@pytest.mark.parametrize("row", [3, 70, 150])
def test_the_pultec_response_is_as_in_spice(row):
    case = cases.PULTEC[1]
    measured = response(case.effects[row])
    expected_db = np.interp(measured.freq_hz, RESPONSE_FREQS_HZ, case.reference()[row])
    assert measured.gain_db == pytest.approx(expected_db, abs=0.3)


def test_the_response_is_uncompressed_however_much_gain_comes_first():
    limiter = Fairchild(threshold=10, dc_threshold=0)
    driven = response(Gain(gain_db=60, input_db=30), limiter)
    assert driven.gain_db - 90 == pytest.approx(response(limiter).gain_db, abs=0.02)


def test_the_response_is_what_quiet_steady_tones_show():
    measured = response(Fairchild())
    for point in (28, 68, 108):  # 100 Hz, 1 kHz and 10 kHz
        tone_db, _ = measure.steady_gain(Fairchild(), measured.freq_hz[point], -80)
        assert measured.gain_db[point] == pytest.approx(tone_db, abs=0.01)


def test_the_tube_amplifier_has_unity_gain_in_the_midrange_as_quiet_as_a_limiter_needs():
    limiter = Fairchild(threshold=10)
    both, alone = response(Pultec(amplifier="tube"), limiter), response(limiter)
    assert both.gain_db[50:80] == pytest.approx(alone.gain_db[50:80], abs=0.05)


def test_a_gate_does_not_hide_the_response():
    assert response(Gate(threshold_db=-10, output_db=3)).gain_db == pytest.approx(3, abs=0.001)


@pytest.mark.parametrize("knobs", [(3, 1), (10, 9)])
def test_the_fairchild_static_curve_is_as_in_spice(knobs):
    limiter = Fairchild(threshold=knobs[0], dc_threshold=knobs[1], time_constant=1)
    curve = measure_static_curve(bench(limiter))
    inputs_db = np.subtract(tables.FAIRCHILD_INPUTS_DBU, tables.FAIRCHILD_FULL_SCALE_DBU)
    scale_db = tables.FAIRCHILD_FULL_SCALE_DBU + tables.FAIRCHILD_REST_GAIN_DB
    outputs_dbu = np.interp(inputs_db, curve.input_db, curve.output_db) + scale_db
    assert outputs_dbu == pytest.approx(tables.FAIRCHILD_OUTPUTS_DBU[knobs], abs=0.1)


@pytest.mark.parametrize("sustain", tables.FLATLINE_OUTPUTS_DB)
def test_the_flatline_static_curve_is_as_in_spice(sustain):
    curve = measure_static_curve(bench(Flatline(sustain=sustain, output_db=0)))
    outputs_db = np.interp(tables.FLATLINE_INPUTS_DB, curve.input_db, curve.output_db)
    assert outputs_db == pytest.approx(tables.FLATLINE_OUTPUTS_DB[sustain], abs=0.1)


def test_the_static_curve_steps_by_a_gates_range_at_its_threshold():
    curve = measure_static_curve(bench(Gate(threshold_db=-41, range_db=30, attack_ms=100)))
    expected_db = np.where(curve.input_db > -41, curve.input_db, curve.input_db - 30)
    assert curve.output_db == pytest.approx(expected_db, abs=0.01)


@pytest.mark.parametrize("knobs", [(0, 1), (3, 1), (10, 9)])
def test_the_fairchild_third_harmonic_is_as_in_spice_and_push_pull_cancels_the_even(knobs):
    limiter = Fairchild(threshold=knobs[0], dc_threshold=knobs[1], time_constant=1)
    harmonics = measure_harmonics(bench(limiter, level_db=-12))  # +10 dBu
    third_db = tables.FAIRCHILD_THIRD_HARMONICS_DB[knobs][1]
    assert harmonics.relative_db[1] == pytest.approx(third_db, abs=0.6)
    assert harmonics.thd_percent == pytest.approx(100 * 10 ** (third_db / 20), rel=0.1)
    assert max(harmonics.relative_db[::2]) < -110


@pytest.mark.parametrize("rate_hz", [8_000, 11_025, 44_101])
def test_a_linear_chain_has_no_harmonics_even_where_cycles_are_not_whole_frames(rate_hz):
    assert max(measure_harmonics(bench(Highpass(), rate_hz=rate_hz)).relative_db) < -130


def test_filters_and_latency_are_not_taken_for_a_change_of_gain():
    measured = burst(Highpass(freq_hz=2000), Pultec(low_boost=10, high_boost=10, bandwidth=0))
    for move in (measured.attack, measured.release):
        assert move.gain_db == pytest.approx(0, abs=0.05)
        assert move.time_63_s is None


@pytest.mark.parametrize("before", [(), (Gain(gain_db=40),), (Pultec(low_boost=10),)])
def test_a_gate_takes_the_times_that_it_is_set_to(before):
    gate = Gate(attack_ms=40, hold_ms=300, release_ms=1000, range_db=20)
    measured = burst(*before, gate, Pultec(id="after", low_boost=10))
    travel = np.linspace(0, 1, 1001)
    opened = np.log10(0.1 + 0.9 * travel**2 * (3 - 2 * travel)) + 1  # its S-curve, in 20 dB units
    assert (measured.attack.from_db, measured.attack.to_db) == pytest.approx((-20, 0), abs=0.01)
    opening_s = 0.04 * np.interp(0.9, opened, travel)
    assert measured.attack.time_90_s == pytest.approx(opening_s, abs=0.0003)
    closing_s = 0.3 + 0.02 + 1 - np.interp(np.exp(-1), opened, travel)  # hold, peak window, fall
    assert measured.release.time_63_s == pytest.approx(closing_s, abs=0.03)


def test_the_fairchild_release_grows_as_its_resistor_times_its_capacitor():
    third, fourth = (burst(Fairchild(time_constant=n)) for n in (3, 4))  # 220k with 4u, then 8u
    assert fourth.release.time_63_s == pytest.approx(2 * third.release.time_63_s, rel=0.05)
    assert third.release.time_63_s == pytest.approx(220e3 * 4e-6, rel=0.3)


def test_a_gate_does_not_hide_a_compressors_release():
    gated, alone = burst(Gate(threshold_db=-30), Flatline()), burst(Flatline())
    assert gated.release.time_63_s == pytest.approx(alone.release.time_63_s, rel=0.001)


@pytest.mark.parametrize(("mode", "channel"), [("left_right", "right"), ("mid_side", "side")])
def test_the_second_channel_can_be_measured_on_its_own(mode, channel):
    limiter = Fairchild(mode=mode, threshold=0, time_constant=1, second={"threshold": 8})
    assert burst(limiter).attack.to_db == pytest.approx(0, abs=0.2)
    assert burst(limiter, channel=channel).attack.to_db < -10


def test_the_fairchilds_gain_only_rises_while_its_capacitor_discharges():
    release = burst(Highpass(), Fairchild(threshold=5, dc_threshold=2), Pultec()).release
    assert np.diff(release.gain_db[release.time_s > 0.01]).min() > -0.01
