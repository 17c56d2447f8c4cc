"""NAM's convolutional networks in plain numpy, in doubles, with weights drawn as they are needed.

Every signal is [channel, frame], and has held its first value for ever.
"""

import numpy as np

from tests.support.nam import document

FILMS = (
    "conv_pre_film",
    "conv_post_film",
    "input_mixin_pre_film",
    "input_mixin_post_film",
    "activation_pre_film",
    "activation_post_film",
    "layer1x1_post_film",
    "head1x1_post_film",
)


def sigmoid(x):
    return np.exp(-np.logaddexp(0, -x))


def fasttanh(x):
    p, q, r = 2.45550750702956, 0.893229853513558, 0.821226666969744
    s, u, a = 2.44506634652299, 0.814642734961073, abs(x)
    return x * (p + p * a + (q + r * a) * x**2) / (s + (s + x**2) * a * (1 + u * a))


def leaky(x, negative_slope=0.01, negative_slopes=None):
    return np.where(x > 0, x, x * np.reshape(negative_slopes or negative_slope, (-1, 1)))


def leaky_hardtanh(x, min_val=-1, max_val=1, min_slope=0.01, max_slope=0.01):
    below, above = min_val + min_slope * (x - min_val), max_val + max_slope * (x - max_val)
    return np.select([x < min_val, x > max_val], [below, above], x)


CURVES = {
    "Tanh": np.tanh,
    "Sigmoid": sigmoid,
    "ReLU": lambda x: np.maximum(x, 0),
    "LeakyReLU": leaky,
    "PReLU": leaky,
    "Hardtanh": lambda x: np.clip(x, -1, 1),
    "LeakyHardtanh": leaky_hardtanh,
    "LeakyHardTanh": leaky_hardtanh,
    "SiLU": lambda x: x * sigmoid(x),
    "Hardswish": lambda x: x * np.clip(x + 3, 0, 6) / 6,
    "Softsign": lambda x: x / (1 + abs(x)),
    "Fasttanh": fasttanh,
}


def activate(activation, x):
    settings = dict(activation) if isinstance(activation, dict) else {"type": activation}
    return CURVES[settings.pop("type")](x, **settings)


def delayed(x, frames):
    return x[:, np.maximum(np.arange(x.shape[1]) - frames, 0)]


