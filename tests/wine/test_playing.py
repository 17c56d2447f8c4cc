"""analogfx.exe, through PortAudio's WASAPI and wine's, into a file."""

import numpy as np
import pytest
import soundfile

from analogfx import Chain
from analogfx._host.playback.phrase import guitar_phrase
from tests.support.host import finished
from tests.support.signals import noise, peak_db

RATE_HZ = 48_000
HEART = slice(RATE_HZ // 10, RATE_HZ // 2)
"""Of a second's play: past the fade-in, and well short of what the card had yet to take."""


def assert_holds(heard, expected):
    assert peak_db(expected[HEART]) > -30
    assert expected[HEART].tobytes() in heard.tobytes()


@pytest.mark.parametrize("options", [[], ["--output", "Out: default", "--callback", "python"]])
def test_a_file_plays_through_wasapi_and_is_recorded_bit_for_bit(exe, played, options):
    dry = noise(-15, (2 * RATE_HZ, 2)).astype(np.float32)
    soundfile.write("dry.wav", dry, RATE_HZ, "FLOAT")
    files = ["--play", "dry.wav", "--record", "été 歌.wav"]
    said = exe("run", "channel-strip", *files, "--seconds", 1, *options)
    assert b"Out: default (Windows WASAPI)" in said
    expected = Chain.load("channel-strip", RATE_HZ, 2).process(dry)
    assert_holds(played(), expected)
    assert_holds(soundfile.read("été 歌.wav", dtype="float32")[0], expected)


def test_the_demo_plays_its_phrase_through_wasapi(exe, played):
    assert b"(Windows WASAPI)" in exe("demo", "--seconds", 1)
    expected = Chain.load("guitar-sustain", RATE_HZ, 1).process(guitar_phrase(RATE_HZ)[:RATE_HZ])
    assert_holds(played()[:, 1], expected)


def test_devices_lists_each_end_of_the_card_once_under_wasapi(exe):
    lines = exe("devices").decode().splitlines()
    for name in ("In: default", "Out: default"):
        [line] = [line for line in lines if name in line]
        assert "WASAPI" in line


def test_an_input_plays_in_exclusive_mode():
    result = finished("run", "vocal", "--exclusive", "--seconds", 0.1)
    assert result.returncode == 0
    assert "In: default to Out: default (Windows WASAPI)" in result.stdout


def test_asio_with_no_driver_says_so():
    result = finished("run", "vocal", "--backend", "asio")
    assert result.returncode == 1
    assert "No ASIO driver answers" in result.stderr
