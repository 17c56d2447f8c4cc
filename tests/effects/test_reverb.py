"""The reverb, measured as a room is, and beside the ideal one: noise that decays."""

import numpy as np
import pytest
from scipy.signal import butter, correlate, sosfilt

from analogfx import Chain, Reverb
from tests.support.signals import noise, peak_db, rms_db, times_s, tone

RATE_HZ = 48_000
OCTAVES_HZ = (500, 1000, 2000)


def response(seconds, rate_hz=RATE_HZ, **settings):
    """Left and right, for a click in a mono chain."""
    click = np.zeros((round(seconds * rate_hz), 1))
    click[0] = 1
    reverb = Reverb(**{"mix": 1, "pre_delay_ms": 0, **settings})
    return Chain([reverb], rate_hz, 1, output_channels=2).process(click).T.astype(float)


def octave(audio, centre_hz, rate_hz=RATE_HZ):
    edges_hz = centre_hz * np.sqrt([0.5, 2])
    return sosfilt(butter(3, edges_hz, "bandpass", fs=rate_hz, output="sos"), audio)


def decay_time_s(audio, rate_hz=RATE_HZ):
    """T30: a line through Schroeder's backward integral, from -5 to -35 dB."""
    left = np.cumsum(audio[::-1] ** 2)[::-1]
    span = np.flatnonzero((left < left[0] * 10**-0.5) & (left > left[0] * 10**-3.5))[::8]
    return -6 / np.polyfit(span / rate_hz, np.log10(left[span]), 1)[0]


def levelled(audio, decay_s):
    return audio * 1000 ** (np.arange(audio.shape[-1]) / RATE_HZ / decay_s)


