"""A NAM model of one LSTM layer. Its weights are random, which changes nothing in its cost."""

import json

import numpy as np

from analogfx._models.nam.model import Model


def lstm_model(hidden):
    count = 4 * hidden * (hidden + 2) + 3 * hidden + 1
    file = {
        "version": "0.5.4",
        "architecture": "LSTM",
        "config": {"input_size": 1, "hidden_size": hidden, "num_layers": 1},
        "weights": np.random.default_rng(0).normal(0, 0.3, count).tolist(),
    }
    return Model(json.dumps(file).encode())
