"""Our own .nam files, as JSON, and an LSTM in plain numpy."""

import json
from pathlib import Path

import numpy as np

from analogfx._models.nam.model import Model


def document(architecture, config, weights, rate_hz=48_000, **metadata):
    return {
        "version": "0.7.0",
        "architecture": architecture,
        "config": config,
        "weights": np.float32(weights).tolist(),
        "sample_rate": rate_hz,
        "metadata": metadata,
    }


def model_of(file):
    return Model(json.dumps(file).encode(), "amp.nam")


def linear(taps, bias=0, **more):
    return document("Linear", {"receptive_field": len(taps), "bias": True}, [*taps, bias], **more)


def container(bounds, models, **metadata):
    listed = [{"max_value": bound, "model": m} for bound, m in zip(bounds, models, strict=True)]
    return document("SlimmableContainer", {"submodels": listed}, [], **metadata)


def random_lstm(hidden, layers=1, seed=0, *, centred=False, **more):
    """A `centred` one puts out no DC in silence."""
    rng, weights = np.random.default_rng(seed), []
    for layer in range(layers):
        inputs = hidden if layer else 1
        from_below = rng.normal(0, 2 / inputs**0.5, (4 * hidden, inputs))
        from_itself = rng.normal(0, 0.5 / hidden**0.5, (4 * hidden, hidden))
        bias = rng.normal(0, 0.5, (4, hidden))
        bias[2] *= not centred
        weights += [np.hstack([from_below, from_itself]), bias, rng.normal(0, 0.3, 2 * hidden)]
    weights += [rng.normal(0, 1 / hidden**0.5, hidden), np.array([0 if centred else 0.1])]
    config = {"input_size": 1, "hidden_size": hidden, "num_layers": layers}
    return document("LSTM", config, np.concatenate([each.ravel() for each in weights]), **more)


def centred_wavenet(**more):
    """A small one with no biases, so that it puts out no DC in silence."""
    rng, dilations = np.random.default_rng(0), [1, 5, 70]
    array = {"input_size": 1, "condition_size": 1, "channels": 3, "dilations": dilations}
    array |= {"kernel_size": 2, "activation": "Tanh", "head_size": 1, "head_bias": False}
    layer = np.r_[np.full(18, 0.2), np.zeros(3), np.ones(3), np.full(9, 0.2), np.zeros(3)]
    spreads = np.r_[np.ones(3), np.tile(layer, len(dilations)), np.ones(3)]
    return document("WaveNet", {"layers": [array]}, [*rng.normal(0, spreads), 0.3], **more)


def play_lstm(file, dry):
    """In doubles, from the file's own h and c."""
    hidden, weights = file["config"]["hidden_size"], iter(file["weights"])

    def take(*shape):
        return np.fromiter(weights, float, np.prod(shape)).reshape(shape)

    def sigmoid(z):
        return 0.5 + 0.5 * np.tanh(z / 2)

    signal = np.asarray(dry, float)[:, None]
    for _ in range(file["config"]["num_layers"]):
        matrix, bias = take(4 * hidden, signal.shape[1] + hidden), take(4 * hidden)
        h, c, outputs = take(hidden), take(hidden), []
        for x in signal:
            i, f, g, o = (matrix @ np.concatenate([x, h]) + bias).reshape(4, hidden)
            c = sigmoid(f) * c + sigmoid(i) * np.tanh(g)
            h = sigmoid(o) * np.tanh(c)
            outputs.append(h)
        signal = np.array(outputs)
    return signal @ take(hidden) + take(1)


def save(file, name="amp.nam"):
    Path(name).write_text(json.dumps(file, indent=1))
    return name
