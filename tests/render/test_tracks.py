"""Videos, and files of several tracks or many channels."""

from pathlib import Path

import pytest

from .takes import ffmpeg, files, read, tones, write

PICTURE = ["-f", "lavfi", "-i", "color=s=16x16:d=0.4"]


@pytest.mark.parametrize(
    ("layout", "channels"),
    [("quad", 4), ("6.0", 6)],
)
def test_surround_keeps_each_channel_in_its_place(layout, channels, render):
    Path("raw").write_bytes(tones(2000, channels).tobytes())
    ffmpeg("-f", "f32le", "-ar", "48000", "-channel_layout", layout, "-i", "raw", "in.wv")
    render("in.wv", "-o", "out.wav")
    assert read("out.wav") == pytest.approx(tones(2000, channels), abs=1e-6)


@pytest.mark.parametrize("name", ["two.mkv", pytest.param("two.ogg", marks=pytest.mark.slow)])
def test_a_track_can_be_chosen_and_the_other_is_named(name, render):
    inputs = ["-i", write("a.wav"), "-i", write("b.wav", -tones())]
    ffmpeg(*inputs, "-map", "0", "-map", "1", "-c", "flac", name)
    assert "Left out audio track 2" in render(name, "-o", "first.wav")
    assert "Left out audio track 1" in render(name, "-o", "second.wav", "--track", 2)
    assert read("second.wav") == pytest.approx(-tones(), abs=1e-3)
    assert "no audio track 3: it has 2" in render(name, "-o", "x.wav", "--track", 3, status=1)


@pytest.mark.slow
def test_what_a_video_keeps_is_not_said_to_be_left_out(render):
    ffmpeg(*PICTURE, "-i", write("a.wav"), "-map", "0", "-map", "1", "-map", "1", "in.mkv")
    said = render("in.mkv", "-o", "out.mkv")
    assert "Copied audio track 2" in said
    assert "Left out" not in said


@pytest.mark.slow
def test_a_folder_gives_its_videos_and_names_its_other_files(render):
    Path("takes").mkdir()
    Path("takes/notes.txt").write_text("Take two.")
    ffmpeg(*PICTURE, "-i", write("a.wav"), "takes/a.mp4", "takes/b.mkv", "takes/c.webm")
    said = render("takes", "-o", "wet")
    assert files()[-3:] == ["wet/a.wav", "wet/b.wav", "wet/c.wav"]
    assert "Left out takes/notes.txt" in said
    assert said.count("Left out the video") == 3
