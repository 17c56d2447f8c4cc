"""What happens to the samples: alignment, dither and clipping."""

import re
from pathlib import Path

import numpy as np
import pytest

from analogfx import Chain, Fairchild, Flatline, Pultec
from tests.render.takes import RATE_HZ, read, tones, write


def test_the_output_is_that_of_chain_process_without_its_latency(render):
    dry = tones(40_000, channels=2)
    write("in.wav", dry, subtype="FLOAT")
    render("in.wav", "-o", "out.wav", chain="[flatline, pultec, fairchild]")
    chain = Chain([Flatline(), Pultec(), Fairchild()], RATE_HZ, 2)
    late = chain.process(np.pad(dry, ((0, chain.latency_frames), (0, 0))))
    np.testing.assert_array_equal(read("out.wav"), late[chain.latency_frames :])


@pytest.mark.parametrize("effect", ["pultec", "fairchild", "flatline"])
@pytest.mark.parametrize("frame", [0, 500, 999])
def test_an_impulse_stays_in_its_frame_even_the_last(render, effect, frame):
    dry = np.zeros(1000)
    dry[frame] = 0.01
    render(write("in.wav", dry, subtype="FLOAT"), "-o", "out.wav", chain=f"[{effect}]")
    wet = np.abs(read("out.wav"))
    assert wet.argmax() == frame
    assert wet.max() > 0.003


@pytest.mark.parametrize("level_steps", [0, 0.25, 0.5])
def test_dither_at_16_bits_keeps_levels_under_one_step_with_constant_noise(render, level_steps):
    write("in.wav", np.full(100_000, level_steps / 2**15), subtype="FLOAT")
    render("in.wav", "-o", "out.wav", "--subtype", "pcm_16")
    steps = read("out.wav") * 2**15
    assert steps.mean() == pytest.approx(level_steps, abs=0.01)
    assert steps.var() == pytest.approx(1 / 12 + 1 / 6, abs=0.01)  # rounding, and triangular noise


@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "PCM_32", "ULAW", "ALAW"])
def test_clipping_never_wraps_round(render, subtype):
    write("in.wav", 8 * tones(), subtype="FLOAT")
    assert "clipped" in render("in.wav", "-o", "out.wav", "--subtype", subtype)
    np.testing.assert_allclose(read("out.wav"), np.clip(8 * tones(), -1, 1), atol=0.03)


@pytest.mark.parametrize("chain", ["[gain]", "[{effect: pultec, id: my eq, output_db: 3}]"])
def test_the_advised_gain_just_avoids_the_clipping(render, chain):
    write("in.wav", 8 * tones(), subtype="FLOAT")
    advice = re.search(r"--set ([^,]+),", render("in.wav", "-o", "loud.flac", chain=chain))[1]
    assert "clipped" not in render("in.wav", "-o", "out.flac", "--set", advice, chain=chain)
    assert np.abs(read("out.flac")).max() > 10 ** (-0.11 / 20)


def test_a_float_output_keeps_peaks_over_full_scale(render):
    assert "clipped" not in render(write("in.wav", 8 * tones(), subtype="FLOAT"), "-o", "out.wav")
    assert read("out.wav").max() == pytest.approx(2)


def test_samples_that_are_not_numbers_are_silenced_and_counted(render):
    dry = tones()
    dry[[10, 17_000], 0] = np.nan, np.inf
    assert "2 NaN or infinite" in render(write("in.wav", dry, subtype="FLOAT"), "-o", "out.wav")
    np.testing.assert_array_equal(read("out.wav"), np.nan_to_num(dry, posinf=0))


def test_a_file_is_the_same_alone_and_in_a_batch(render):
    render(write("in/a.wav"), write("in/b.wav"), "-o", "out", "--jobs", 1, chain="[fairchild]")
    render("in/b.wav", "-o", "alone.wav", chain="[fairchild]")
    assert Path("alone.wav").read_bytes() == Path("out/b.wav").read_bytes()
