"""The Python interface."""

import copy
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

from analogfx import Chain, Fairchild, Flatline, Gain, PresetError, Pultec
from tests.support.effects import WORKING, bursts


@pytest.mark.parametrize(("shape", "channels"), [((9,), 1), ((9, 1), 1), ((9, 2), 2), ((0, 2), 2)])
@pytest.mark.parametrize("dtype", ["f2", "f4", "f8", ">f4"])
def test_floats_of_any_kind_come_back_as_float32_of_the_same_shape(shape, channels, dtype):
    wet = Chain([Gain(gain_db=20)], 48_000, channels).process(np.full(shape, 0.25, dtype))
    assert (wet.dtype, wet.shape) == (np.float32, shape)
    np.testing.assert_allclose(wet, 2.5, rtol=1e-6)  # over full scale, and not clipped


def test_strided_and_read_only_arrays_are_read_as_their_values():
    audio = bursts(0.05, channels=4)
    view = audio[::-2, ::2]
    view.flags.writeable = False
    expected = Chain(WORKING).process(view.copy())
    np.testing.assert_array_equal(Chain(WORKING).process(view), expected)
    np.testing.assert_array_equal(Chain(WORKING).process(np.asfortranarray(view)), expected)
    np.testing.assert_array_equal(audio, bursts(0.05, channels=4))


@pytest.mark.parametrize("dtype", [np.int16, np.uint8, np.int32, bool, complex])
def test_integers_are_refused_with_advice(dtype):
    with pytest.raises(TypeError, match="32768"):
        Chain([Gain()]).process(np.ones((9, 2), dtype))


def test_a_transposed_array_is_told_the_expected_shape():
    with pytest.raises(ValueError, match=r"\(frames, 2\), not \(2, 100\)\. Transpose"):
        Chain([Gain()]).process(np.zeros((2, 100)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sample_rate": 7999}, "8000 to 384000"),
        ({"sample_rate": float("nan")}, "8000 to 384000"),
        ({"channels": 0}, "1 to 8"),
        ({"channels": 1.5}, "1 to 8"),
    ],
)
def test_impossible_rates_and_channels_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        Chain([], **arguments)


@pytest.mark.parametrize(
    ("target", "value", "message"),
    [
        ("pultec.low_bost", 5, 'Did you mean "low_boost"'),
        ("pultek.low_boost", 5, 'Did you mean "pultec"'),
        ("pultec.low_boost", 11, "from 0 to 10"),
        ("pultec.low_boost", float("nan"), "from 0 to 10"),
        ("pultec.low_freq_hz", 80, "20, 30, 60, 100"),
        ("pultec.oversample", 1, "new Chain"),
    ],
)
def test_a_bad_change_is_refused_and_changes_nothing(target, value, message):
    chain = Chain([Pultec()])
    with pytest.raises(PresetError, match=message):
        chain.set(target, value)
    assert chain.effects == (Pultec(),)


def test_two_effects_cannot_be_given_one_id():
    with pytest.raises(PresetError, match="id"):
        Chain([Gain(id="trim"), Gain(id="Trim")])


def test_gain_reduction_is_listed_by_id_for_the_effects_that_have_it():
    chain = Chain([Flatline(id="opto", sustain=9), Pultec(), Fairchild(threshold=0)])
    chain.process(bursts(0.3))
    assert list(chain.gain_reduction_db) == ["opto", "fairchild"]
    assert chain.gain_reduction_db["opto"] > 6


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda c: pickle.loads(pickle.dumps(c))]
)
def test_a_copy_plays_on_from_where_the_chain_was(clone):
    chain, audio = Chain(WORKING), bursts(0.1)
    chain.set("pultec.low_boost", 0)
    chain.process(audio[:500])
    twin = clone(chain)
    np.testing.assert_array_equal(twin.process(audio), chain.process(audio))


def test_a_state_from_another_build_is_left_out():
    chain, audio = Chain(WORKING), bursts(0.1)
    chain.__setstate__(("another build", [b"?"] * len(WORKING)))
    np.testing.assert_array_equal(chain.process(audio), Chain(WORKING).process(audio))


def test_a_chain_works_in_a_process_pool():
    audio = bursts(0.1)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        wet = pool.submit(Chain(WORKING).process, audio).result(timeout=120)
    np.testing.assert_array_equal(wet, Chain(WORKING).process(audio))


def test_threads_that_share_a_chain_take_turns():
    block, alone, shared = bursts(0.05), Chain(WORKING), Chain(WORKING)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(shared.process, [block] * 24))
    assert sorted(map(bytes, results)) == sorted(bytes(alone.process(block)) for _ in range(24))
