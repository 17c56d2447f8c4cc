"""The limiter, read at eight times the rate by three meters that are not ours."""

import numpy as np
import pytest
import soxr
from scipy import fft, signal

from analogfx import Chain, Limiter
from tests.support.effects import bursts
from tests.support.signals import from_db, harmonic_db, level_db, noise, peak_db, tone
from tests.support.speech import speech

RATES_HZ = (8000, 16_000, 44_100, 48_000, 192_000)
FRAMES = 12_000
COUNT = np.arange(FRAMES)


def limited(audio, rate_hz=48_000, **controls):
    """Lined up with the input."""
    audio = audio.reshape(len(audio), -1).astype(np.float32)
    chain = Chain([Limiter(**controls)], rate_hz, audio.shape[1])
    late = chain.latency_frames
    return chain.process(np.pad(audio, ((0, late), (0, 0))))[late:]


def true_peaks_db(audio):
    audio = np.pad(audio, ((500, fft.next_fast_len(len(audio) + 1000) - len(audio) - 500), (0, 0)))
    readings = (
        signal.resample_poly(audio, 8, 1),
        soxr.resample(audio, 1, 8),
        signal.resample(audio, 8 * len(audio)),
    )
    return [peak_db(reading) for reading in readings]


@pytest.mark.linux
@pytest.mark.parametrize("rate_hz", RATES_HZ[1:])
def test_speech_20_db_over_peaks_at_the_ceiling(rate_hz):
    wet = limited(speech(0.7, rate_hz, peak_db=19), rate_hz)
    assert true_peaks_db(wet) == pytest.approx([-1] * 3, abs=0.05)


@pytest.mark.linux
def test_telephone_speech_which_fills_its_band_peaks_a_little_under_the_ceiling():
    assert -1.6 < max(true_peaks_db(limited(speech(0.7, 8000, peak_db=19), 8000))) < -1


HARSH = {
    "noise": noise(19, FRAMES),
    "bursts of noise": noise(19, FRAMES) * (COUNT % 3000 < 200),
    "bright noise": np.diff(noise(19, FRAMES)),
    "clipped notes": np.clip(100 * bursts(0.25, channels=1), -9, 9),
    "clicks": 9.0 * (COUNT % 4000 == 0),
    "crests between the samples": 9 * np.sin(np.pi / 2 * COUNT + np.pi / 4),
    "bursts at half the rate": 9 * (-1.0) ** COUNT * (COUNT % 4000 < 500),
    "a sweep": 9 * signal.chirp(COUNT, 0, FRAMES, 0.5),
}


@pytest.mark.parametrize("rate_hz", RATES_HZ)
@pytest.mark.parametrize("name", HARSH)
def test_harsh_sound_stays_under_the_ceiling(name, rate_hz):
    assert max(true_peaks_db(limited(HARSH[name], rate_hz))) < -0.95


@pytest.mark.parametrize("release_ms", [1, 1000])
def test_the_ceiling_holds_at_any_release(release_ms):
    wet = limited(30 * bursts(0.3), ceiling_db=-6, release_ms=release_ms)
    assert -6.3 < max(true_peaks_db(wet)) < -5.95


@pytest.mark.parametrize("rate_hz", [*RATES_HZ, 384_000])
def test_it_is_at_most_3_ms_late_and_changes_nothing_under_the_ceiling(rate_hz):
    assert Chain([Limiter()], rate_hz).latency_frames <= 0.003 * rate_hz
    dry = (tone(997, -1.01, 0.2, rate_hz) * signal.windows.tukey(rate_hz // 5)).astype(np.float32)
    np.testing.assert_array_equal(limited(dry, rate_hz)[:, 0], dry)


def test_noise_just_under_the_ceiling_is_not_changed():
    dry = noise(0, (FRAMES, 2))
    dry = (dry * from_db(-1.1 - max(true_peaks_db(dry)))).astype(np.float32)
    np.testing.assert_array_equal(limited(dry), dry)


@pytest.mark.parametrize("shock", [10, 1e30, np.inf, np.nan])
def test_it_changes_nothing_again_once_it_has_released(shock):
    dry = tone(440, -2, 0.6, 48_000).astype(np.float32)
    dry[1000:1003] = shock
    wet = limited(dry)
    assert max(true_peaks_db(wet)) < -0.95
    np.testing.assert_array_equal(wet[19_200:, 0], dry[19_200:])


@pytest.mark.parametrize("freq_hz", [40, 100, 1000])
@pytest.mark.parametrize("rate_hz", [8000, 48_000])
def test_a_steady_tone_10_db_over_is_turned_down_without_distortion(freq_hz, rate_hz):
    wet = limited(tone(freq_hz, 9, 0.8, rate_hz), rate_hz)[rate_hz // 2 : 7 * rate_hz // 10, 0]
    assert level_db(wet, freq_hz, rate_hz) == pytest.approx(-1, abs=0.05)
    assert max(harmonic_db(wet, freq_hz, order, rate_hz) for order in (2, 3)) < -80


@pytest.mark.parametrize("channels", [2, 5, 8])
def test_the_loudest_channel_turns_all_down_alike(channels):
    gains = np.geomspace(0.1, 20, channels)
    wet = limited(bursts(0.1, channels=1) * gains)
    assert -1.1 < max(true_peaks_db(wet[:, -1:])) < -0.95
    np.testing.assert_allclose(wet / gains, wet[:, :1] / gains[0] * np.ones(channels), rtol=1e-5)


def test_a_moving_ceiling_is_followed_without_a_click():
    chain = Chain([Limiter()], 48_000, 1)
    dry = np.split(tone(1000, 6, 1.5, 48_000).astype(np.float32)[:, None], 3)
    wet = []
    for ceiling_db, part in zip((-1, -20, -3), dry, strict=True):
        chain.set("limiter.ceiling_db", ceiling_db)
        wet.append(chain.process(part)[:, 0])
        assert peak_db(wet[-1][-2000:]) == pytest.approx(ceiling_db, abs=0.05)
        assert peak_db(wet[-1][3200:]) <= ceiling_db
    highs = signal.sosfilt(signal.butter(8, 5000, "high", fs=48_000, output="sos"), np.hstack(wet))
    assert peak_db(highs[4800:]) < -80
