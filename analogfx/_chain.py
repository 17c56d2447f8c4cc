"""A chain of effects, running in the C engine."""

import os
import threading
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._effects import EFFECTS, Effect, name_of, reduces_gain, with_value
from ._effects.controls import is_number
from ._effects.targets import check_chain, find_target
from ._errors import PresetError, UsageError
from ._native import __file__ as library_path
from ._native import ffi, lib

MIN_RATE_HZ = 8_000
MAX_RATE_HZ = 384_000
MAX_CHANNELS: int = lib.AFX_MAX_CHANNELS


class Change(NamedTuple):
    """The arguments of afx_chain_set."""

    slot: int
    control: int
    value: float


class Chain:
    """Effects in series. State carries over from one call of `process` to the next."""

    def __init__(
        self, effects: Iterable[Effect], sample_rate: float = 48_000, channels: int = 2
    ) -> None:
        self._effects = list(effects)
        _check_arguments(self._effects, sample_rate, channels)
        self._sample_rate = sample_rate
        self._channels = int(channels)
        self._lock = threading.Lock()
        portable = os.environ.get("ANALOGFX_PORTABLE", "0") not in ("", "0")
        handle = lib.afx_chain_new(float(sample_rate), self._channels, portable)
        if handle == ffi.NULL:
            raise MemoryError
        self._handle = ffi.gc(handle, lib.afx_chain_free)
        for effect in self._effects:
            self._append(effect)
        self.reset()

    @classmethod
    def load(
        cls, preset: str | os.PathLike[str], sample_rate: float = 48_000, channels: int = 2
    ) -> Self:
        """The chain of a preset, given as a path or as the name of a user or factory preset."""
        from ._presets import load_preset

        return cls(load_preset(preset).effects, sample_rate, channels)

    @property
    def effects(self) -> tuple[Effect, ...]:
        """The effects, with their present settings."""
        return tuple(self._effects)

    @property
    def sample_rate(self) -> float:
        return self._sample_rate

    @property
    def channels(self) -> int:
        return self._channels

    @property
    def latency_frames(self) -> int:
        """How late the output is. A bypassed effect adds nothing."""
        return sum(
            int(lib.afx_chain_latency_frames(self._handle, slot))
            for slot, effect in enumerate(self._effects)
            if not effect.bypass
        )

    @property
    def gain_reduction_db(self) -> dict[str, float]:
        """For each compressor and gate, by id: how far its gain is under that for quiet input."""
        return self._read_meters(lib.afx_chain_reduction_db)

    def process(self, audio: ArrayLike) -> NDArray[np.float32]:
        """Process floats shaped (frames,) or (frames, channels) into float32 of the same shape.

        Releases the GIL, does not clip, and does not shift for latency.
        """
        dry = _as_frames(audio, self._channels)
        wet = np.empty(dry.shape, np.float32)
        with self._lock:
            lib.afx_chain_process(
                self._handle,
                ffi.from_buffer("float[]", dry),
                ffi.from_buffer("float[]", wet),
                len(dry),
            )
        return wet

    def set(self, target: str, value: float | str | bool) -> None:
        """Move a control, as in `set("pultec.low_boost", 5)`. Knobs glide; switches crossfade."""
        with self._lock:
            slot, control = find_target(self._effects, target)
            changes = self._retune(slot, with_value(self._effects[slot], control, value))
            if changes is None:
                raise PresetError(f"{target} changes the latency, so it needs a new Chain.")
            for change in changes:
                lib.afx_chain_set(self._handle, *change)

    def reset(self) -> None:
        """Forget the audio so far, and keep the settings."""
        with self._lock:
            lib.afx_chain_reset(self._handle)

    def __repr__(self) -> str:
        return f"Chain({self._effects}, sample_rate={self._sample_rate}, channels={self._channels})"

    def __reduce__(self) -> tuple[Any, ...]:
        with self._lock:
            states = [bytes(self._state(slot)) for slot in range(len(self._effects))]
            arguments = (self.effects, self._sample_rate, self._channels)
        return type(self), arguments, (_build_digest(), states)

    def __setstate__(self, saved: tuple[str, list[bytes]]) -> None:
        """Only the build that wrote a state can read it; any other starts from rest."""
        digest, states = saved
        if digest == _build_digest():
            for slot, state in enumerate(states):
                self._state(slot)[:] = state

    def _state(self, slot: int) -> Any:
        size = ffi.new("size_t *")
        address = lib.afx_chain_state(self._handle, slot, size)
        return ffi.buffer(address, size[0])

    def _append(self, effect: Effect) -> None:
        data = np.ascontiguousarray(effect._engine_data(self._sample_rate), np.float64)
        slot = lib.afx_chain_append(
            self._handle,
            name_of(effect).encode(),
            effect._oversampling(self._sample_rate),
            ffi.from_buffer("double[]", data),
            len(data),
        )
        if slot < 0:
            raise MemoryError(f"The engine could not make a {name_of(effect)}.")
        for name, value in effect._engine_values().items():
            lib.afx_chain_set(self._handle, *self._change(slot, name, value))

    def _change(self, slot: int, name: str, value: float) -> Change:
        control = lib.afx_chain_find_control(self._handle, slot, name.encode())
        if control < 0:
            raise LookupError(f"The engine has no control {name}: rebuild the extension.")
        return Change(slot, control, value)

    def _retune(self, slot: int, new: Effect) -> list[Change] | None:
        """Note a slot's new settings and return the changes that the engine must be sent.

        Returns None, and notes nothing, if only a new chain can have those settings.
        """
        old, rate_hz = self._effects[slot], self._sample_rate
        if (
            type(new) is not type(old)
            or new._oversampling(rate_hz) != old._oversampling(rate_hz)
            or not np.array_equal(new._engine_data(rate_hz), old._engine_data(rate_hz))
        ):
            return None
        self._effects[slot] = new
        before = old._engine_values()
        return [
            self._change(slot, name, value)
            for name, value in new._engine_values().items()
            if value != before[name]
        ]

    def _take_peak_reduction_db(self) -> dict[str, float]:
        """The most gain reduction since the last call. Safe while another thread processes."""
        return self._read_meters(lib.afx_chain_take_peak_reduction_db)

    def _read_meters(self, read: Any) -> dict[str, float]:
        return {
            effect.id: read(self._handle, slot)
            for slot, effect in enumerate(self._effects)
            if reduces_gain(effect)
        }


