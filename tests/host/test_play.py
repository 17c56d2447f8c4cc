"""The reading side of --play. What reaches a card is in test_alsa.py."""

import tracemalloc

import numpy as np
import pytest
from analogfx._native import lib

from analogfx._host.playback.loops import SHORT_FRAMES, FileLoop
from analogfx._host.playback.player import Player
from tests.support.host import ending, finished, playing, wait_until
from tests.support.signals import noise

NULL = ("--backend", "null")


def drained(player, frames):
    """Yields what the audio thread would get, up to that many frames or a few more."""
    while frames > 0:
        wait_until(lambda: player.check() or lib.afx_ring_readable(player.ring.handle), "audio")
        yield (block := player.ring.read())
        frames -= len(block)


@pytest.mark.parametrize("frames", [1, 5000, SHORT_FRAMES + 1])
def test_a_file_of_any_length_repeats_sample_for_sample(wav, frames):
    audio = noise(-6, (frames, 2)).astype(np.float32)
    player = Player(FileLoop(wav(audio), None), 48_000)
    played = np.concatenate(list(drained(player, 3 * SHORT_FRAMES)))
    player.close()
    np.testing.assert_array_equal(played, np.resize(audio, played.shape))


@pytest.mark.parametrize(("picked", "columns"), [(None, [0, 1]), ((3,), [3]), ((2, 0), [2, 0])])
def test_the_channels_asked_for_are_played_or_else_the_first_two(wav, picked, columns):
    audio = noise(-6, (100, 4)).astype(np.float32)
    np.testing.assert_array_equal(next(FileLoop(wav(audio), picked).blocks()), audio[:, columns])


def test_a_stale_header_is_warned_of(wav):
    path = wav(noise(-6, (1000, 1)))
    assert not FileLoop(path, None).warnings
    head, mark, rest = path.read_bytes().partition(b"data")
    path.write_bytes(head + mark + (400).to_bytes(4, "little") + rest[4:])
    assert "header" in FileLoop(path, None).warnings[0]


@pytest.mark.parametrize("rate_hz", [48_000, 44_100])
def test_a_long_file_is_never_held_whole(wav, rate_hz):
    audio = np.zeros((120 * 48_000, 1), np.float32)
    loop = FileLoop(wav(audio), None)
    tracemalloc.start()
    try:
        player = Player(loop, rate_hz)
        for _ in drained(player, 1.5 * len(audio)):
            pass
        player.close()
        _, peak_bytes = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak_bytes < audio.nbytes / 4


@pytest.mark.parametrize("fault", ["missing", "text", "empty", "folder"])
def test_a_file_that_cannot_be_played_is_named_in_the_error(tmp_path, wav, fault):
    (tmp_path / "text").write_text("not audio")
    (tmp_path / "folder").mkdir()
    wav(np.zeros(0)).rename(tmp_path / "empty")
    result = finished("run", "vocal", *NULL, "--play", tmp_path / fault)
    assert result.returncode == 2
    assert str(tmp_path / fault) in result.stderr


def test_a_channel_that_the_file_lacks_is_an_error(wav):
    result = finished("run", "vocal", *NULL, "--play", wav(np.zeros(9)), "--input-channels", 2)
    assert result.returncode == 2
    assert "has no channel 2: it has 1" in result.stderr


@pytest.mark.linux
def test_a_file_that_vanishes_ends_the_run_with_its_name(wav, wire):
    path = wav(np.zeros(SHORT_FRAMES + 1))
    with playing(wire, *NULL, "--play", path) as host:
        path.unlink()
        result = ending(host)
    assert result.returncode == 1
    assert f"Playback failed: {path}" in result.stderr
