"""A whole recording through effects, in one call."""

import os
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._effects import Effect
from .chain import Chain, as_floats
from .processor import MAX_CHANNELS


def apply(
    preset_or_effects: str | os.PathLike[str] | Effect | Iterable[Effect],
    audio: ArrayLike,
    sample_rate: float,
    *,
    channels_first: bool | None = None,
) -> NDArray[np.float32]:
    """Process floats into float32 of the same shape, lined up with the input.

    The audio is (frames,), (frames, channels) or (channels, frames). Give `channels_first` where
    either axis could be the channels. Each call starts from rest.
    """
    dry = as_floats(audio)
    if dry.ndim not in (1, 2):
        raise ValueError(
            "Expected audio of shape (frames,), (frames, channels) or (channels, frames), "
            f"not {dry.shape}."
        )
    if channels_first is None:
        channels_first = dry.ndim == 2 and _has_channels_first(dry.shape)
    if channels_first:
        dry = dry.T
    channels = dry.shape[1] if dry.ndim == 2 else 1
    if isinstance(preset_or_effects, str | os.PathLike):
        chain = Chain.load(preset_or_effects, sample_rate, channels)
    elif isinstance(preset_or_effects, Effect):
        chain = Chain([preset_or_effects], sample_rate, channels)
    else:
        chain = Chain(preset_or_effects, sample_rate, channels)
    silence = np.zeros((chain.latency_frames, *dry.shape[1:]), np.float32)
    wet = np.concatenate([chain.process(dry), chain.process(silence)])[len(silence) :]
    return np.ascontiguousarray(wet.T) if channels_first else wet


def _has_channels_first(shape: tuple[int, ...]) -> bool:
    first, last = (1 <= length <= MAX_CHANNELS for length in shape)
    if first and last and shape != (1, 1):
        raise ValueError(
            f"Either axis of audio of shape {shape} could be its channels. "
            "Give channels_first=True or channels_first=False."
        )
    return first if first or last else shape[0] < shape[1]
