"""WaveNet, ConvNet and Linear play as their equations do in plain numpy."""

from functools import cache, partial

import numpy as np
import pytest

from analogfx import Chain, Nam
from analogfx._models.nam import wavenet as plans
from benchmarks.wavenet import SHAPES
from tests.nam.wavenet_configs import FEATURES, array, convnet, sliceable, wavenet
from tests.support.nam import document, model_of
from tests.support.signals import difference_db
from tests.support.wavenet import CURVES, activate, random_model

CONFIGS = FEATURES | {name: ("WaveNet", config) for name, (config, _) in SHAPES.items()}
NOISE = np.random.default_rng(1).uniform(-1, 1, 2600).astype(np.float32)
"""Long enough to go twice round the longest history of a usual shape."""


@pytest.fixture(params=["best", "portable"])
def either_build(request, monkeypatch):
    monkeypatch.setenv("ANALOGFX_PORTABLE", str(int(request.param == "portable")))


def chain_of(file, **settings):
    return Chain([Nam(model=model_of(file), levels="raw", dc_filter=False, **settings)], 48_000, 1)


def with_loudness(file):
    """So that no time goes in measuring it."""
    return file | {"metadata": {"loudness": -18}}


@cache
def case(name):
    dry = NOISE if name in SHAPES else NOISE[:700]
    file, (expected,) = random_model(*CONFIGS[name], dry)
    return with_loudness(file), dry, expected


@pytest.mark.usefixtures("either_build")
@pytest.mark.parametrize("name", CONFIGS)
def test_it_is_within_105_db_of_numpy_from_the_first_frame(name):
    file, dry, expected = case(name)
    assert difference_db(chain_of(file).process(dry), expected) < -105


@pytest.mark.parametrize("name", SHAPES)
def test_the_fast_path_agrees_with_the_general_one(name, monkeypatch):
    file, dry, _ = case(name)
    fast = chain_of(file).process(dry)
    monkeypatch.setattr(plans, "make_plan", partial(plans.make_plan, fast=False))
    general = chain_of(file | {"note": "another file, so nothing is shared"}).process(dry)
    assert not np.array_equal(fast, general)  # they add in different orders
    assert difference_db(fast, general) < -110


@pytest.mark.usefixtures("either_build")
@pytest.mark.parametrize(
    "name", ["a1-lite", "a2-full", "a2-lite", "everything", "full rings", "linear"]
)
def test_the_cutting_of_blocks_changes_no_bit(name):
    file, dry, _ = case(name)
    cuts = np.cumsum([1, 3, 32, 7, 64, 17, 131] * 10)
    chain = chain_of(file)
    pieces = [chain.process(piece) for piece in np.split(dry, cuts[cuts < len(dry)])]
    assert np.array_equal(np.concatenate(pieces), chain_of(file).process(dry))


@pytest.mark.usefixtures("either_build")
@pytest.mark.parametrize(
    "activation",
    [
        *CURVES,
        {"type": "PReLU", "negative_slope": -0.3},
        {"type": "LeakyHardtanh", "min_val": 0.2, "max_val": 3, "min_slope": 0.5, "max_slope": 2},
    ],
    ids=str,
)
def test_each_activation_has_its_shape(activation):
    config = convnet(channels=1, dilations=[1], batchnorm=False, activation=activation)
    file = with_loudness(document(*config, [0, 16, 0, 1, 0]))
    dry = np.linspace(-1, 1, 2001, dtype=np.float32) ** 3
    (expected,) = activate(activation, 16 * dry[None].astype(float))
    assert chain_of(file).process(dry) == pytest.approx(expected, rel=5e-7, abs=2e-6)


@pytest.mark.usefixtures("either_build")
def test_tanh_is_within_half_a_part_in_a_million_at_any_level():
    config = convnet(channels=1, dilations=[1], batchnorm=False)
    dry = np.geomspace(1e-9, 1, 20_000, dtype=np.float32)
    wet = chain_of(with_loudness(document(*config, [0, 64, 0, 1, 0]))).process(dry)
    assert np.abs(wet / np.tanh(64 * dry.astype(float)) - 1).max() < 5e-7


@pytest.mark.parametrize(
    ("size", "kept"), [(0, (2, 1)), (0.3, (2, 2)), (0.5, (3, 3)), (0.7, (8, 3)), (1, (8, 4))]
)
def test_size_keeps_the_first_channels_of_a_sliceable_wavenet(size, kept):
    first = array(8, bottleneck=6, head_size=4, slimmable=sliceable(2, 3, 8))
    config = wavenet(first, array(4, input_size=8, slimmable=sliceable()))
    file, (expected,) = random_model(*config, NOISE[:400], kept)
    wet = chain_of(with_loudness(file), size=size).process(NOISE[:400])
    assert difference_db(wet, expected) < -105
