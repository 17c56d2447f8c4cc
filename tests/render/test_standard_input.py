"""`-` as the input."""

import os
import subprocess
import sys
from concurrent.futures import CancelledError
from pathlib import Path
from threading import Event

import numpy as np
import pytest

from analogfx._files import AudioFileError, AudioReader

from .takes import ffmpeg, read, tones, write


@pytest.fixture
def piped(monkeypatch):
    def piped(data):
        Path("stream").write_bytes(data)
        with Path("stream").open() as stream:
            monkeypatch.setattr(sys, "stdin", stream)
            with AudioReader("-", pipe_until=Event()) as reader:
                assert reader.damage is None
                return np.concatenate(list(reader.blocks()))

    return piped


@pytest.mark.linux
@pytest.mark.parametrize("codec", ["pcm_s16le", "pcm_s24le", "pcm_f32le"])
def test_ffmpeg_s_stream_is_read(codec, piped):
    source = write("in.wav", tones(20_001, 2))
    assert np.array_equal(piped(ffmpeg("-i", source, "-c", codec, "-f", "wav", "-")), read(source))


@pytest.mark.linux
@pytest.mark.parametrize("bits", ["16", "24"])
def test_sox_s_stream_is_read(bits, piped):
    source = write("in.wav", tones(20_001))
    stream = subprocess.check_output(
        ["sox", "-V1", source, "-b", bits, "-t", "wav", "-", "trim", "0"]
    )
    assert np.array_equal(piped(stream), read(source))


def test_the_wait_for_an_idle_pipe_can_be_stopped(monkeypatch):
    ours, theirs = os.pipe()
    stop = Event()
    stop.set()
    with os.fdopen(ours) as pipe, os.fdopen(theirs, "wb"):
        monkeypatch.setattr(sys, "stdin", pipe)
        with pytest.raises(CancelledError):
            AudioReader("-", pipe_until=stop)


def test_joined_wavs_are_read_without_their_tags(piped):
    data = write("in.wav").read_bytes() + b"TAG" + bytes(125)
    assert np.array_equal(piped(data * 2), np.tile(read("in.wav"), (2, 1)))


@pytest.mark.parametrize(("data", "said"), [(b"", "empty"), (b"OggS\0" * 9, "This is Ogg")])
def test_anything_else_is_refused_by_name(data, said, piped):
    with pytest.raises(AudioFileError, match=said):
        piped(data)


@pytest.mark.linux
@pytest.mark.slow
def test_a_real_pipe_is_brought_to_a_loudness():
    Path("flat.yaml").write_text("chain: [gain]")
    stream = ffmpeg("-f", "lavfi", "-i", "sine=997:d=1:r=48000", "-f", "wav", "-")
    command = [sys.executable, "-m", "analogfx", "render", "flat.yaml", "-", "-o", "out.wav"]
    subprocess.run([*command, "--loudness", "-16"], input=stream, check=True)
    # BS.1770: a full-scale sine of 997 Hz in one channel reads -3.01 LUFS.
    assert 20 * np.log10(read("out.wav").max()) == pytest.approx(-16 + 3.01, abs=0.2)


@pytest.mark.parametrize("arguments", [("-", "-o", "wet/"), ("-", "in.wav", "-o", "wet/")])
def test_a_pipe_cannot_go_into_a_folder(arguments, render):
    assert "standard input" in render(*arguments, status=2).lower()
