"""Lossy output has about the input's bit rate, or the one asked for."""

import numpy as np
import pytest

from tests.render.tagged import probe
from tests.render.takes import RATE_HZ, ffmpeg, files, write

NOISE = np.random.default_rng(1).normal(0, 0.05, (RATE_HZ, 2))


def kbps(name):
    """Of a second of audio, by the size of its packets."""
    return sum(int(packet["size"]) for packet in probe(name)["packets"]) * 8 / 1000


@pytest.mark.slow
@pytest.mark.parametrize(
    ("suffix", "rate"),
    [("mp3", "320k"), ("mp3", "64k"), ("ogg", "256k"), ("opus", "48k"), ("m4a", "96k")],
)
def test_lossy_output_keeps_about_the_inputs_bit_rate(render, suffix, rate):
    ffmpeg("-i", write("in.wav", NOISE), "-b:a", rate, f"in.{suffix}")
    render(f"in.{suffix}", "-o", f"out.{suffix}")
    assert kbps(f"out.{suffix}") == pytest.approx(kbps(f"in.{suffix}"), rel=0.15)


@pytest.mark.parametrize("suffix", ["mp3", "ogg", "opus", "m4a"])
def test_bitrate_sets_it(render, suffix):
    render(write("in.wav", NOISE), "-o", f"out.{suffix}", "--bitrate", "112")
    assert kbps(f"out.{suffix}") == pytest.approx(112, rel=0.2)


@pytest.mark.parametrize(
    ("target", "status", "advice"), [("out.mp3", 1, "32 to 320"), ("out.flac", 2, "for lossy")]
)
def test_a_bit_rate_that_the_format_lacks_is_refused(render, target, status, advice):
    assert advice in render(write("in.wav"), "-o", target, "--bitrate", "999", status=status)
    assert files() == ["in.wav"]
