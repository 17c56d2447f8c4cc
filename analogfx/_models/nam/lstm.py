"""An LSTM's weights, as csrc/effects/nam/lstm/lstm.h reads them."""

import math
import struct

import numpy as np

from .wavenet.fields import Fields
from .wavenet.weights import MAX_WEIGHTS, Floats, Weights

MAX_LAYERS = 64
TILE_UNITS = 8

TO_EXPONENTS = np.array([-1, -1, 2, -1]) * math.log2(math.e)
"""For the gates i, f, g and o: sigmoid is made of e^-z, and tanh of e^2z."""

_HEADER = struct.Struct("=3if16x")


def pack_lstm(model: Fields) -> bytes:
    """Raises a ValueError that names the key."""
    config = model["config"]
    for key in ("input_size", "in_channels", "out_channels"):
        config[key].must_be(1, "as a model plays one channel")
    hidden, layers = config["hidden_size"].count(), config["num_layers"].count(MAX_LAYERS)
    if 4 * hidden * hidden * (2 * layers - 1) > MAX_WEIGHTS:
        config.refuse(f"is too large: it needs over {MAX_WEIGHTS:,} weights.")
    size, width = hidden + hidden % 2, hidden + -hidden % TILE_UNITS

    weights = Weights(model["weights"])
    starts, tiles = [], []
    for layer in range(layers):
        inputs = hidden if layer else 1
        matrix = weights.take(4 * hidden * (inputs + hidden)).reshape(4, hidden, -1)
        bias = weights.take(4 * hidden).reshape(4, hidden, 1)
        from_below = _padded(matrix[..., :inputs], size if layer else 1)
        from_itself = _padded(matrix[..., inputs:], size)
        tiles.append(_tiled(np.concatenate([bias, from_below, from_itself], axis=-1), width))
        h, c = weights.take(2 * hidden).reshape(2, hidden)
        starts += [_padded(c, width), _padded(h, width)]
    output, (output_bias,) = _padded(weights.take(hidden), width), weights.take(1)
    weights.finish()
    numbers = np.concatenate([*starts, output, *tiles]).astype(np.float32)
    return _HEADER.pack(layers, size, width, output_bias) + numbers.tobytes()


def _padded(array: Floats, length: int) -> Floats:
    """With zeros at the end of its last axis."""
    return np.pad(array, [(0, 0)] * (array.ndim - 1) + [(0, length - array.shape[-1])])


def _tiled(gates: Floats, width: int) -> Floats:
    """From [gate][unit][row] to [tile][row][gate][unit]."""
    rows = _padded(gates.transpose(2, 0, 1) * TO_EXPONENTS[:, None], width)
    return rows.reshape(len(rows), 4, -1, TILE_UNITS).transpose(2, 0, 1, 3).ravel()
