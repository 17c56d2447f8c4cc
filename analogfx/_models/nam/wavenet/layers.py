"""One array of a WaveNet's layers: its weights in the file's order, then its steps."""

from typing import NamedTuple

import numpy as np

from .activations import Activation, identity, read_activation
from .fields import MAX_FRAMES, Fields
from .program import Operation, Program, Tape
from .shape import Widths, full_widths, is_active, setting
from .weights import Convolution, Weights, without_bias


class Film(NamedTuple):
    """Scales a signal, and perhaps shifts it, by convolutions of the condition."""

    scale: Convolution
    shift: Convolution | None


class Layer(NamedTuple):
    dilated: Convolution
    mix_in: Convolution
    pointwise: Convolution | None
    to_skip: Convolution | None
    films: dict[str, Film]
    gating: str
    activation: Activation
    gate: Activation | None


def read_layers(array: Fields, weights: Weights, conditions: int) -> list[Layer]:
    dilations = array["dilations"].items()
    if array["kernel_size"].given and array["kernel_sizes"].given:
        array.refuse("has both kernel_size and kernel_sizes.")
    was_gated = array["gated"].otherwise(False).flag()
    by_layer = (
        array["kernel_sizes"] if array["kernel_sizes"].given else array["kernel_size"],
        array["gating_mode"].otherwise("gated" if was_gated else "none"),
        array["activation"],
        array["secondary_activation"],
    )
    rows = zip(dilations, *(key.each(len(dilations), "layers") for key in by_layer), strict=True)
    return [_read_layer(array, weights, conditions, *row) for row in rows]


def _read_layer(
    array: Fields,
    weights: Weights,
    conditions: int,
    dilation: Fields,
    taps: Fields,
    gating_mode: Fields,
    activation: Fields,
    gate: Fields,
) -> Layer:
    channels, bottleneck, skip = full_widths(array)
    gating = gating_mode.choice(["none", "gated", "blended"])
    inner = bottleneck if gating == "none" else 2 * bottleneck

    def optional(key: str, default: bool, outputs: int) -> Convolution | None:
        if not is_active(array[key], default):
            return None
        return weights.convolution(bottleneck, outputs, groups=setting(array[key], "groups"))

    def film(part: Fields, width: int) -> Film:
        shifts = setting(part, "shift").otherwise(True).flag()
        both = weights.convolution(conditions, width * (1 + shifts), groups=setting(part, "groups"))
        return Film(both, both.rows_from(width) if shifts else None)

    film_widths = {
        "conv_pre_film": channels,
        "conv_post_film": inner,
        "input_mixin_pre_film": conditions,
        "input_mixin_post_film": inner,
        "activation_pre_film": inner,
        "activation_post_film": bottleneck,
        "layer1x1_post_film": channels,
        "head1x1_post_film": skip,
    }
    kernel = taps.count(MAX_FRAMES), dilation.count(MAX_FRAMES)
    return Layer(
        weights.convolution(channels, inner, *kernel, groups=array["groups_input"]),
        weights.convolution(conditions, inner, groups=array["groups_input_mixin"], bias=False),
        optional("layer1x1", True, channels),
        optional("head1x1", False, skip),
        {
            key: film(array[key], n)
            for key, n in film_widths.items()
            if is_active(array[key], False)
        },
        gating,
        read_activation(activation, bottleneck),
        None if gating == "none" else read_activation(gate.otherwise("Sigmoid"), bottleneck),
    )


class Stack:
    """The two signals that pass from layer to layer: the residual, and the sum of the skips."""

    def __init__(self, program: Program, condition: Tape, skip_width: int) -> None:
        self._program = program
        self._condition = condition
        self.residual = program.input
        self.skip = program.convolve(program.input, without_bias(np.zeros((skip_width, 1, 1))))

    def add(self, layer: Layer, widths: Widths, is_last: bool) -> None:
        """Nothing reads the residual of the network's last layer."""
        pointwise = None if is_last else layer.pointwise
        if self._is_plain(layer, widths):
            self.residual = self._program.fast_layer(
                self.residual,
                self._condition,
                self.skip,
                layer.dilated,
                layer.mix_in,
                layer.activation,
                pointwise,
            )
            return
        skip = activated = self._activated(layer, widths.bottleneck)
        if layer.to_skip:
            skip = self._program.convolve(activated, layer.to_skip, widths.skip)
            skip = self._film(layer, "head1x1_post_film", skip)
        self.skip = self._program.combine(Operation.ADD, self.skip, skip)
        if pointwise:
            change = self._program.convolve(activated, pointwise, widths.channels)
            if layer.gating == "blended":  # as NAM's player does; its trainer applies it always
                change = self._film(layer, "layer1x1_post_film", change)
            self.residual = self._program.combine(Operation.ADD, self.residual, change)

    def _is_plain(self, layer: Layer, widths: Widths) -> bool:
        return (
            not (layer.films or layer.gate or layer.to_skip)
            and self._condition.channels == 1
            and widths.bottleneck == widths.channels
            and self._program.suits_fast_layer(widths.channels, layer.activation)
        )

    def _activated(self, layer: Layer, width: int) -> Tape:
        program = self._program

        def branch(name: str, source: Tape, by: Convolution) -> Tape:
            source = self._film(layer, f"{name}_pre_film", source)
            result = program.convolve(source, by, 2 * width if layer.gate else width)
            return self._film(layer, f"{name}_post_film", result)

        dilated = branch("conv", self.residual, layer.dilated)
        mixed_in = branch("input_mixin", self._condition, layer.mix_in)
        inner = program.combine(Operation.ADD, dilated, mixed_in)
        inner = self._film(layer, "activation_pre_film", inner)
        result = program.activate(inner, layer.activation, range(width))
        if layer.gate:
            gate = program.activate(inner, layer.gate, range(width, 2 * width))
            if layer.gating == "gated":
                result = program.combine(Operation.MULTIPLY, result, gate)
            else:
                unchanged = program.activate(inner, identity(width), range(width))
                result = program.combine(Operation.BLEND, unchanged, result, gate)
        return self._film(layer, "activation_post_film", result)

    def _film(self, layer: Layer, key: str, signal: Tape) -> Tape:
        for operation, by in zip(
            (Operation.MULTIPLY, Operation.ADD), layer.films.get(key, ()), strict=False
        ):
            if by:
                term = self._program.convolve(self._condition, by, signal.channels)
                signal = self._program.combine(operation, signal, term)
        return signal
