"""WaveNets in the usual shapes of NAM's trainer, with random weights."""

import json

import numpy as np

from analogfx._models.nam.model import Model

OCTAVES = [2**n for n in range(10)]
A2_RUN = [1, 3, 7, 17, 41, 101, 239]


def _a1(channels, first=OCTAVES[:7], second=OCTAVES[7:] + OCTAVES):
    both = {"condition_size": 1, "kernel_size": 3, "activation": "Tanh", "gated": False}
    half = channels // 2
    wide = {"input_size": 1, "channels": channels, "head_size": half, "head_bias": False}
    narrow = {"input_size": channels, "channels": half, "head_size": 1, "head_bias": True}
    return {"layers": [both | wide | {"dilations": first}, both | narrow | {"dilations": second}]}


def _a2(channels):
    array = {
        "input_size": 1,
        "condition_size": 1,
        "channels": channels,
        "dilations": [*A2_RUN, *A2_RUN, 1, 13, *A2_RUN],
        "kernel_sizes": [6] * 14 + [15] * 2 + [6] * 7,
        "activation": {"type": "LeakyReLU", "negative_slope": 0.01},
        "head": {"out_channels": 1, "kernel_size": 16, "bias": True},
    }
    return {"layers": [array]}


SHAPES = {
    "a1-standard": (_a1(16, OCTAVES, OCTAVES), 13_802),
    "a1-lite": (_a1(12), 6554),
    "a1-feather": (_a1(8), 3026),
    "a1-nano": (_a1(4), 842),
    "a2-full": (_a2(8), 12_146),
    "a2-lite": (_a2(3), 1871),
}
"""Each one's config, and how many weights a real file has."""


def wavenet_model(shape):
    config, count = SHAPES[shape]
    file = {
        "version": "0.7.0",
        "architecture": "WaveNet",
        "config": config,
        "weights": np.random.default_rng(0).normal(0, 0.1, count).tolist(),
        "metadata": {"loudness": -18},
    }
    return Model(json.dumps(file).encode(), f"{shape}.nam")
