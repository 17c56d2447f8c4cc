"""An LSTM plays as its equations do in plain numpy."""

from functools import cache

import numpy as np
import pytest

from analogfx import Chain, Nam
from tests.support.effects import bursts
from tests.support.nam import document, model_of, play_lstm, random_lstm
from tests.support.signals import difference_db, from_db

SETTLING_FRAMES = 300
"""Our random networks forget their start in far fewer."""


def raw(file, dry, rate_hz=48_000):
    effect = Nam(model=model_of(file), levels="raw", dc_filter=False)
    return Chain([effect], rate_hz, 1).process(dry)


@cache
def case(hidden, layers, level_db=0, centred=False):
    file = random_lstm(hidden, layers, centred=centred)
    dry = np.float32(from_db(level_db) * bursts(0.01, channels=1)[:, 0])
    return file, dry, play_lstm(file, np.r_[np.zeros(SETTLING_FRAMES), dry])[SETTLING_FRAMES:]


@pytest.mark.parametrize("portable", ["0", "1"])
@pytest.mark.parametrize(
    ("hidden", "layers"), [(1, 1), (1, 3), (3, 2), (8, 1), (12, 2), (16, 1), (17, 4), (40, 1)]
)
def test_any_size_and_depth_is_within_110_db_of_numpy(hidden, layers, portable, monkeypatch):
    monkeypatch.setenv("ANALOGFX_PORTABLE", portable)
    file, dry, expected = case(hidden, layers)
    assert difference_db(raw(file, dry), expected) < -110


@pytest.mark.parametrize("level_db", [-100, 60])
def test_the_curves_hold_for_a_whisper_and_far_over_full_scale(level_db):
    file, dry, expected = case(16, 1, level_db, centred=True)
    assert difference_db(raw(file, dry), expected) < -100


def test_it_starts_from_the_file_s_state_after_half_a_second_of_silence():
    """One unit with no input, whose c falls from 2 by the factor sigmoid(8) in each sample."""
    config = {"input_size": 1, "hidden_size": 1, "num_layers": 1}
    weights = [*np.zeros(8), 0, 8, 0, 30, 0, 2, 1, 0]
    wet = raw(document("LSTM", config, weights, 8000), np.zeros(100), 8000)
    expected = np.tanh(2 / (1 + np.exp(-8)) ** (4001 + np.arange(100)))
    np.testing.assert_allclose(wet, expected, rtol=1e-3)
