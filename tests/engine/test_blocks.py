"""The samples depend on the audio and the settings, and on nothing else."""

import numpy as np
import pytest

from analogfx import Chain, Fairchild
from tests.support.effects import EVERY_KIND, PEDALS, WORKING, bursts, by_id
from tests.support.signals import difference_db


def in_blocks(chain, audio, sizes):
    cuts = np.cumsum(np.resize(sizes, len(audio)))
    return np.concatenate([chain.process(b) for b in np.split(audio, cuts[cuts < len(audio)])])


@pytest.mark.parametrize("sizes", [[1], [32], [7, 0, 1, 100, 33], [1023]], ids=str)
@pytest.mark.parametrize("channels", [1, 2, 5])
@pytest.mark.parametrize("effect", [*WORKING, *PEDALS], ids=by_id)
def test_any_split_into_blocks_gives_identical_samples(effect, channels, sizes):
    audio = bursts(0.15, channels=channels)
    whole = Chain([effect], 48_000, channels).process(audio)
    assert difference_db(whole, audio) > -40
    np.testing.assert_array_equal(in_blocks(Chain([effect], 48_000, channels), audio, sizes), whole)


@pytest.mark.parametrize("sizes", [[1], [7, 1, 100, 33]], ids=str)
def test_glides_and_crossfades_count_samples_not_blocks(sizes):
    audio = bursts(0.2, 44_100)

    def play(sizes):
        chain = Chain(WORKING, 44_100)
        before = in_blocks(chain, audio[:1001], sizes)
        chain.set("pultec.low_boost", 1)
        chain.set("pultec.high_freq_hz", 3000)
        chain.set("fairchild.threshold", 2)
        chain.set("fairchild.mode", "mid_side")
        chain.set("flatline.attack_uf", 20)
        chain.set("highpass.bypass", True)
        return np.concatenate([before, in_blocks(chain, audio[1001:], sizes)])

    np.testing.assert_array_equal(play(sizes), play([len(audio)]))


def test_reset_gives_the_samples_of_a_new_chain():
    chain, audio = Chain(WORKING), bursts(0.1)
    first = chain.process(audio)
    chain.reset()
    np.testing.assert_array_equal(chain.process(audio), first)


@pytest.mark.parametrize("channels", [2, 3, 8])
@pytest.mark.parametrize(
    # Loudness adds up over the channels, so a leveler turns twins further down.
    # A reverb makes left and right unlike.
    "effect",
    [effect for effect in (*WORKING, *PEDALS) if effect.id not in ("leveler", "reverb")],
    ids=by_id,
)
def test_equal_channels_each_come_out_as_mono_does(effect, channels):
    mono = bursts(0.15, channels=1)
    expected = np.tile(Chain([effect], 48_000, 1).process(mono), channels)
    wet = Chain([effect], 48_000, channels).process(np.tile(mono, channels))
    assert difference_db(wet, expected) < -100


@pytest.mark.parametrize("effect", [*EVERY_KIND, Fairchild(id="side", mode="mid_side")], ids=by_id)
def test_the_portable_build_agrees_within_90_db(effect, monkeypatch):
    audio = bursts(0.3)
    monkeypatch.setenv("ANALOGFX_PORTABLE", "0")
    best = Chain([effect]).process(audio)
    monkeypatch.setenv("ANALOGFX_PORTABLE", "1")
    assert difference_db(Chain([effect]).process(audio), best) < -90
