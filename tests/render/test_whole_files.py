"""All that a file holds is read: every part, and past a header that stops too soon."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from analogfx._files import AudioFileError, AudioReader
from analogfx._host.playback.loops import FileLoop

from .takes import RATE_HZ, ffmpeg, read, tones, write

LOSSLESS = ["wav", "rf64", "w64", "aiff", "caf", "au", "flac"]
ID3V1 = b"TAG" + b"A title".ljust(125, b"\0")
ID3V2 = b"ID3\3\0\0\0\0\0\x40" + b"TIT2\0\0\0\x36\0\0\0" + b"t" * 53
APE = b"APETAGEX" + (2000).to_bytes(4, "little") + (32).to_bytes(4, "little") + bytes(16)
LIST = b"LIST\x10\0\0\0INFOINAM\4\0\0\0abc\0"

fuzz = settings(
    max_examples=30, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture]
)


def slow(*kinds):
    return [pytest.param(kind, marks=pytest.mark.slow) for kind in kinds]


def encoded(kind, audio, rate_hz=RATE_HZ):
    if kind not in ("aac", "m4a", "mka", "opus"):
        return write(f"part.{kind}", audio, rate_hz).read_bytes()
    ffmpeg("-y", "-i", write("part.wav", audio, rate_hz), f"part.{kind}")
    return Path(f"part.{kind}").read_bytes()


def stored(*pieces):
    Path("input").write_bytes(b"".join(pieces))
    return Path("input")


def whole(path):
    with AudioReader(path) as reader:
        return np.concatenate(list(reader.blocks())), reader


@pytest.mark.parametrize("kind", [*LOSSLESS, "ogg", "mp3", *slow("opus", "aac", "m4a", "mka")])
def test_joined_files_are_read_in_full(kind):
    part = encoded(kind, tones())
    once, _ = whole(stored(part))
    twice, reader = whole(stored(part, part))
    assert len(twice) == 2 * len(once) >= 39_000
    assert twice[len(once) + 4000 :] == pytest.approx(once[4000:], abs=0.02)  # AAC adds noise
    assert reader.damage is None


@pytest.mark.parametrize("kind", ["ogg", *slow("wav", "mp3")])
def test_parts_that_differ_take_the_higher_rate_and_stereo(kind, render):
    path = stored(encoded(kind, tones(12_000), 24_000), encoded(kind, tones(24_000, 2)))
    assert "stereo at 48000 Hz" in render(path, "-o", "out.wav")
    assert read("out.wav").shape == (pytest.approx(48_000, abs=100), 2)


def test_an_mp3_after_a_wav_is_not_taken_for_its_samples():
    audio, _ = whole(stored(encoded("wav", tones()), encoded("mp3", tones())))
    assert audio[20_000:] == pytest.approx(tones(), abs=0.05)


def test_stereo_joined_to_surround_is_refused(render):
    path = stored(encoded("wav", tones(99, 2)), encoded("wav", tones(99, 6)))
    assert "one by one" in render(path, "-o", "out.wav", status=1)


def test_play_loops_over_every_part():
    path = stored(encoded("wav", np.full(100, 0.25)), encoded("wav", np.full(100, 0.5)))
    blocks = FileLoop(path, None).blocks()
    assert [next(blocks)[0, 0] for _ in range(3)] == [0.25, 0.5, 0.25]


@fuzz
@given(
    stated_frames=st.integers(0, 1900),
    trailer=st.sampled_from([b"", ID3V1, ID3V2, APE, LIST, LIST + ID3V1]),
    seed=st.integers(0, 999),
)
def test_a_stale_wav_gives_its_samples_and_none_of_its_tags(stated_frames, trailer, seed):
    samples = np.random.default_rng(seed).integers(-(2**15), 2**15, (2000, 1), np.int16)
    header = encoded("wav", samples[:stated_frames])[:44]
    audio, reader = whole(stored(header, samples.tobytes(), trailer))
    assert np.array_equal(audio * 2**15, samples)
    assert "states less audio" in reader.notes[0]


@pytest.mark.parametrize("kind", [*LOSSLESS, "ogg", "mp3"])
@pytest.mark.parametrize("tag", [ID3V1, ID3V2, APE], ids=["ID3v1", "ID3v2", "APE"])
def test_a_trailing_tag_is_not_audio(kind, tag):
    audio, reader = whole(stored(encoded(kind, tones()), tag))
    assert (len(audio), reader.notes, reader.damage) == (20_000, [], None)


@pytest.mark.parametrize("kind", [*LOSSLESS, "ogg", "mp3"])
@fuzz
@given(
    edits=st.lists(st.tuples(st.integers(0, 140), st.integers(0, 255)), max_size=4),
    kept_bytes=st.integers(0, 9000),
)
def test_a_damaged_file_gives_audio_or_an_error_that_names_it(kind, edits, kept_bytes, monkeypatch):
    monkeypatch.setenv("PATH", "")  # ffmpeg's start would take nearly all the time
    data = bytearray(encoded(kind, tones(1000)) * 2)
    for position, byte in edits:
        data[position] = byte
    try:
        with AudioReader(stored(data[:kept_bytes])) as reader:
            shapes, message = {block.shape[1] for block in reader.blocks()}, None
    except AudioFileError as error:
        message = str(error)
    assert message.startswith("input: ") if message else shapes <= {reader.channels}


@pytest.mark.slow
def test_a_wav_whose_length_wrapped_at_4_gb_is_read_to_its_last_sample():
    path = write("long.wav", np.full((10, 8), 0.25), subtype="DOUBLE")
    with path.open("r+b") as file:
        file.seek(2**32 - 64, 2)  # a hole, which takes no space
        file.write(np.full(8, 0.5).tobytes())
    with AudioReader(path) as reader:
        ends = [(len(block), block[-1, -1]) for block in reader.blocks()]
    assert sum(frames for frames, _ in ends) == reader.frames == 10 + 2**32 // 64
    assert ends[-1][1] == 0.5
    assert "states less audio" in reader.notes[0]


@pytest.mark.slow
def test_too_many_parts_are_refused():
    with pytest.raises(AudioFileError, match="over 10000 files joined"):
        AudioReader(stored(encoded("wav", tones(4)) * 10_001))
