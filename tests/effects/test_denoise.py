"""The spectral denoiser, against the speech that the noise was added to."""

import numpy as np
import pytest

from analogfx import Chain, Denoise
from tests.support.signals import difference_db, from_db, rms_db, times_s, tone
from tests.support.speech import VOICES, speech

RATE_HZ = 48_000
NOISES = ["white", "pink", "fan", "hum"]


def denoised(dry, rate_hz=RATE_HZ, **settings):
    """In time with the input."""
    chain = Chain([Denoise(**settings)], rate_hz, dry[0].size)
    late = chain.latency_frames
    return chain.process(np.concatenate([dry, np.zeros_like(dry[:late])]))[late:]


def steady(kind, level_db, seconds, rate_hz=RATE_HZ):
    time_s = times_s(seconds, rate_hz)
    audio = np.random.default_rng(0).normal(size=len(time_s))
    freqs_hz = np.fft.rfftfreq(len(audio), 1 / rate_hz)
    if kind == "pink":
        audio = np.fft.irfft(np.fft.rfft(audio) / np.sqrt(np.maximum(freqs_hz, 20)))
    elif kind == "fan":
        audio = np.fft.irfft(np.fft.rfft(audio) / np.hypot(freqs_hz, 300))
        audio += 0.4 * audio.std() * np.sin(2 * np.pi * 147 * time_s)
    elif kind == "hum":
        audio = sum(np.sin(2 * np.pi * 60 * order * time_s) / order for order in (1, 2, 3, 5))
    return audio * from_db(level_db - rms_db(audio))


def take(kind, lead_s, rate_hz=RATE_HZ, voice=VOICES[0]):
    """Five seconds that end in a pause of one, and noise 10 dB under their speech."""
    words = speech(4 - lead_s, rate_hz, voice=voice)
    clean = np.pad(words, (lead_s * rate_hz, rate_hz))
    return clean, steady(kind, rms_db(words) - 10, 5, rate_hz)


def fall_db(wet, dry, start_s, end_s, rate_hz=RATE_HZ):
    part = slice(round(start_s * rate_hz), round(end_s * rate_hz))
    return rms_db(dry[part]) - rms_db(wet[part])


@pytest.mark.linux
@pytest.mark.parametrize("kind", NOISES)
@pytest.mark.parametrize("voice", VOICES[:2])
def test_after_a_pause_the_error_falls_4_db_and_pauses_14(kind, voice):
    clean, noise = take(kind, 1, voice=voice)
    wet = denoised(clean + noise)
    assert rms_db(noise) - rms_db(wet - clean) > 4
    assert min(fall_db(wet, noise, 0.5, 0.95), fall_db(wet, noise, 4.1, 4.95)) > 14


@pytest.mark.linux
@pytest.mark.parametrize(("kind", "least_db"), [("white", 4), ("pink", 4), ("hum", 4), ("fan", 3)])
def test_noise_is_found_under_speech_that_starts_at_once(kind, least_db):
    clean, noise = take(kind, 0)
    wet = denoised(clean + noise)
    assert rms_db(noise) - rms_db(wet - clean) > least_db
    assert fall_db(wet, noise, 4.1, 4.95) > 14


@pytest.mark.linux
@pytest.mark.parametrize("rate_hz", [8_000, 11_025, 44_100, 192_000])
def test_it_works_at_any_rate_within_20_ms(rate_hz):
    clean, noise = take("white", 1, rate_hz)
    wet = denoised(clean + noise, rate_hz)
    assert rms_db(noise) - rms_db(wet - clean) > 4
    assert fall_db(wet, noise, 4.1, 4.95, rate_hz) > 14
    assert Chain([Denoise()], rate_hz).latency_frames <= 0.020 * rate_hz


@pytest.mark.linux
@pytest.mark.parametrize("voice", VOICES)
@pytest.mark.parametrize("hiss_db", [-400, -80])
def test_a_clean_take_changes_by_under_minus_25_db(voice, hiss_db):
    dry = speech(5, voice=voice) + steady("white", hiss_db, 5)
    assert difference_db(denoised(dry), dry) < -25


@pytest.mark.linux
@pytest.mark.parametrize("gain_db", [-60, 30])
def test_the_level_makes_no_difference(gain_db):
    dry, gain = sum(take("pink", 0)), from_db(gain_db)
    assert difference_db(denoised(gain * dry) / gain, denoised(dry)) < -60


def test_digital_silence_stays_silent_and_the_noise_is_remembered_through_it():
    noise = steady("pink", -40, 1)
    dry = np.concatenate([np.zeros(RATE_HZ), noise, np.zeros(3 * RATE_HZ), noise])
    wet = denoised(dry)
    assert not wet[round(2.1 * RATE_HZ) : round(4.9 * RATE_HZ)].any()
    assert min(fall_db(wet, dry, 1.5, 1.95), fall_db(wet, dry, 5, 5.3)) > 14


def test_noise_that_grows_is_followed_within_a_second():
    dry = np.concatenate([steady("white", -70, 1), steady("pink", -40, 2)])
    assert fall_db(denoised(dry), dry, 2, 2.5) > 14


@pytest.mark.linux
def test_noise_that_stops_no_longer_costs_quiet_speech():
    words = speech(3, peak_db=-30) + steady("white", -100, 3)
    wet = denoised(np.concatenate([steady("pink", -35, 1), words]))
    assert difference_db(wet[-2 * RATE_HZ :], words[-2 * RATE_HZ :]) < -25


@pytest.mark.parametrize("lead_s", [0, 1])
def test_a_loud_steady_tone_is_not_taken_for_noise(lead_s):
    dry = np.pad(tone(200, -1, 4, RATE_HZ), (lead_s * RATE_HZ, 0)) + steady(
        "white", -80, 4 + lead_s
    )
    assert difference_db(denoised(dry), dry) < -60


@pytest.mark.parametrize("reduction_db", [6, 12])
def test_noise_falls_by_the_reduction(reduction_db):
    dry = steady("white", -40, 2)
    wet = denoised(dry, reduction_db=reduction_db)
    assert fall_db(wet, dry, 1, 1.9) == pytest.approx(reduction_db, abs=0.3)


@pytest.mark.linux
def test_no_reduction_leaves_only_rounding():
    dry = sum(take("white", 1))
    assert difference_db(denoised(dry, reduction_db=0), dry) < -120


def test_each_channel_has_its_own_noise():
    dry = np.column_stack([steady(kind, -40, 1) for kind in [*NOISES, "white"]])
    np.testing.assert_array_equal(denoised(dry).T, [denoised(channel) for channel in dry.T])
