"""The convolver, against scipy's convolution in doubles."""

import numpy as np
import pytest
from scipy.signal import fftconvolve

from analogfx import Chain, Delay, Ir
from analogfx._chain import Processor
from analogfx._host.engine import Engine
from analogfx._models.response.model import ImpulseResponse
from tests.support.effects import booth
from tests.support.engine import MONO, drive
from tests.support.signals import difference_db, noise, stereo

RATE_HZ = 48_000
LONGEST = pytest.param(20 * RATE_HZ, marks=pytest.mark.slow)


def raw_chain(response, channels=1, output_channels=None):
    return Chain([Ir(file=response, normalize=False)], RATE_HZ, channels, output_channels)


def convolved(audio, taps):
    return fftconvolve(audio, taps.astype(float))[: len(audio)]


def through_pair(left, right, response):
    taps = response.samples.T
    if len(taps) < 4:
        return stereo(convolved(left, taps[0]), convolved(right, taps[-1]))
    return stereo(*(convolved(left, taps[k]) + convolved(right, taps[2 + k]) for k in (0, 1)))


# Each side of the lengths at which a partition or a stage is added, and the longest.
@pytest.mark.parametrize(
    "frames", [1, 64, 65, 128, 129, 2048, 3584, 3585, 28_672, 28_673, 96_000, LONGEST]
)
@pytest.mark.parametrize("portable", ["0", "1"])
def test_any_length_is_within_120_db_of_a_direct_convolution(frames, portable, monkeypatch):
    monkeypatch.setenv("ANALOGFX_PORTABLE", portable)
    taps, dry = noise(-40, frames, seed=1).astype(np.float32), noise(-6, frames + 20_000)
    chain = raw_chain(ImpulseResponse.of(taps, RATE_HZ))
    assert chain.latency_frames == 0
    assert difference_db(chain.process(dry), convolved(dry, taps)) < -120


@pytest.mark.parametrize("paths", [1, 2, 4])
@pytest.mark.parametrize("channels", [1, 2, 7])
def test_channels_go_in_pairs_and_one_alone_gets_a_pair_mixed_down(paths, channels):
    response, dry = booth(paths, 30_000), noise(-6, (36_000, channels))
    pairs = [through_pair(*dry.T[k : k + 2], response) for k in range(0, channels - 1, 2)]
    if channels % 2:
        pairs.append(through_pair(dry[:, -1], dry[:, -1], response).mean(axis=1, keepdims=True))
    assert difference_db(raw_chain(response, channels).process(dry), np.hstack(pairs)) < -120


@pytest.mark.parametrize("paths", [1, 2, 4])
def test_a_mono_chain_with_two_outputs_feeds_both_sides_of_the_response(paths):
    response, dry = booth(paths), noise(-6, 6000)
    wet = raw_chain(response, 1, 2).process(dry)
    assert difference_db(wet, through_pair(dry, dry, response)) < -120


@pytest.mark.parametrize("block_frames", [1, 7, 32, 100, 4097])
def test_the_block_size_changes_no_bit(block_frames):
    response, dry = booth(4, 30_000), noise(-6, (13_000, 2))
    chain = raw_chain(response, 2)
    blocks = [chain.process(dry[at : at + block_frames]) for at in range(0, len(dry), block_frames)]
    np.testing.assert_array_equal(np.concatenate(blocks), raw_chain(response, 2).process(dry))


@pytest.mark.parametrize("frames", [1, 2, 2048, 4001])
def test_the_tail_ends_with_the_last_sample_that_is_not_silent(frames):
    response = ImpulseResponse.of(np.pad(np.ones(frames), (0, 500)), RATE_HZ)
    assert raw_chain(response).tail_frames == frames - 1


@pytest.mark.parametrize("moment", [5000, 5130, 5290, 5500])  # at four points in a stage's round
def test_a_cabinet_plays_on_unchanged_when_an_edit_makes_its_input_stereo(moment):
    cabinet, dry = Ir(file=booth(1)), noise(-20, 10_000)
    old = Processor([cabinet], RATE_HZ, 1, 2)
    new = Processor([Delay(mix=0), cabinet], RATE_HZ, 1, 2)
    expected = drive(Engine(Processor([cabinet], RATE_HZ, 1, 2), MONO), dry)
    engine = Engine(old, MONO)
    drive(engine, dry[:moment])
    new.descend_from(old)
    engine.replace(new)
    assert difference_db(drive(engine, dry[moment:]), expected[moment:]) < -100
