"""`-o -` gives a WAV that other programs read to its end."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.render.takes import files, read, tones, write
from tests.support.command import command

RENDER = [sys.executable, "-m", "analogfx", "render", "p.yaml", "in.wav", "-o", "-"]


@pytest.fixture(autouse=True)
def _preset(_in_a_new_folder):
    Path("p.yaml").write_text("chain: [gain]")


@pytest.mark.linux
@pytest.mark.parametrize("reader", ["ffmpeg -v error -i - -f f32le -", "sox -t wav - -t f32 -"])
@pytest.mark.parametrize(("subtype", "channels"), [("PCM_24", 1), ("FLOAT", 2), ("PCM_24", 6)])
def test_ffmpeg_and_sox_read_every_sample(reader, subtype, channels):
    source = write("in.wav", tones(20_001, channels), subtype=subtype)
    wav = command("render", "p.yaml", source, "-o", "-").stdout_bytes
    samples = np.frombuffer(subprocess.check_output(reader.split(), input=wav), np.float32)
    np.testing.assert_allclose(samples.reshape(-1, channels), read(source), atol=2**-23)
    assert files() == ["in.wav", "p.yaml"]


@pytest.mark.linux
def test_a_terminal_is_refused():
    write("in.wav")
    ends = os.openpty()
    result = subprocess.run(RENDER, stdout=ends[1], stderr=subprocess.PIPE, timeout=60, check=False)
    for end in ends:
        os.close(end)
    assert result.returncode == 2
    assert b"Pipe it" in result.stderr


def test_a_closed_pipe_ends_the_render_quietly():
    write("in.wav", tones(500_000))
    with subprocess.Popen(RENDER, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.read(4) == b"RIFF"
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 1