class Draw:
    """Random weights, kept in the order in which they were asked for."""

    def __init__(self, seed):
        self.rng, self.weights = np.random.default_rng(seed), []

    def take(self, shape, spread, mean=0):
        values = np.float32(self.rng.normal(mean, spread, shape))
        self.weights += values.ravel().tolist()
        return values.astype(float)

    def conv(self, inputs, outputs, taps=1, dilation=1, groups=1, bias=True):
        """A function of a signal. One that is sliced meets only the first columns and rows."""
        w = self.take((outputs, inputs // groups, taps), 0.7 * (inputs // groups * taps) ** -0.5)
        b = self.take((outputs, 1), 0.2) if bias else np.zeros((outputs, 1))

        def apply(x, rows=None):
            width = len(x) // groups
            parts = list(zip(np.split(w[:, :width], groups), np.split(x, groups), strict=True))
            y = b
            for k in range(taps):
                age = (taps - 1 - k) * dilation
                y = y + np.vstack([own[..., k] @ delayed(part, age) for own, part in parts])
            return y[:rows]

        return apply

    def film(self, settings, c, width):
        if not settings or not settings.get("active", True):
            return lambda v: v
        shift = settings.get("shift", True)
        u = self.conv(len(c), width * (1 + shift), groups=settings.get("groups", 1))(c)
        return lambda v: v * u[:width] + (u[width:] if shift else 0)


def play_layer(draw, array, n, h, c):
    """The new residual, and what is added to the skips."""

    def own(key, default=None):
        value = array.get(key, default)
        return value[n] if isinstance(value, list) else value

    channels, b = array["channels"], array.get("bottleneck", array["channels"])
    gating = own("gating_mode", "gated" if array.get("gated") else "none")
    z = b if gating == "none" else 2 * b
    to_next, to_skip = array.get("layer1x1", {"active": True}), array.get("head1x1", {})
    s = to_skip.get("out_channels", b)
    taps = own("kernel_size") or own("kernel_sizes")
    dilated = draw.conv(channels, z, taps, own("dilations"), array.get("groups_input", 1))
    mixin = draw.conv(len(c), z, groups=array.get("groups_input_mixin", 1), bias=False)
    layer1x1 = to_next["active"] and draw.conv(b, channels, groups=to_next.get("groups", 1))
    head1x1 = to_skip.get("active") and draw.conv(b, s, groups=to_skip["groups"])
    widths = zip(FILMS, (channels, z, len(c), z, z, b, channels, s), strict=True)
    f1, f2, f3, f4, f5, f6, f7, f8 = (draw.film(array.get(key), c, n) for key, n in widths)

    kept = max(1, z * len(h) // channels)
    inner = f5(f2(dilated(f1(h), kept)) + f4(mixin(f3(c), kept)))
    a = activate(own("activation"), inner[:b])
    if gating != "none":
        m = activate(own("secondary_activation", "Sigmoid"), inner[b:])
        a = a * m if gating == "gated" else m * a + (1 - m) * inner[:b]
    a = f6(a)
    if layer1x1:
        h = h + (f7(layer1x1(a)) if gating == "blended" else layer1x1(a, len(h)))
    return h, f8(head1x1(a)) if head1x1 else a


def play_wavenet(draw, config, x, c, kept):
    h, skip, inputs = x, 0, 1
    for number, array in enumerate(config["layers"]):
        h, inputs = draw.conv(inputs, array["channels"], bias=False)(h), array["channels"]
        if kept:
            h, skip = h[: kept[number]], skip[: kept[number]] if number else 0
        for n in range(len(array["dilations"])):
            h, added = play_layer(draw, array, n, h, c)
            skip = skip + added
        head = array.get("head") or {"out_channels": array["head_size"], "bias": array["head_bias"]}
        width = array.get("bottleneck", inputs) if kept else len(skip)
        kernel = head.get("kernel_size", 1), head.get("head_dilation", 1)
        skip = draw.conv(width, head["out_channels"], *kernel, bias=head["bias"])(skip)
    stages, inputs = [], len(skip)
    if head := config.get("head"):
        for left, taps in zip(
            range(len(head["kernel_sizes"]))[::-1], head["kernel_sizes"], strict=True
        ):
            outputs = head["channels" if left else "out_channels"]
            stages.append(draw.conv(inputs, outputs, taps))
            inputs = outputs
    y = draw.take(1, 0.01, mean=0.1) * skip
    for stage in stages:
        y = stage(activate(head["activation"], y))
    return y


def play_convnet(draw, config, x):
    channels, normalises = config["channels"], config["batchnorm"]
    for dilation in config["dilations"]:
        x = draw.conv(len(x), channels, 2, dilation, bias=not normalises)(x)
        if normalises:
            mean, variance, gamma, beta = (draw.take((channels, 1), 0.2, m) for m in (0, 1, 1, 0))
            x = (x - mean) * gamma / np.sqrt(variance + draw.take(1, 0, mean=0.01)) + beta
        x = activate(config["activation"], x)
    return draw.conv(channels, config.get("out_channels", 1))(x)


def play_linear(draw, config, x):
    taps = draw.take(config["receptive_field"], 0.05)
    y = sum(tap * delayed(x, age) for age, tap in enumerate(taps))
    return y + (draw.take(1, 0.1) if config["bias"] else 0)


def random_model(architecture, config, dry, kept=None, seed=0):
    """A file, and what it makes of `dry` after silence, if each array keeps so many channels."""
    draw, x = Draw(seed), np.r_[0, dry][None]
    if architecture == "WaveNet":
        c = x
        if inner := config.get("condition_dsp"):
            file, c = random_model(inner["architecture"], inner["config"], x[0], seed=seed + 1)
            config = config | {"condition_dsp": file}
        y = play_wavenet(draw, config, x, c, kept)
    else:
        y = {"ConvNet": play_convnet, "Linear": play_linear}[architecture](draw, config, x)
    return document(architecture, config, draw.weights), y[:, 1:]