@cache
def _build_digest() -> str:
    import hashlib  # OpenSSL takes 4 MB, which only pickling should cost

    return hashlib.sha256(Path(library_path).read_bytes()).hexdigest()


def _check_arguments(effects: list[Effect], sample_rate: float, channels: int) -> None:
    for effect in effects:
        if not isinstance(effect, tuple(EFFECTS.values())):
            raise TypeError(f"A Chain takes effects, such as Pultec(), not {effect!r}.")
    check_chain(effects)
    if not (is_number(sample_rate) and MIN_RATE_HZ <= sample_rate <= MAX_RATE_HZ):
        raise UsageError(
            f"The sample rate must be from {MIN_RATE_HZ} to {MAX_RATE_HZ} Hz, not {sample_rate!r}."
        )
    if not is_number(channels) or channels not in range(1, MAX_CHANNELS + 1):
        raise UsageError(f"A chain has 1 to {MAX_CHANNELS} channels, not {channels!r}.")


def _as_frames(audio: ArrayLike, channels: int) -> NDArray[np.float32]:
    array = np.asarray(audio)
    if array.dtype.kind != "f":
        raise TypeError(
            f"Expected floating-point samples with full scale at 1.0, not {array.dtype}. "
            "Scale integers first: for int16, audio / 32768."
        )
    flat = array.ndim == 1 and (channels == 1 or array.size == 0)
    if not flat and (array.ndim != 2 or array.shape[1] != channels):
        expected = "(frames,) or (frames, 1)" if channels == 1 else f"(frames, {channels})"
        transposed = array.ndim == 2 and array.shape[0] == channels
        advice = "Transpose it: audio.T." if transposed else "Give the Chain the audio's channels."
        raise ValueError(f"Expected audio of shape {expected}, not {array.shape}. {advice}")
    with np.errstate(over="ignore", invalid="ignore"):  # the engine silences what overflows
        return np.require(array, np.float32, ["C_CONTIGUOUS", "ALIGNED"])
