"""What the command makes of its arguments on Windows, whose shells expand nothing."""

from pathlib import Path

import pytest

from analogfx._cli.wildcards import expanded


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        ("*.wav", ["take 1.wav", "take [1].wav"]),
        ("take ?.*", ["take 1.flac", "take 1.wav"]),
        ("*[1]*", ["take [1].wav"]),
        ("take [1].wav", ["take [1].wav"]),
        ("*.ogg", ["*.ogg"]),
        ("$PATH 100%%.wav", ["$PATH 100%%.wav"]),
    ],
)
def test_only_a_star_and_a_question_mark_are_wild(word, meant):
    for name in ("take 1.wav", "take [1].wav", "take 1.flac"):
        Path(name).touch()
    assert expanded(word) == meant


def test_a_tilde_is_the_home_folder():
    assert list(map(Path, expanded("~/take.wav"))) == [Path.home() / "take.wav"]
