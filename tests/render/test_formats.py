"""Files as people bring them."""

from pathlib import Path

import numpy as np
import pytest
import soundfile

from tests.render.takes import RATE_HZ, ffmpeg, files, read, tones, write

# The suffix, how the input is written, the output's subtype, and the largest error allowed.
FORMATS = [
    ("wav", {"subtype": "PCM_U8"}, "PCM_U8", 1.5 / 2**7),
    ("wav", {"subtype": "PCM_16"}, "PCM_16", 1.5 / 2**15),
    ("wav", {"subtype": "PCM_24"}, "PCM_24", 0),
    ("wav", {"subtype": "PCM_32"}, "PCM_32", 2**-31),
    ("wav", {"subtype": "FLOAT"}, "FLOAT", 0),
    ("wav", {"subtype": "DOUBLE"}, "DOUBLE", 0),
    ("wav", {"subtype": "PCM_24", "format": "WAVEX"}, "PCM_24", 0),
    ("wav", {"subtype": "PCM_24", "format": "RF64"}, "PCM_24", 0),
    ("wav", {"subtype": "FLOAT", "endian": "BIG"}, "FLOAT", 0),
    ("wav", {"subtype": "IMA_ADPCM"}, "PCM_16", 1.5 / 2**15),
    ("wav", {"subtype": "MS_ADPCM"}, "PCM_16", 1.5 / 2**15),
    ("wav", {"subtype": "ULAW"}, "ULAW", 0),
    ("aiff", {"subtype": "PCM_24"}, "PCM_24", 0),
    ("flac", {"subtype": "PCM_24"}, "PCM_24", 0),
    ("caf", {"subtype": "PCM_24"}, "PCM_24", 0),
    ("w64", {"subtype": "PCM_24"}, "PCM_24", 0),
    ("ogg", {}, "VORBIS", 0.05),
    ("opus", {"format": "OGG", "subtype": "OPUS"}, "OPUS", 0.05),
    ("mp3", {}, "MPEG_LAYER_III", 0.05),
]


@pytest.mark.parametrize(("suffix", "options", "subtype", "error"), FORMATS, ids=str)
def test_the_output_keeps_format_depth_and_audio(render, suffix, options, subtype, error):
    dry = tones(channels=2) * np.hanning(len(tones()))[:, None]  # lossy coding smears an edge
    source, target = write(f"in.{suffix}", dry.astype(np.float32), **options), f"out.{suffix}"
    assert "Warning" not in render(source, "-o", target)
    after = soundfile.info(target)
    assert (after.format, after.subtype) == (soundfile.info(source).format, subtype)
    np.testing.assert_allclose(read(target), read(source), rtol=0, atol=error)


@pytest.mark.linux
@pytest.mark.parametrize("frames", [0, 1, 3])
@pytest.mark.parametrize("suffix", ["wav", "aiff", "flac"])
def test_a_file_shorter_than_the_latency_keeps_its_length(render, suffix, frames):
    render(write("in.wav", tones(frames)), "-o", f"out.{suffix}", chain="[fairchild]")
    assert len(ffmpeg("-i", f"out.{suffix}", "-f", "u8", "-")) == frames


@pytest.mark.parametrize(("channels", "rate_hz"), [(1, 8000), (3, 44_100), (8, 384_000)])
def test_rate_and_channels_are_kept(render, channels, rate_hz):
    write("in.wav", tones(999, channels), rate_hz)
    render("in.wav", "-o", "out.wav", chain="[flatline, pultec, fairchild]")
    info = soundfile.info("out.wav")
    assert (info.frames, info.channels, info.samplerate) == (999, channels, rate_hz)


@pytest.mark.linux
def test_surround_channels_keep_their_speakers_to_and_from_ogg(render):
    dry = tones(channels=6)
    render(write("in.wav", dry), "-o", "out.ogg")
    render("out.ogg", "-o", "back.wav")
    by_ffmpeg = np.frombuffer(ffmpeg("-i", "out.ogg", "-f", "f32le", "-"), "<f4").reshape(-1, 6)
    for wet in (by_ffmpeg, read("back.wav")):
        np.testing.assert_allclose(wet[2000:18_000], dry[2000:18_000], atol=0.1)


@pytest.mark.linux
@pytest.mark.parametrize("kind", ["flac", "wav", "au", "caf", "aiff"])
def test_a_file_of_unknown_length_is_read_to_its_end(render, kind):
    Path(f"piped.{kind}").write_bytes(ffmpeg("-i", write("in.wav"), "-f", kind, "-"))
    assert "Warning" not in render(f"piped.{kind}", "-o", "out.wav", "--subtype", "float")
    np.testing.assert_array_equal(read("out.wav"), read("in.wav"))


def test_a_recording_whose_header_was_never_finished_is_recovered(render):
    data = bytearray(write("in.wav").read_bytes())
    data[4:8] = data[40:44] = bytes(4)
    Path("crashed.wav").write_bytes(data)
    render("crashed.wav", "-o", "out.wav", "--subtype", "FLOAT")
    np.testing.assert_array_equal(read("out.wav"), read("in.wav"))


