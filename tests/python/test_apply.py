"""`analogfx.apply`."""

import subprocess
import sys

import numpy as np
import pytest

from analogfx import Chain, Gain, Limiter, PresetError, apply
from tests.support.effects import bursts


@pytest.mark.parametrize("frames", [20, 4800])
def test_a_limiter_with_nothing_to_limit_gives_the_input_back_on_time(frames):
    quiet = 0.1 * bursts(0.1)[:frames]
    assert Chain([Limiter()]).latency_frames > 20
    np.testing.assert_allclose(apply([Limiter()], quiet, 48_000), quiet, atol=1e-6)


@pytest.mark.parametrize("shape", [(0,), (99,), (99, 1), (1, 99), (8, 9), (0, 2), (2, 0), (1, 1)])
def test_the_shape_that_goes_in_comes_out(shape):
    wet = apply(Gain(gain_db=20), np.full(shape, 0.25), 48_000)
    assert (wet.dtype, wet.shape) == (np.float32, shape)
    np.testing.assert_allclose(wet, 2.5, rtol=1e-6)


def test_a_preset_sounds_the_same_in_either_layout():
    audio = bursts(0.05)
    last = apply("vocal", audio, 48_000)
    assert not np.allclose(last, audio, atol=0.01)
    np.testing.assert_array_equal(apply("vocal", audio.T, 48_000), last.T)


def test_an_ambiguous_shape_must_be_stated():
    audio, effects = np.array([[0.9, 0.9], [0.0, 0.0]]), [Limiter(ceiling_db=-12)]
    with pytest.raises(ValueError, match="channels_first"):
        apply(effects, audio, 48_000)
    first = apply(effects, audio, 48_000, channels_first=True)
    assert first[0].all() and not first[1].any()
    np.testing.assert_array_equal(apply(effects, audio.T, 48_000, channels_first=False), first.T)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([], np.ones((2, 2), np.int16), 48_000), TypeError, "32768"),
        (([], np.ones((2, 2, 99)), 48_000), ValueError, r"not \(2, 2, 99\)"),
        (([], np.ones((9, 99)), 48_000), ValueError, "1 to 8 channels, not 9"),
        (([], np.ones(99), 48), ValueError, "8000 to 384000"),
        (([Gain], np.ones(99), 48_000), TypeError, "takes effects"),
        (("vocl", np.ones(99), 48_000), PresetError, 'Did you mean "vocal"'),
    ],
)
def test_bad_input_is_refused_with_advice(arguments, error, message):
    with pytest.raises(error, match=message):
        apply(*arguments)


def test_samples_that_are_not_numbers_are_silence():
    assert not apply([Gain()], [np.nan, np.inf, 1e300], 48_000).any()


def test_importing_the_package_loads_no_numpy():
    program = "import analogfx, sys; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
