import re

import numpy as np
import pytest

from analogfx import Chain
from analogfx._host.playback import phrase
from tests.support.host import finished, without_portaudio
from tests.support.signals import peak_db

RATE_HZ = 48_000


@pytest.mark.linux
def test_the_demo_plays_the_phrase_through_the_preset_on_the_card(card):
    result = finished("demo", "--seconds", 1, environment=card.environment)
    assert (result.returncode, result.stderr) == (0, "")
    assert "silent" not in result.stdout
    dry = phrase.guitar_phrase(RATE_HZ)[:RATE_HZ]
    expected = Chain.load("guitar-sustain", RATE_HZ, 1).process(dry)[RATE_HZ // 10 :]
    assert peak_db(expected) > -30
    assert expected.tobytes() in card.heard()[:, 1].tobytes()


@pytest.mark.linux
def test_with_no_card_the_demo_compresses_ends_by_itself_and_says_what_to_type():
    result = finished("demo")
    assert (result.returncode, result.stderr) == (0, "")
    assert "No sound card" in result.stdout
    assert min(map(float, re.findall(r"flatline (\S+) dB", result.stdout))) < -3
    assert min(map(float, re.findall(r"fairchild (\S+) dB", result.stdout))) < -3  # the rig's
    assert "CLIP" not in result.stdout
    assert "analogfx run guitar-sustain" in result.stdout


@pytest.mark.linux
def test_with_no_portaudio_the_demo_runs_and_says_how_to_get_sound(tmp_path):
    result = finished("demo", "--seconds", 0.2, environment=without_portaudio(tmp_path))
    assert result.returncode == 0
    assert "PortAudio" in result.stdout
    assert "Install it with" in result.stdout


@pytest.mark.parametrize(("pitch", "freq_hz"), [(40, 82.407), (57, 220), (69, 440)])
def test_a_string_is_in_tune_within_two_cents(pitch, freq_hz):
    sound = phrase.pluck(phrase.Note(0, pitch, beats=2, force=0.7), RATE_HZ)
    spectrum = np.abs(np.fft.rfft(sound * np.hanning(len(sound)), 2**21))
    freqs_hz = np.fft.rfftfreq(2**21, 1 / RATE_HZ)
    found_hz = freqs_hz[spectrum[freqs_hz < 1.5 * freq_hz].argmax()]
    assert abs(1200 * np.log2(found_hz / freq_hz)) < 2


def test_the_phrase_starts_and_ends_in_silence():
    audio = phrase.guitar_phrase(RATE_HZ)
    assert peak_db(audio) > -12
    assert peak_db(np.concatenate([audio[:100], audio[-100:]])) < -80
