"""A convolutional network that is damaged or too large is refused, with the key at fault."""

import tracemalloc
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analogfx import Chain, Nam, PresetError
from analogfx._models.nam.wavenet import make_plan
from tests.nam.test_files import changed, places_in
from tests.nam.wavenet_configs import EVERYTHING, array, conditioned, convnet, sliceable, wavenet
from tests.support.nam import model_of
from tests.support.wavenet import FILMS, random_model


def nested(depth):
    inner = {"architecture": "WaveNet", "config": wavenet(array())[1], "weights": []}
    for _ in range(depth):
        inner = inner | {"config": inner["config"] | {"condition_dsp": inner}}
    return "WaveNet", inner["config"]


@pytest.mark.parametrize(
    ("config", "message"),
    [
        (wavenet(), r"config.layers should be a list of 1 to 512"),
        (wavenet(array(0)), r"layers\[0\].channels should be a whole number from 1 to 512, not 0"),
        (wavenet(array(dilations=[1, -2])), r"dilations\[1\] should be a whole number"),
        (wavenet(array(activation="Than")), r'activation cannot be .Than.. Did you mean "Tanh"'),
        (wavenet(array(activation=["Tanh"])), r"activation has 1 items for 3 layers"),
        (wavenet(array(kernel_sizes=[2] * 3, kernel_size=2)), r"both kernel_size and kernel_sizes"),
        (wavenet(array(groups_input=3)), r"groups_input should be a divisor of both 4 and 4"),
        (wavenet(array(condition_size=2)), r"condition_size should be 1"),
        (wavenet(array(bottleneck=2, layer1x1={"active": False})), r"bottleneck should be 4"),
        (wavenet(array(), array(input_size=4)), r"layers\[1\] sums 4 channels .* is handed 1"),
        (wavenet(array(), in_channels=2), r"in_channels should be 1"),
        (wavenet(array(slimmable=sliceable(1, 3))), r"allowed_channels should be a rising list"),
        (conditioned(("GRU", {}), array()), r"condition_dsp.architecture cannot be 'GRU'"),
        (nested(5), r"nested more than 4 deep"),
        (wavenet(array()), r"weights has 0 numbers, but the config needs 238"),
    ],
)
def test_a_wrong_config_is_refused_by_its_key(config, message):
    with pytest.raises(ValueError, match=message):
        make_plan(*config, [])


@pytest.mark.parametrize(
    "weights", [None, [1, "2"], [[1, 2]], [1, np.nan], [1, 10**400], [1, 2, 3]]
)
def test_weights_must_be_the_right_count_of_finite_numbers(weights):
    with pytest.raises(ValueError, match=r"^weights "):
        make_plan("Linear", {"receptive_field": 2, "bias": False}, weights)


def test_a_model_with_two_outputs_is_refused():
    file, _ = random_model(*wavenet(array(head_size=2)), [])
    with pytest.raises(PresetError, match="has 2 outputs"):
        model_of(file)


@pytest.mark.parametrize(
    "config",
    [
        wavenet(array(512, kernel_size=2**20)),
        wavenet(array(512, groups_input=512, dilations=[1] * 512)),
        wavenet(array(1, dilations=[1] * 512, **dict.fromkeys(FILMS, True))),
        convnet(channels=512, dilations=[1] * 512),
        ("Linear", {"receptive_field": 2**20, "bias": False}),
    ],
)
def test_an_oversized_config_is_refused_within_a_few_megabytes(config):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="too large"):
            make_plan(*config, [])
        assert tracemalloc.get_traced_memory()[1] < 40e6
    finally:
        tracemalloc.stop()


def test_a_small_file_cannot_ask_for_a_huge_history():
    config = convnet(channels=64, dilations=[1, 2**20], batchnorm=False)
    with pytest.raises(ValueError, match="needs 256 MB for each channel"):
        make_plan(*config, [0] * 8513)


FILES = [random_model(*config, [])[0] for config in (EVERYTHING, convnet(), wavenet(array()))]
PLACES = [(file, ("config", *keys)) for file in FILES for keys in places_in(file["config"])]
ODD_VALUES = [None, True, False, -1, 0, 1, 2, 3, 999, 2**31, 0.5, 1e300, "", "gated", [], [1], {}]


@settings(max_examples=60, deadline=None)
@given(st.integers(0, len(PLACES) - 1), st.sampled_from(ODD_VALUES), st.sampled_from([0, 1]))
def test_any_value_in_any_place_is_played_or_refused(place, value, size):
    file = changed(*PLACES[place], value) | {"metadata": {"loudness": -18}}
    with suppress(PresetError):
        chain = Chain([Nam(model=model_of(file), size=size)], 48_000, 1)
        assert np.isfinite(chain.process(np.ones(200, np.float32))).all()
