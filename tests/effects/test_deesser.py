"""The de-esser, on made-up esses whose place is known."""

import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from analogfx import Chain, Deesser
from tests.support.signals import from_db, level_db, noise, rms_db, stereo, times_s, tone

RATE_HZ = 48_000


def vowel(rate_hz=RATE_HZ, pitch_hz=120):
    """A bright "ee" at -20 dB RMS: harmonics that fall 6 dB an octave, raised at four formants."""
    freqs_hz = np.arange(pitch_hz, min(rate_hz / 2, 8000), pitch_hz)
    peaks = sum(3 / (1 + ((freqs_hz - hz) / 120) ** 2) for hz in (300, 2300, 3000, 3700))
    partials = np.sin(2 * np.pi * np.outer(times_s(0.15, rate_hz), freqs_hz))
    audio = partials @ ((1 + peaks) / freqs_hz)
    return audio * from_db(-20 - rms_db(audio))


def ess(rate_hz=RATE_HZ, band_hz=(4000, 10_000), over_vowel_db=0):
    band = butter(6, np.minimum(band_hz, 0.49 * rate_hz), "bandpass", fs=rate_hz, output="sos")
    audio = sosfilt(band, noise(0, round(0.08 * rate_hz)))
    return audio * from_db(over_vowel_db - 20 - rms_db(audio))


def deessed(audio, rate_hz=RATE_HZ, **controls):
    channels = 1 if audio.ndim == 1 else audio.shape[1]
    return Chain([Deesser(**controls)], rate_hz, channels).process(audio.astype(np.float32))


def changes_db(sounds, rate_hz=RATE_HZ, **controls):
    """How far each moves, when they follow each other with no gap."""
    ends = np.cumsum([len(sound) for sound in sounds])
    after = np.split(deessed(np.concatenate(sounds), rate_hz, **controls), ends[:-1])
    return np.array([rms_db(wet) - rms_db(dry) for wet, dry in zip(after, sounds, strict=True)])


@pytest.mark.parametrize("rate_hz", [16_000, 22_050, 44_100, 48_000, 96_000, 192_000])
@pytest.mark.parametrize("band_hz", [(4000, 10_000), (4000, 5000), (7000, 10_000)])
@pytest.mark.parametrize("over_vowel_db", [-10, 6])
def test_harsh_esses_fall_5_db_and_the_vowels_beside_them_stay(rate_hz, band_hz, over_vowel_db):
    sounds = [vowel(rate_hz), ess(rate_hz, band_hz, over_vowel_db), vowel(rate_hz, 240)]
    before_db, ess_db, after_db = changes_db(sounds, rate_hz)
    assert ess_db < -5
    assert max(abs(before_db), abs(after_db)) < 0.2


@pytest.mark.parametrize("gain_db", [-20, -60])
def test_a_quieter_input_is_treated_alike(gain_db):
    sounds = [ess(), vowel(), ess(over_vowel_db=-20), vowel()]
    quieter = [sound * from_db(gain_db) for sound in sounds]
    assert changes_db(quieter) == pytest.approx(changes_db(sounds), abs=0.01)


def test_a_soft_ess_is_left_alone():
    assert changes_db([vowel(), ess(over_vowel_db=-30)])[1] > -0.5


@pytest.mark.parametrize("amount", [2, 5, 10])
def test_each_step_of_amount_is_2_db_and_the_meter_says_so(amount):
    chain = Chain([Deesser(amount=amount)], RATE_HZ, 1)
    wet = chain.process(tone(12_000, -20, 0.1, RATE_HZ).astype(np.float32))
    assert level_db(wet[2400:], 12_000, RATE_HZ) == pytest.approx(-20 - 2 * amount, abs=0.3)
    assert chain.gain_reduction_db["deesser"] == pytest.approx(2 * amount, abs=0.01)


def test_with_no_amount_no_sample_changes_or_comes_late():
    audio = np.concatenate([vowel(), ess()]).astype(np.float32)
    assert np.array_equal(deessed(audio, amount=0), audio)


def test_the_frequency_chooses_which_sounds_count_as_esses():
    sh = [ess(band_hz=(2500, 3500))]
    assert changes_db(sh, freq_hz=2500)[0] < -5
    assert changes_db(sh, freq_hz=6000)[0] > -0.1


def test_a_note_under_an_ess_keeps_its_level():
    wet = deessed(ess() + tone(500, -30, 0.08, RATE_HZ))
    assert level_db(wet, 500, RATE_HZ) == pytest.approx(-30, abs=0.1)


def test_both_channels_dip_together():
    wet = deessed(stereo(ess(), tone(12_000, -50, 0.08, RATE_HZ)))
    assert level_db(wet[:, 1], 12_000, RATE_HZ) == pytest.approx(-60, abs=0.3)
