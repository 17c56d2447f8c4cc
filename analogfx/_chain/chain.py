"""A chain of effects, as Python's users have it."""

import os
import threading
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._effects import Effect, control_of, with_value
from .._effects.targets import find_target, numbered
from .._errors import PresetError, suggest
from .._native import __file__ as library_path
from .._text import name_key
from .processor import Processor


class Chain:
    """Effects in series. State carries over from one call of `process` to the next.

    With `channels=1, output_channels=2` it is mono up to the first stereo effect, and stereo from
    there on. With `output_channels=1` it ends by mixing its channels down.

    Rates run from 8 to 384 kHz, with 1 to 8 channels. Threads that share a chain take turns.
    """

    def __init__(
        self,
        effects: Iterable[Effect],
        sample_rate: float = 48_000,
        channels: int = 2,
        output_channels: int | None = None,
    ) -> None:
        self._processor = Processor(numbered(effects), sample_rate, channels, output_channels)
        self._lock = threading.Lock()

    @classmethod
    def load(
        cls,
        preset: str | os.PathLike[str],
        sample_rate: float = 48_000,
        channels: int = 2,
        output_channels: int | None = None,
    ) -> Self:
        """The chain of a preset, given as a path or as the name of a user or factory preset."""
        from .._presets import load_preset

        effects = load_preset(preset).effects
        if output_channels is None:  # a subclass may not know the argument
            return cls(effects, sample_rate, channels)
        return cls(effects, sample_rate, channels, output_channels)

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Write the present settings as a preset. Only `force` replaces a file.

        For lead.yaml, any netlists, models and responses go in the folder lead-files beside it.
        """
        from .._presets.export import export_preset

        export_preset(self.effects, Path(path).expanduser(), force=force)

    @property
    def effects(self) -> tuple[Effect, ...]:
        """The effects, with their present settings."""
        return self._processor.effects

    @property
    def sample_rate(self) -> float:
        return self._processor.sample_rate_hz

    @property
    def channels(self) -> int:
        return self._processor.channels

    @property
    def output_channels(self) -> int:
        return self._processor.output_channels

    @property
    def latency_frames(self) -> int:
        """How late the output is. A bypassed effect adds nothing, unless it looks ahead."""
        return self._processor.latency_frames

    @property
    def tail_frames(self) -> int:
        """How long echoes ring on once the input stops: until they are 90 dB down, or 60 s."""
        with self._lock:
            return self._processor.tail_frames

    @property
    def gain_reduction_db(self) -> dict[str, float]:
        """For each compressor and gate, by id: how far its gain is under that for quiet input."""
        return self._processor.reduction_db()

    def process(self, audio: ArrayLike) -> NDArray[np.float32]:
        """Process floats shaped (frames,) or (frames, channels) into float32.

        The result has the same shape, or (frames, output_channels) if those differ.
        Releases the GIL, does not clip, and does not shift for latency. A sample that is not a
        number, or is 80 dB over full scale, is read as silence.
        """
        dry = _as_frames(audio, self.channels)
        with self._lock:
            wet = self._processor.process(dry)
        return wet.reshape(dry.shape) if self.output_channels == self.channels else wet

    def set(self, target: str, value: float | str | bool) -> None:
        """Move a control, as in `set("pultec.low_boost", 5)`. Knobs glide; switches crossfade."""
        with self._lock:
            effects = list(self.effects)
            slot, control = find_target(effects, target)
            effects[slot] = with_value(effects[slot], control, value)
            if (changes := self._processor.retune(effects)) is None:
                why = control_of(effects[slot], control).why_not_playable
                raise PresetError(f"{target} {why}, so it needs a new Chain.")
            self._processor.apply(changes)

    def reset(self) -> None:
        """Forget the audio so far, and keep the settings."""
        with self._lock:
            self._processor.reset()

    def __len__(self) -> int:
        return len(self.effects)

    def __bool__(self) -> bool:
        """True even if empty, so that `if chain:` still tells a chain from None."""
        return True

    def __iter__(self) -> Iterator[Effect]:
        return iter(self.effects)

    def __contains__(self, effect_or_id: object) -> bool:
        if isinstance(effect_or_id, str):
            return any(name_key(effect.id) == name_key(effect_or_id) for effect in self.effects)
        return effect_or_id in self.effects

    def __getitem__(self, index_or_id: int | str) -> Effect:
        if not isinstance(index_or_id, str):
            return self.effects[index_or_id]
        for effect in self.effects:
            if name_key(effect.id) == name_key(index_or_id):
                return effect
        advice = suggest(index_or_id, (effect.id for effect in self.effects))
        raise KeyError(f'The chain has no effect with the id "{index_or_id}". {advice}')

    def __repr__(self) -> str:
        shape = f"sample_rate={self.sample_rate}, channels={self.channels}"
        if self.output_channels != self.channels:
            shape += f", output_channels={self.output_channels}"
        return f"Chain({list(self.effects)}, {shape})"

    def __reduce__(self) -> tuple[Any, ...]:
        with self._lock:
            states = [bytes(self._processor.state(slot)) for slot in range(len(self.effects))]
            arguments: tuple[Any, ...] = (self.effects, self.sample_rate, self.channels)
        if self.output_channels != self.channels:
            arguments += (self.output_channels,)
        return type(self), arguments, (_build_digest(), states)

    def __setstate__(self, saved: tuple[str, list[bytes]]) -> None:
        """Only the build that wrote a state can read it; any other starts from rest."""
        digest, states = saved
        if digest == _build_digest():
            for slot, state in enumerate(states):
                own = self._processor.state(slot)
                if len(own) == len(state):  # a library's part of it may have changed in size
                    own[:] = state


@cache
def _build_digest() -> str:
    import hashlib  # OpenSSL takes 4 MB, which only pickling should cost

    return hashlib.sha256(Path(library_path).read_bytes()).hexdigest()


def as_floats(audio: ArrayLike) -> NDArray[Any]:
    array = np.asarray(audio)
    if array.dtype.kind != "f":
        raise TypeError(
            f"Expected floating-point samples with full scale at 1.0, not {array.dtype}. "
            "Scale integers first: for int16, audio / 32768."
        )
    return array


def _as_frames(audio: ArrayLike, channels: int) -> NDArray[np.float32]:
    array = as_floats(audio)
    flat = array.ndim == 1 and (channels == 1 or array.size == 0)
    if not flat and (array.ndim != 2 or array.shape[1] != channels):
        expected = "(frames,) or (frames, 1)" if channels == 1 else f"(frames, {channels})"
        transposed = array.ndim == 2 and array.shape[0] == channels
        advice = "Transpose it: audio.T." if transposed else "Give the Chain the audio's channels."
        raise ValueError(f"Expected audio of shape {expected}, not {array.shape}. {advice}")
    with np.errstate(over="ignore", invalid="ignore"):  # the engine silences what overflows
        return np.require(array, np.float32, ["C_CONTIGUOUS", "ALIGNED"])