@pytest.mark.linux
def test_an_mp3_that_does_not_state_its_length_is_read_to_its_end(render):
    dry = tones(2 * RATE_HZ)
    dry[:9000, 0] = np.random.default_rng(0).uniform(-0.3, 0.3, 9000)  # a high first bit rate
    ffmpeg("-i", write("in.wav", dry), "-q:a", "2", "-write_xing", "0", "in.mp3")
    render("in.mp3", "-o", "out.wav")
    assert len(read("out.wav")) >= len(dry)


@pytest.mark.linux
def test_m4a_is_read_through_ffmpeg_with_its_tags(render):
    ffmpeg("-i", write("in.wav"), "-c:a", "alac", "-metadata", "title=Été", "in.m4a")
    render("in.m4a", "-o", "out/", "--subtype", "FLOAT")
    np.testing.assert_array_equal(read("out/in.wav"), read("in.wav"))
    with soundfile.SoundFile("out/in.wav") as file:
        assert file.title == "Été"


@pytest.mark.linux
def test_without_ffmpeg_m4a_is_named_with_a_way_to_convert_it(render, monkeypatch):
    ffmpeg("-i", write("in.wav"), "in.m4a")
    monkeypatch.setenv("PATH", "")
    message = render("in.m4a", "-o", "out.wav", status=1)
    assert "M4A" in message
    assert "ffmpeg -i in.m4a converted.wav" in message


@pytest.mark.parametrize("suffix", ["wav", "aiff", "flac", "ogg", "mp3"])
def test_tags_are_kept(render, suffix):
    with soundfile.SoundFile(f"in.{suffix}", "w", RATE_HZ, 1) as file:
        file.title, file.artist = "Take 2", "The band"
        file.write(tones())
    render(f"in.{suffix}", "-o", f"out.{suffix}")
    with soundfile.SoundFile(f"out.{suffix}") as file:
        assert (file.title, file.artist) == ("Take 2", "The band")


@pytest.mark.linux
def test_a_broadcast_wav_keeps_its_time_stamp(render):
    stamp = ["-write_bext", "1", "-metadata", "time_reference=123456789"]
    ffmpeg("-i", write("plain.wav"), *stamp, "in.wav")
    render("in.wav", "-o", "out.wav")
    assert b"time_reference=123456789" in ffmpeg("-i", "out.wav", "-f", "ffmetadata", "-")


@pytest.mark.parametrize(
    "suffix",
    [
        *("wav", "aiff", "flac", "ogg", "mp3", "rf64", "w64", "au"),
        pytest.param("caf", marks=pytest.mark.linux),  # only ffmpeg reads one that is cut
    ],
)
def test_a_truncated_file_is_rendered_as_far_as_it_goes_and_reported(render, suffix):
    noise = np.random.default_rng(0).uniform(-0.2, 0.2, 4 * RATE_HZ)
    source = write(f"in.{suffix}", noise)
    source.write_bytes(source.read_bytes()[: source.stat().st_size // 2])
    assert "truncated" in render(source, "-o", "out.wav")
    assert 0.3 < len(read("out.wav")) / len(noise) < 0.6


@pytest.mark.linux
@pytest.mark.parametrize("suffix", ["ogg", "opus"])
def test_an_ogg_cut_between_two_pages_is_reported(render, suffix):
    ffmpeg("-i", write("in.wav", tones(4 * RATE_HZ)), f"whole.{suffix}")
    assert "truncated" not in render(f"whole.{suffix}", "-o", "whole.wav")
    Path(f"cut.{suffix}").write_bytes(Path(f"whole.{suffix}").read_bytes().rpartition(b"OggS")[0])
    assert "truncated" in render(f"cut.{suffix}", "-o", "cut.wav")


@pytest.mark.parametrize("content", [b"", b"Dear diary", b"RIFF\x24\0\0\0WAVEfmt "])
def test_a_file_with_no_audio_fails_by_name_and_leaves_nothing(render, content):
    Path("in.wav").write_bytes(content)
    assert render("in.wav", "-o", "out.wav", status=1).startswith("in.wav: ")
    assert files() == ["in.wav"]


@pytest.mark.parametrize(
    ("channels", "rate_hz", "target", "cause"),
    [
        (1, 4000, "out.wav", "4000"),
        (40, RATE_HZ, "out.wav", "40"),
        (1, 96_000, "out.mp3", "no rate of 96000 Hz"),
        (3, RATE_HZ, "out.mp3", "3 channels"),
    ],
)
def test_audio_beyond_the_chain_or_the_format_is_refused(render, channels, rate_hz, target, cause):
    write("in.wav", tones(99, channels), rate_hz)
    assert cause in render("in.wav", "-o", target, status=1)
    assert files() == ["in.wav"]
