"""The leveler brings a voice to its target, and nothing else turns it up."""

import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from analogfx import Chain, Denoise, Leveler
from tests.support.signals import (
    alias_db,
    from_db,
    harmonic_db,
    noise,
    peak_db,
    rms_db,
    stereo,
    times_s,
    to_db,
    tone,
)
from tests.support.speech import VOICES, loudness_lufs, speech

RATE_HZ = 16_000
TARGET_LUFS = -23


def level(audio, rate_hz=RATE_HZ, **settings):
    chain = Chain([Leveler(target_lufs=TARGET_LUFS, **settings)], rate_hz, channels=audio.ndim)
    return chain.process(audio).reshape(audio.shape)


def talk(off_db, seconds=7, voice=VOICES[0], rate_hz=RATE_HZ):
    """Speech that is this far from the target, over a faint room."""
    dry = speech(seconds, rate_hz, voice=voice)
    dry = dry + noise(-70, len(dry))
    return dry * from_db(TARGET_LUFS + off_db - loudness_lufs(dry, rate_hz))


def gains_db(dry):
    return to_db(level(dry) / dry)


def band(kind, edges_hz, seconds):
    sections = butter(2, edges_hz, kind, fs=RATE_HZ, output="sos")
    return sosfilt(sections, noise(0, seconds * RATE_HZ))


def noises(seconds=10):
    time_s = times_s(seconds, RATE_HZ)
    hiss = noise(0, len(time_s))
    blades = 1 + 0.3 * np.sin(2 * np.pi * 7 * time_s)
    kinds = {
        "hiss": hiss,
        "hum": sum(tone(50 * n, 0, seconds, RATE_HZ) / n for n in range(1, 12)),
        "fan": band("lowpass", 500, seconds) * blades + tone(120, -30, seconds, RATE_HZ),
        "duct": band("bandpass", (180, 220), seconds),
        "typing": hiss * np.exp(-60 * (time_s % 0.17)),
        "rustling": band("lowpass", 2000, seconds) * from_db(15 * np.sin(2 * np.pi * 2 * time_s)),
        "beeping": tone(440, 0, seconds, RATE_HZ) * (time_s % 0.4 < 0.2) + 0.01 * hiss,
    }
    return {name: audio * from_db(-55 - rms_db(audio)) for name, audio in kinds.items()}


NOISES = noises()


@pytest.mark.linux
@pytest.mark.parametrize("voice", VOICES[:2])
@pytest.mark.parametrize("before_db", [None, 0], ids=["cold", "after a change"])
@pytest.mark.parametrize("off_db", [-30, -10, 10, 30])
def test_speech_is_at_the_target_within_3_s(voice, before_db, off_db):
    before = [] if before_db is None else talk(before_db, voice=voice)
    dry = talk(off_db, voice=voice)
    wet = level(np.concatenate([before, dry]))[len(before) :]
    late = slice(3 * RATE_HZ, None)
    assert loudness_lufs(wet[late], RATE_HZ) == pytest.approx(TARGET_LUFS, abs=1.5)
    assert to_db(wet / dry)[late] == pytest.approx(-off_db, abs=3)


@pytest.mark.linux
@pytest.mark.parametrize(("rate_hz", "right"), [(8000, 1), (44_100, 0), (96_000, -1)])
def test_the_channels_count_together_even_if_one_is_silent_or_inverted(rate_hz, right):
    dry = talk(-20, rate_hz=rate_hz)
    wet = level(stereo(right * dry, dry), rate_hz)[3 * rate_hz :]
    assert loudness_lufs(wet, rate_hz) == pytest.approx(TARGET_LUFS, abs=1.5)
    assert np.array_equal(wet[:, 0], right * wet[:, 1])


@pytest.mark.linux
@pytest.mark.parametrize("voice", VOICES)
def test_level_speech_is_not_pumped(voice):
    assert np.ptp(gains_db(talk(0, 15, voice))[4 * RATE_HZ :]) < 2


@pytest.mark.parametrize("kind", NOISES)
def test_noise_alone_is_never_turned_up(kind):
    dry = np.concatenate([np.zeros(RATE_HZ), NOISES[kind]])
    denoised = Chain([Denoise()], RATE_HZ, channels=1).process(dry).ravel()
    for audio in (dry, denoised):
        assert np.all(np.abs(level(audio)) <= 1.001 * np.abs(audio) + 1e-12)


@pytest.mark.linux
@pytest.mark.parametrize("kind", NOISES)
def test_the_gain_holds_still_in_a_pause(kind):
    words = talk(-10, None)
    dry = np.concatenate([words, NOISES[kind] + 1e-9])
    pause_db = gains_db(dry)[len(words) :]
    assert np.ptp(pause_db) < 0.2
    assert pause_db[-1] == pytest.approx(10, abs=1.5)


@pytest.mark.linux
def test_a_shout_after_a_whisper_peaks_no_more_than_24_db_over_the_target():
    assert peak_db(level(np.concatenate([talk(-30), talk(10)]))) < TARGET_LUFS + 24.01


@pytest.mark.linux
def test_max_gain_db_is_the_most_that_a_voice_gains():
    dry = talk(-30)
    assert to_db(level(dry, max_gain_db=12) / dry).max() == pytest.approx(12, abs=0.01)


def test_a_loud_tone_is_turned_down_to_the_target_undistorted():
    wet = level(tone(200, -1, 6, RATE_HZ))[-RATE_HZ:]
    assert loudness_lufs(wet, RATE_HZ) == pytest.approx(TARGET_LUFS, abs=0.5)
    assert max(harmonic_db(wet, 200, order, RATE_HZ) for order in range(2, 10)) < -100
    assert alias_db(wet, 200, RATE_HZ) < -90