def spectrum(audio):
    """Power from 100 Hz to 10 kHz, over its mean."""
    power = np.abs(np.fft.rfft(audio)) ** 2
    power = power[100 * len(audio) // RATE_HZ : 10_000 * len(audio) // RATE_HZ]
    return power / power.mean()


def flatness_db(audio):
    return 10 * np.log10(spectrum(audio)).mean()


def test_the_measure_of_decay_reads_decaying_noise_rightly():
    ideal = noise(0, RATE_HZ) * 1000 ** (-times_s(1, RATE_HZ) / 0.8)
    assert decay_time_s(ideal) == pytest.approx(0.8, rel=0.02)


@pytest.mark.parametrize("damping", [0, Reverb().damping])
@pytest.mark.parametrize(
    ("decay_s", "rate_hz"),
    [(0.2, rate_hz) for rate_hz in (8000, 44_100, 48_000, 96_000, 384_000)]
    + [(0.4, 48_000), (1, 192_000), (1.8, 44_100), (6, 22_050), (20, 16_000)],
)
def test_the_decay_time_is_within_a_tenth_of_the_setting(decay_s, rate_hz, damping):
    for side in response(0.1 + 0.9 * decay_s, rate_hz, decay_s=decay_s, damping=damping):
        bands = [side, *(octave(side, centre_hz, rate_hz) for centre_hz in OCTAVES_HZ)]
        measured_s = [decay_time_s(band, rate_hz) for band in bands]
        assert measured_s == pytest.approx([decay_s] * 4, rel=0.1)


def test_full_damping_makes_2500_hz_die_about_twice_as_fast_as_the_bass():
    left, _ = response(4, decay_s=3, damping=10)
    narrow = sosfilt(butter(3, (2300, 2700), "bandpass", fs=RATE_HZ, output="sos"), left)
    assert decay_time_s(narrow) / decay_time_s(octave(left, 250)) == pytest.approx(0.5, abs=0.08)


@pytest.mark.parametrize("damping", [0, Reverb().damping])
def test_the_echoes_are_as_dense_as_noise_after_80_ms(damping):
    """Abel and Huang's measure: of Gaussian noise, 31.73% lies beyond its deviation."""
    for side in levelled(response(0.5, decay_s=2, damping=damping), 2):
        windows = side.reshape(25, -1)[4:]
        density = (np.abs(windows) > windows.std(axis=1, keepdims=True)).mean(axis=1) / 0.3173
        assert density.min() > 0.8
        assert density.mean() > 0.95


@pytest.mark.parametrize("decay_s", [0.5, 2, 8])
def test_the_spectrum_is_as_flat_as_that_of_decaying_noise(decay_s):
    ideal = noise(0, round(decay_s * RATE_HZ)) * 1000 ** (-times_s(decay_s, RATE_HZ) / decay_s)
    for side in response(decay_s, decay_s=decay_s, damping=0):
        assert flatness_db(side) > flatness_db(ideal) - 0.7
        assert 10 * np.log10(spectrum(side).max() / spectrum(ideal).max()) < 4


def test_no_mode_outlasts_the_others():
    for side in levelled(response(3, decay_s=2, damping=0), 2):
        late = side[-RATE_HZ // 2 :]
        assert flatness_db(late) > flatness_db(noise(0, len(late))) - 0.5


@pytest.mark.parametrize("decay_s", [0.2, 2])
def test_left_and_right_are_equally_loud_and_unlike_at_any_lag(decay_s):
    left, right = response(decay_s, decay_s=decay_s)
    assert rms_db(left) == pytest.approx(rms_db(right), abs=1)
    likeness = correlate(left, right) / np.sqrt((left @ left) * (right @ right))
    assert np.abs(likeness).max() < 0.3


@pytest.mark.parametrize(("decay_s", "rate_hz"), [(0.2, 96_000), (2, 48_000), (20, 8000)])
def test_the_reverb_has_the_energy_of_its_input_at_any_decay(decay_s, rate_hz):
    for side in response(decay_s, rate_hz, decay_s=decay_s, damping=0):
        assert 10 * np.log10(side @ side) == pytest.approx(0, abs=1)


def test_the_pre_delay_is_silence_before_the_same_reverb():
    soon, late = (response(0.5, pre_delay_ms=time_ms) for time_ms in (10, 250))
    assert np.flatnonzero(soon.any(axis=0))[0] / 48 == pytest.approx(10, abs=0.3)
    np.testing.assert_allclose(late[:, 240 * 48 :], soon[:, : -240 * 48], atol=1e-7)
    assert not late[:, : 250 * 48].any()


def test_each_pair_of_channels_has_a_room_of_its_own():
    dry = np.zeros((9600, 5))
    dry[0, 2] = 1
    wet = Chain([Reverb(mix=1)], RATE_HZ, 5).process(dry)
    assert list(wet.any(axis=0)) == [False, False, True, True, False]


@pytest.mark.parametrize(
    ("name", "value"), [("decay_s", 20), ("decay_s", 0.2), ("pre_delay_ms", 247), ("damping", 10)]
)
def test_a_knob_thrown_to_its_end_does_not_click(name, value):
    chain = Chain([Reverb(mix=1, decay_s=0.5)], RATE_HZ, 1)
    before, after = np.split(tone(220, 0, 2, RATE_HZ), [72_003])
    before = chain.process(before)
    chain.set(f"reverb.{name}", value)
    wet = np.r_[before, chain.process(after)]
    treble = sosfilt(butter(8, 5000, "high", fs=RATE_HZ, output="sos"), wet)
    assert peak_db(treble[len(before) :]) < -70


def test_a_long_decay_with_moving_knobs_does_not_depend_on_the_blocks():
    def play(blocks):
        chain, wet = Chain([Reverb(decay_s=9)], 44_100, 1), []
        for time_ms, dry in zip((3, 90, 40), noise(0, (3, 3001)), strict=True):
            chain.set("reverb.pre_delay_ms", time_ms)
            chain.set("reverb.damping", time_ms / 10)
            wet += map(chain.process, np.array_split(dry, blocks))
        return np.concatenate(wet)

    np.testing.assert_array_equal(play(1), play(470))


def test_a_held_bass_note_has_fallen_by_90_db_at_the_end_of_the_tail():
    chain = Chain([Reverb(mix=1, decay_s=1, pre_delay_ms=250, damping=10)], 8000, 1)
    held = chain.process(tone(60, 0, 2, 8000))
    tail = chain.process(np.zeros(chain.tail_frames))
    assert -140 < peak_db(tail[-400:]) - peak_db(held) < -90
