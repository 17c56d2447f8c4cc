"""The three architectures. Each adds its steps to a program, and returns its output."""

import numpy as np

from .activations import read_activation
from .fields import MAX_FRAMES, Fields
from .layers import Stack, read_layers
from .program import Program, Tape
from .shape import full_widths, sliced_widths
from .weights import Convolution, Weights, without_bias

ARCHITECTURES = ("WaveNet", "ConvNet", "Linear")
MAX_NESTING = 4


def add_network(program: Program, model: Fields, size: float, depth: int = 0) -> Tape:
    architecture = model["architecture"].choice(ARCHITECTURES)
    config, weights = model["config"], Weights(model["weights"])
    config["in_channels"].must_be(1, "as a model hears one channel")
    if architecture == "WaveNet":
        output = _wavenet(program, config, weights, _condition(program, config, depth), size)
    elif architecture == "ConvNet":
        output = _convnet(program, config, weights)
    else:
        output = _linear(program, config, weights)
    weights.finish()
    config["out_channels"].must_be(output.channels, "the width of the last layer")
    return output


def _condition(program: Program, config: Fields, depth: int) -> Tape:
    model = config["condition_dsp"]
    if not model.given:
        return program.input
    if depth == MAX_NESTING:
        model.refuse(f"is nested more than {MAX_NESTING} deep.")
    return add_network(program, model, 1, depth + 1)


def _wavenet(
    program: Program, config: Fields, weights: Weights, condition: Tape, size: float
) -> Tape:
    arrays = config["layers"].items()
    widths = [sliced_widths(array, size) for array in arrays]
    stack = Stack(program, condition, widths[0].skip)
    inputs, heads = 1, full_widths(arrays[0]).skip
    for n, array in enumerate(arrays):
        full, is_last = full_widths(array), n == len(arrays) - 1
        array["input_size"].must_be(inputs, "the channels that come before it")
        array["condition_size"].must_be(condition.channels, "the channels of the condition")
        if full.skip != heads:
            array.refuse(f"sums {full.skip} channels for its head, but is handed {heads}.")
        rechannel = weights.convolution(inputs, full.channels, bias=False)
        stack.residual = program.convolve(stack.residual, rechannel, widths[n].channels)
        layers = read_layers(array, weights, condition.channels)
        for layer in layers:
            stack.add(layer, widths[n], is_last and layer is layers[-1])
        head = _read_array_head(array, weights, full.skip)
        stack.skip = program.convolve(stack.skip, head, None if is_last else widths[n + 1].skip)
        inputs, heads = full.channels, len(head.bias)
    return _final_head(program, config["head"], weights, stack.skip)


def _read_array_head(array: Fields, weights: Weights, inputs: int) -> Convolution:
    head = array["head"]
    if not head.given:
        outputs = array["head_size"].count()
        return weights.convolution(inputs, outputs, bias=array["head_bias"].flag())
    return weights.convolution(
        inputs,
        head["out_channels"].count(),
        head["kernel_size"].count(MAX_FRAMES),
        head["head_dilation"].otherwise(1).count(MAX_FRAMES),
        bias=head["bias"].flag(),
    )


def _final_head(program: Program, head: Fields, weights: Weights, signal: Tape) -> Tape:
    """The scale is applied first, though it is the last weight."""
    stages = []
    kernels = head["kernel_sizes"].items() if head.given else []
    inputs = signal.channels
    for kernel in kernels:
        outputs = head["out_channels" if kernel is kernels[-1] else "channels"].count()
        activation = read_activation(head["activation"], inputs)
        stages.append((activation, weights.convolution(inputs, outputs, kernel.count(MAX_FRAMES))))
        inputs = outputs
    scale = weights.take(1) * np.eye(signal.channels)[..., None]
    signal = program.convolve(signal, without_bias(scale))
    for activation, convolution in stages:
        signal = program.convolve(program.activate(signal, activation), convolution)
    return signal


def _convnet(program: Program, config: Fields, weights: Weights) -> Tape:
    channels, normalises = config["channels"].count(), config["batchnorm"].flag()
    activation = read_activation(config["activation"], channels)
    signal = program.input
    for dilation in config["dilations"].items():
        shape = signal.channels, channels, 2, dilation.count(MAX_FRAMES)
        block = weights.convolution(*shape, groups=config["groups"], bias=not normalises)
        if normalises:
            block = _with_batch_norm(block, weights)
        signal = program.activate(program.convolve(signal, block), activation)
    outputs = config["out_channels"].otherwise(1).count()
    return program.convolve(signal, weights.convolution(channels, outputs))


def _with_batch_norm(block: Convolution, weights: Weights) -> Convolution:
    mean, variance, gamma, beta = weights.take(4 * len(block.bias)).reshape(4, -1)
    variance = variance + weights.take(1)
    if np.any(variance <= 0):
        raise ValueError("weights holds a variance that is not positive. The file may be damaged.")
    gain = gamma / np.sqrt(variance)
    return Convolution(block.weight * gain[:, None, None], beta - mean * gain, block.dilation)


def _linear(program: Program, config: Fields, weights: Weights) -> Tape:
    taps = config["receptive_field"].count(MAX_FRAMES)
    newest_first = weights.convolution(1, 1, taps, bias=config["bias"].flag())
    weight = newest_first.weight[..., ::-1]
    return program.convolve(program.input, Convolution(weight, newest_first.bias))
