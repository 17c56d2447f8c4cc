"""What rings on after the input, and outputs with other channels than the input's."""

import numpy as np
import pytest
import soundfile

from tests.render.takes import RATE_HZ, read, tones, write

ECHO = "[{effect: delay, time_ms: 100, feedback: %s, mix: 0.5, ping_pong: %s}]"
FRAMES = 2400


@pytest.fixture(autouse=True)
def _note(_in_a_new_folder):
    write("note.wav", tones(FRAMES) * np.hanning(FRAMES)[:, None], subtype="FLOAT")


def test_echoes_are_kept_until_they_are_90_db_down(render):
    render("note.wav", "-o", "wet.wav", chain=ECHO % (0.5, "false"))
    render("note.wav", "-o", "long.wav", "--tail", 5, chain=ECHO % (0.5, "false"))
    wet, longer = read("wet.wav"), read("long.wav")
    assert len(longer) == FRAMES + 5 * RATE_HZ
    assert len(wet) < FRAMES + 2 * RATE_HZ  # 15 repeats of 6 dB each make 1.5 s
    np.testing.assert_array_equal(wet, longer[: len(wet)])
    assert np.abs(longer[len(wet) :]).max() < np.abs(wet).max() * 10 ** (-90 / 20)


@pytest.mark.parametrize(
    ("chain", "options"),
    [
        ("[fairchild]", []),
        ("[{effect: delay, bypass: true}]", []),
        ("[delay]", ["--tail", 0]),
    ],
)
def test_with_no_tail_the_length_is_kept(render, chain, options):
    render("note.wav", "-o", "wet.wav", *options, chain=chain)
    assert len(read("wet.wav")) == FRAMES


def test_an_endless_tail_is_cut_with_a_warning(render):
    write("slow.wav", rate_hz=8000)
    assert "cut at 60 s. Give --tail" in render(
        "slow.wav", "-o", "w.wav", chain=ECHO % (1, "false")
    )
    assert len(read("w.wav")) == len(read("slow.wav")) + 60 * 8000


@pytest.mark.parametrize("seconds", ["-1", "nan", "inf", "1e9"])
def test_a_tail_that_is_no_length_is_refused(render, seconds):
    assert "0 to 3600 seconds" in render("note.wav", "-o", "w.wav", "--tail", seconds, status=2)


def test_a_mono_file_becomes_stereo_where_it_is_asked_to(render):
    render("note.wav", "-o", "mono.wav", chain=ECHO % (0.5, "true"))
    render("note.wav", "-o", "wide.wav", "--channels", 2, chain=ECHO % (0.5, "true"))
    assert read("mono.wav").shape[1] == 1
    first, second = (np.abs(read("wide.wav")[k * 4800 :][:FRAMES]).max(axis=0) for k in (1, 2))
    assert first[0] > 100 * first[1]
    assert second[1] > 100 * second[0]


@pytest.mark.parametrize("channels", [2, 6])
def test_one_channel_is_the_mean_of_all_and_has_no_layout_of_theirs(render, channels):
    write("many.wav", tones(channels=channels), format="WAVEX", subtype="FLOAT")
    render("many.wav", "-o", "one.wav", "--channels", 1)
    np.testing.assert_allclose(read("one.wav")[:, 0], read("many.wav").mean(axis=1), atol=1e-7)
    assert "Channel Mask  : 0x4 " in soundfile.info("one.wav").extra_info


def test_channels_that_cannot_be_made_are_refused(render):
    write("six.wav", tones(channels=6))
    assert "1 or 6, not 2" in render("six.wav", "-o", "w.wav", "--channels", 2, status=1)
