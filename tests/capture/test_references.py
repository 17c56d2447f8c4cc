"""The compressors that captures are judged on, and the judging, held to their own equations."""

import numpy as np
import pytest

from benchmarks.compressors import OTHERS, PLAIN, clip
from benchmarks.likeness import esr, lined_up, plain_gain_esr
from tests.support.signals import from_db, level_db, noise, peak_db, rms_db, times_s, to_db, tone

RATE_HZ = 48_000
ALL = PLAIN | OTHERS


def gains_db(name, *steps):
    """Over the last of some (level_db, seconds) of a square wave, whose peak is its RMS."""
    levels = np.concatenate([np.full(round(s * RATE_HZ), from_db(db)) for db, s in steps])
    dry = levels * np.resize([1, -1], len(levels))
    return to_db(ALL[name](dry, RATE_HZ) / dry)[-round(steps[-1][1] * RATE_HZ) :]


def tone_gain_db(name, freq_hz, dry_db, seconds=1):
    wet = ALL[name](tone(freq_hz, dry_db, seconds, RATE_HZ), RATE_HZ)
    return level_db(wet[-RATE_HZ // 2 :], freq_hz, RATE_HZ) - dry_db


def time_constant_ms(values, end):
    return 1000 * np.argmax(abs(values - end) < abs(values[0] - end) / np.e) / RATE_HZ


@pytest.mark.parametrize(
    ("name", "threshold_db", "ratio", "knee_db", "make_up_db"),
    [
        ("peak", -19, 20, 0, 6),
        ("branching", -28, 4, 6, 3),
        ("decoupled", -17, 6, 12, 4),
        ("rms", -30, 2, 0, 1),
        ("feedback-peak", -22, 8, 0, 5),
        ("feedback-rms", -29, 3, 0, 2),
        ("high-pass", -26, 3, 8, 8),
        ("auto-release", -23, 10, 3, 4),
    ],
)
def test_a_steady_level_follows_the_static_curve(name, threshold_db, ratio, knee_db, make_up_db):
    for over_db, acted_on_db in [(-10, 0), (0, knee_db / 8), (7, 7), (15, 15)]:
        gain_db = gains_db(name, (threshold_db + over_db, 0.7))[-1]
        assert gain_db == pytest.approx(make_up_db - acted_on_db * (1 - 1 / ratio), abs=0.06)


@pytest.mark.parametrize(
    ("name", "attack_ms", "release_ms"),
    [("branching", 10, 100), ("decoupled", 3, 400 + 3), ("auto-release", 2, 1000)],
)
def test_decibels_settle_at_the_attack_and_release_times(name, attack_ms, release_ms):
    attack, rest = gains_db(name, (-3, 2)), gains_db(name, (-60, 0.1))[-1]
    release = gains_db(name, (-3, 2), (-60, 1.5))[RATE_HZ // 4 :]
    assert time_constant_ms(attack, attack[-1]) == pytest.approx(attack_ms, rel=0.03)
    assert time_constant_ms(release, rest) == pytest.approx(release_ms, rel=0.03)


def test_the_rms_compressor_smooths_its_factor_at_the_attack_and_release_times():
    attack = from_db(gains_db("rms", (-3, 1)))[RATE_HZ // 20 :]  # once the detector has settled
    release = from_db(gains_db("rms", (-3, 1), (-60, 2)))[RATE_HZ // 10 :]
    assert time_constant_ms(attack, attack[-1]) == pytest.approx(30, rel=0.03)
    assert time_constant_ms(release, release[-1]) == pytest.approx(200, rel=0.03)


@pytest.mark.parametrize(
    ("name", "slope", "fall_ms"),
    [
        ("peak", 1 - 1 / 20, 250),
        ("high-pass", 1 - 1 / 3, 40),
        ("feedback-peak", 8 - 1, 1000),
        ("feedback-rms", 3 - 1, 2 * 60),  # an amplitude falls half as fast as its power
    ],
)
def test_a_detector_that_decays_ahead_of_the_curve_releases_in_a_line(name, slope, fall_ms):
    gain_db = gains_db(name, (-3, 0.5), (-90, 0.03))
    rise_db = gain_db[-1] - gain_db[-1 - RATE_HZ // 50]
    assert rise_db == pytest.approx(slope * to_db(np.e) * 20 / fall_ms, rel=0.02)


@pytest.mark.parametrize(("name", "ratio"), [("rms", 2), ("feedback-rms", 3)])
def test_an_rms_detector_hears_a_sine_3_db_under_its_peak(name, ratio):
    spared_db = tone_gain_db(name, 1000, -10) - gains_db(name, (-10, 1))[-1]
    assert spared_db == pytest.approx(3.01 * (1 - 1 / ratio), abs=0.05)


@pytest.mark.parametrize(
    ("name", "threshold_db", "ratio", "make_up_db"), [("tilt", -31, 4, 2), ("vca-bus", -32, 3, 3)]
)
@pytest.mark.parametrize("octaves", [-3, -1, 0, 2])
def test_a_tilted_sidechain_hears_3_db_more_each_octave(
    name, threshold_db, ratio, make_up_db, octaves
):
    over_db = -6 - 3.01 + 3.01 * octaves - threshold_db
    expected_db = make_up_db - over_db * (1 - 1 / ratio)
    assert tone_gain_db(name, 1000 * 2**octaves, -6) == pytest.approx(expected_db, abs=0.5)


@pytest.mark.parametrize(("freq_hz", "lost_db"), [(150, 3.01), (76, 12.09)])
def test_the_high_passed_sidechain_is_a_butterworth_filter(freq_hz, lost_db):
    spared_db = tone_gain_db("high-pass", freq_hz, -3) - tone_gain_db("high-pass", 2000, -3)
    assert spared_db == pytest.approx(lost_db * (1 - 1 / 3), abs=0.5)


@pytest.mark.parametrize("name", ["auto-release", "opto"])
def test_a_long_passage_is_remembered_for_longer_than_a_hit(name):
    def left_db(loud_s):
        dry = np.append(tone(1000, -6, loud_s, RATE_HZ), tone(1000, -50, 0.6, RATE_HZ))
        gain_db = rms_db(ALL[name](dry, RATE_HZ)[-4800:]) - rms_db(dry[-4800:])
        return tone_gain_db(name, 1000, -50) - gain_db

    assert left_db(2) > 3 * left_db(0.02) > 0


def test_the_vca_releases_at_25_db_a_second_over_noise_at_minus_85_db():
    dry = np.append(tone(1000, -3, 0.5, RATE_HZ), tone(1000, -45, 0.5, RATE_HZ))
    tenths_db = [rms_db(tenth) for tenth in ALL["vca-bus"](dry, RATE_HZ).reshape(10, -1)]
    assert np.diff(tenths_db[7:]) == pytest.approx(2.5, abs=0.05)
    assert rms_db(ALL["vca-bus"](np.zeros(RATE_HZ), RATE_HZ)) == pytest.approx(-85, abs=0.1)


def test_the_opto_s_transformer_resonates_by_its_q():
    bump_db = tone_gain_db("opto", 22, -50) - tone_gain_db("opto", 1000, -50)
    assert bump_db == pytest.approx(to_db(1.4), abs=0.05)


@pytest.mark.parametrize(
    ("name", "gain", "ratios"),
    [("jfet", 16.5 * 10 / 110, (5, 20)), ("ota", 500e-6 / 0.0517 * 15e3 / 101, (2, 10))],
)
def test_a_circuit_has_the_gain_of_its_parts_until_its_diodes_conduct(name, gain, ratios):
    assert tone_gain_db(name, 1000, -50) == pytest.approx(to_db(gain), abs=0.1)
    rise_db = 6 + tone_gain_db(name, 1000, -4) - tone_gain_db(name, 1000, -10)
    assert ratios[0] < 6 / rise_db < ratios[1]


@pytest.mark.parametrize("name", ALL)
def test_a_reference_has_no_delay(name):
    dry = noise(-50, 4800)
    wet = ALL[name](dry, RATE_HZ)
    assert np.correlate(wet, dry, "full").argmax() == len(dry) - 1


@pytest.mark.parametrize("name", ALL)
def test_a_reference_takes_5_to_15_db_off_the_loud_parts_of_music(name):
    dry = clip(0, 4, RATE_HZ)
    dry_levels, wet_levels = (a.reshape(80, -1).std(axis=1) for a in (dry, ALL[name](dry, RATE_HZ)))
    reductions_db = tone_gain_db(name, 1000, -50) - to_db(wet_levels / dry_levels)
    assert 5 < np.percentile(reductions_db, 95) < 15


def test_a_seed_always_gives_one_clip_and_another_seed_another():
    first, again, other = (clip(seed, 2, 16_000) for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert abs(np.corrcoef(first, other)[0, 1]) < 0.2
    assert (len(first), peak_db(first)) == (32_000, pytest.approx(-3))


@pytest.mark.parametrize("late_frames", [0, 0.4, -17.25])
def test_a_score_forgives_a_delay_but_not_a_gain(late_frames):
    def chirp(time_s):
        return np.sin(40_000 * time_s**2) * np.exp(-(((time_s - 0.25) / 0.05) ** 2))

    time_s = times_s(0.5, RATE_HZ)
    dry, wet = chirp(time_s), chirp(time_s - late_frames / RATE_HZ)
    assert esr(lined_up(0.9 * dry, wet, RATE_HZ), wet) == pytest.approx(0.1**2, rel=1e-4)
    assert plain_gain_esr(dry, -0.5 * wet, RATE_HZ) < 1e-9
