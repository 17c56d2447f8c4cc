"""Where a file's audio starts and ends: cut parts, stale counts, and tags between parts."""

import io
import sys
from contextlib import suppress
from pathlib import Path
from threading import Event

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from analogfx._files import AudioFileError, AudioReader
from analogfx._files.parts import find_parts
from tests.render.takes import RATE_HZ, ffmpeg, read, tones, write

ID3V1 = b"TAG" + b"Take".ljust(125, b"\0")
ID3V2 = b"ID3\3\0\0\0\0\0\x0f" + b"TIT2\0\0\0\5\0\0" + b"\0Take"
APE = b"\4\0\0\0\0\0\0\0Title\0Take" + b"APETAGEX\xd0\7\0\0\x32\0\0\0\1\0\0\0" + bytes(12)
LIST = b"LIST\x12\0\0\0INFOINAM\6\0\0\0Take\0\0"
TRAILERS = {"none": b"", "id3v1": ID3V1, "id3v2": ID3V2, "ape": APE + ID3V1, "list": LIST}
with_each_trailer = pytest.mark.parametrize("trailer", TRAILERS.values(), ids=TRAILERS)


def encoded(suffix, frames=20_000, channels=1, rate_hz=RATE_HZ):
    name = f"part.{suffix}"
    if suffix in ("aac", "m4a", "webm"):
        ffmpeg("-y", "-i", write("part.wav", tones(frames, channels), rate_hz), name)
    else:
        options = {"format": "OGG", "subtype": "OPUS"} if suffix == "opus" else {}
        write(name, tones(frames, channels, rate_hz), rate_hz, **options)
    return Path(name).read_bytes()


def heard(data, name="in"):
    """The audio, and all that is said of it."""
    Path("in").write_bytes(data)
    with AudioReader(name, pipe_until=Event()) as reader:
        return np.concatenate(list(reader.blocks())), " ".join([*reader.notes, reader.damage or ""])


@pytest.fixture
def piped(monkeypatch):
    def piped(data):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        return heard(b"", "-")

    return piped


def stating(size, wav):
    return wav[:40] + size.to_bytes(4, "little") + wav[44:]


@pytest.mark.parametrize("suffix", ["aac", "m4a", "webm"])
def test_joined_files_are_whole_through_ffmpeg_too(suffix):
    audio, said = heard(encoded(suffix) * 2)
    assert 40_000 <= len(audio) < 45_000  # AAC pads
    assert not said


@pytest.mark.parametrize("suffix", ["ogg", "mp3", "wav", "flac"])
def test_a_part_that_was_cut_does_not_hide_the_next(suffix):
    whole = encoded(suffix, 90_000)
    audio, said = heard(whole[:-500] + whole)
    np.testing.assert_array_equal(audio[-90_000:], heard(whole)[0])
    assert "truncated" in said


@pytest.mark.parametrize("frames", [0, 1000])
@pytest.mark.parametrize("suffix", ["aiff", "w64", "caf", "au", "rf64"])
def test_a_stale_header_hides_nothing_in_any_format(suffix, frames):
    early, whole = encoded(suffix, frames), encoded(suffix)
    audio, said = heard(early + whole[len(early) :])
    np.testing.assert_array_equal(audio, read(f"part.{suffix}"))
    assert "header" in said


@pytest.mark.parametrize(("suffix", "mark", "offset"), [("flac", b"fLaC", 22), ("mp3", b"Xing", 8)])
def test_a_stale_count_hides_nothing_of_a_compressed_file(suffix, mark, offset):
    data = bytearray(encoded(suffix, 40_000))
    position = data.index(mark) + offset
    data[position : position + 8] = (9).to_bytes(4) + bytes(4)
    audio, said = heard(data)
    assert len(audio) == 40_000
    assert "header" in said


@pytest.mark.parametrize("size", [0, 1000, 40_000, 0x7FFF_F000, 0xFFFF_FFFF])
def test_a_pipe_is_read_to_its_end_whatever_size_it_states(piped, size):
    audio, _ = piped(stating(size, encoded("wav")))
    np.testing.assert_array_equal(audio, read("part.wav"))


@with_each_trailer
def test_a_pipe_may_hold_several_wavs_with_tags(piped, trailer):
    audio, said = piped((encoded("wav") + trailer) * 2)
    np.testing.assert_array_equal(audio, np.tile(read("part.wav"), (2, 1)))
    assert not said


def test_a_sound_file_keeps_its_name_beside_a_video(render):
    ffmpeg("-i", write("in/a.wav"), "-f", "lavfi", "-i", "color=s=16x16:d=0.1", "in/a.mp4")
    Path("in/notes.txt").write_text("notes")
    said = render("in", "-o", "out")
    assert "a.mp4 -> out/a-2.wav" in said
    assert "without the picture" in said
    assert "Left out in/notes.txt" in said


@pytest.mark.parametrize("suffix", ["wav", "aiff", "w64", "caf", "au", "mp3", "flac", "ogg"])
@settings(max_examples=25, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.integers(1, 400), st.integers(4, 90), st.binary(max_size=8))
def test_the_parts_of_any_damaged_file_lie_in_order_within_it(piped, suffix, cut, place, junk):
    whole = encoded(suffix, 99)
    data = (whole[:place] + junk + whole[place + len(junk) :])[:cut] + whole[: cut * 2]
    Path("in").write_bytes(data)
    edges = [edge for part in find_parts(Path("in")) for edge in (part.start, part.end)]
    assert edges == sorted(edges)
    assert edges[-1] <= len(data)
    if suffix == "wav":
        with suppress(AudioFileError, ValueError):  # no frames, nothing to concatenate
            piped(data)
