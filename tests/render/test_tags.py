"""Metadata survives a render, as ffprobe sees it, unless the render has made it false."""

import struct
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from analogfx._files import AudioReader, AudioWriter, choose_encoding
from analogfx._files.origin import Origin
from tests.render.tagged import TITLE, WITH_COVER, chapters_in, pictures_in, probe, tagged, tags_in
from tests.render.takes import ffmpeg, tones, write

GAIN = "replaygain_track_gain"


@pytest.mark.parametrize(
    "suffix", ["mp3", "flac", "ogg", "opus", "m4a", "mka", "wav", "aiff", "caf"]
)
def test_a_format_keeps_its_tags_chapters_and_cover_but_not_its_replaygain(render, suffix):
    before = probe(tagged(f"in.{suffix}", *["-write_id3v2", "1"] * (suffix == "aiff")))
    assert "Warning" not in render(f"in.{suffix}", "-o", f"out.{suffix}")
    after = probe(f"out.{suffix}")

    old, new = tags_in(before), tags_in(after)
    assert new["title"] == TITLE
    assert (GAIN in old) == (suffix not in ("m4a", "wav"))
    assert GAIN not in new
    assert new.keys() >= old.keys() - {GAIN}
    assert new.get("composer") == (None if suffix == "wav" else "Dvořák")
    assert len(chapters_in(after)) == (0 if suffix in ("flac", "ogg", "wav", "caf") else 2)
    assert chapters_in(after) == chapters_in(before)
    assert len(pictures_in(after)) == (suffix in WITH_COVER)
    assert pictures_in(after) == pictures_in(before)


@pytest.mark.parametrize(("old", "new"), [("flac", "mp3"), ("mp3", "opus"), ("wav", "m4a")])
def test_a_title_in_any_script_crosses_formats(render, old, new):
    render(tagged(f"in.{old}"), "-o", f"out.{new}")
    assert tags_in(probe(f"out.{new}"))["title"] == TITLE


@pytest.mark.parametrize(
    "text",
    [
        b"\1" + "東京".encode("utf-16"),
        b"\0" + "Été".encode("latin-1"),
        b"\0" + "Щи".encode("cp1251"),
    ],
)
def test_id3_text_keeps_its_bytes_in_any_encoding(render, text):
    frame = b"TIT2" + len(text).to_bytes(4) + bytes(2) + text
    source = write("in.mp3")
    source.write_bytes(b"ID3\3\0\0" + len(frame).to_bytes(4) + frame + source.read_bytes())
    render(source, "-o", "out.mp3")
    assert frame in Path("out.mp3").read_bytes()


@pytest.mark.parametrize("suffix", ["ogg", "opus"])
def test_an_ogg_keeps_a_comment_of_several_pages_and_chapters_in_comments(render, suffix):
    comments = [f"lyrics={'la' * 50_000}", "CHAPTER001=00:00:00.100", "CHAPTER001NAME=終わり"]
    options = [word for comment in comments for word in ("-metadata", comment)]
    ffmpeg("-i", write("in.wav"), *options, f"in.{suffix}")
    render(f"in.{suffix}", "-o", f"out.{suffix}")
    found = probe(f"out.{suffix}")
    assert tags_in(found)["lyrics"] == "la" * 50_000
    assert chapters_in(found) == [("0.100000", "終わり")]
    assert soundfile.info(f"out.{suffix}").frames == len(tones())


def test_an_m4a_with_quicktime_keys_loses_only_its_replaygain(render):
    options = [
        "-movflags",
        "use_metadata_tags",
        "-metadata",
        f"{GAIN}=-3",
        "-metadata",
        "mood=calm",
    ]
    ffmpeg("-i", write("in.wav"), *options, "in.m4a")
    render("in.m4a", "-o", "out.m4a")
    old, new = tags_in(probe("in.m4a")), tags_in(probe("out.m4a"))
    assert old.keys() - new.keys() == {GAIN}
    assert new["mood"] == "calm"


def test_an_rf64_keeps_its_time_stamp_and_loses_its_measured_loudness(render):
    options = ["-rf64", "always", "-write_bext", "1", "-metadata", "time_reference=5000000000"]
    data = bytearray((source := tagged("in.wav", *options)).read_bytes())
    bext = data.index(b"bext") + 8
    struct.pack_into("<H", data, bext + 346, 2)  # EBU Tech 3285: the version
    struct.pack_into("<5h", data, bext + 412, -2300, 500, -100, -1800, -2000)
    source.write_bytes(data)

    render(source, "-o", "out.wav")

    wet = Path("out.wav").read_bytes()
    assert wet.startswith(b"RF64")
    assert tags_in(probe("out.wav"))["time_reference"] == "5000000000"
    assert struct.unpack_from("<5h", wet, wet.index(b"bext") + 8 + 412) == (0x7FFF,) * 5


def test_a_folders_m4a_stays_one_with_its_chapters_at_a_set_loudness(render):
    Path("takes").mkdir()
    before = probe(tagged("takes/talk.m4a"))
    assert "Warning" not in render("takes", "-o", "wet", "--loudness", "-16")
    assert chapters_in(probe("wet/talk.m4a")) == chapters_in(before) != []


@pytest.mark.slow
def test_a_video_keeps_its_picture_or_a_warning_says_how_to(render):
    ffmpeg("-f", "lavfi", "-i", "testsrc=s=32x32:r=10:d=0.4", "-i", write("in.wav"), "in.mp4")
    render("in.mp4", "-o", "out.mp4")
    assert pictures_in(probe("out.mp4")) == pictures_in(probe("in.mp4")) != []
    assert "without the picture" in render("in.mp4", "-o", "out.wav")


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["mp3", "flac", "ogg", "m4a", "wav", "aiff", "caf", "au"])
def test_damaged_tags_never_cost_the_audio(suffix):
    source, target = tagged(f"in.{suffix}"), Path(f"out.{suffix}")
    sound = source.read_bytes()
    with AudioReader(source) as reader:
        info = reader.info

    def written(origin):
        encoding = choose_encoding(target, info)
        with AudioWriter(target, info, encoding, overwrite=True, origin=origin) as writer:
            writer.write(tones(2000))
        with AudioReader(target) as reader:
            return np.concatenate(list(reader.blocks()))

    expected = written(None)
    position = st.integers(0, 700) | st.integers(len(sound) - 300, len(sound) - 1)
    junk = st.binary(min_size=1, max_size=4) | st.sampled_from([bytes(4), b"\xff" * 4])

    @given(st.lists(st.tuples(position, junk), max_size=6), st.none() | position)
    @settings(
        max_examples=8 if suffix == "m4a" else 60,
        deadline=None,
        suppress_health_check=[HealthCheck.too_slow],
    )
    def check(edits, end):
        data = bytearray(sound)
        for start, piece in edits:
            data[start : start + len(piece)] = piece
        source.write_bytes(data[:end])
        assert_array_equal(written(Origin(source, info)), expected)

    check()


def test_a_tag_that_claims_too_much_is_left_out_with_a_warning(render):
    source = write("in.wav", subtype="PCM_24")
    source.write_bytes(source.read_bytes() + b"LIST\x10\0\0\0INFOINAM\xff\xff\0\0Take")
    assert "tags are damaged" in render(source, "-o", "out.wav")
    assert soundfile.info("out.wav").frames == len(tones())
