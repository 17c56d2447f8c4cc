"""A chain in the C engine, with no lock and no check of the audio: the inner side of Chain."""

import itertools
import os
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._effects import Effect, name_of, reduces_gain
from .._effects.controls import is_number
from .._effects.recipe import Recipe, engine_values, recipe_of
from .._effects.targets import check_chain, check_kinds
from .._errors import PresetError, UsageError
from .._native import ffi, lib
from .data import shared_data
from .kin import Member, forebears

MIN_RATE_HZ = 8_000
MAX_RATE_HZ = 384_000
MAX_CHANNELS: int = lib.AFX_MAX_CHANNELS
MAX_TAIL_S: int = lib.AFX_MAX_TAIL_S

_lineages = itertools.count(1)


class Change(NamedTuple):
    """The arguments of afx_chain_set."""

    slot: int
    control: int
    value: float


def widens(effects: Iterable[Effect]) -> bool:
    """Whether any of them makes stereo of mono, given room."""
    return any(lib.afx_effect_widens(name_of(effect).encode()) for effect in effects)


class Processor:
    """One thread at a time may use it. While an Engine plays it, that is the audio thread, and
    others keep to `retune`, the meters and what is fixed."""

    def __init__(
        self,
        effects: Iterable[Effect],
        sample_rate_hz: float = 48_000,
        channels: int = 2,
        output_channels: int | None = None,
    ) -> None:
        self.effects = tuple(effects)
        _check_arguments(self.effects, sample_rate_hz, channels, output_channels)
        self.sample_rate_hz = sample_rate_hz
        self.channels = int(channels)
        self.output_channels = int(output_channels or channels)
        self.recipes = tuple(recipe_of(effect, sample_rate_hz) for effect in self.effects)
        self._data = [shared_data(recipe) for recipe in self.recipes]  # C borrows it

        portable = os.environ.get("ANALOGFX_PORTABLE", "0") not in ("", "0")
        handle = lib.afx_chain_new(
            float(sample_rate_hz), self.channels, self.output_channels, portable
        )
        if handle == ffi.NULL:
            raise MemoryError
        self.handle = ffi.gc(handle, lib.afx_chain_free)
        self._slots = [self._append(*each) for each in zip(self.recipes, self._data, strict=True)]
        self._set_lineages([next(_lineages) for _ in self.effects])
        for slot, effect in enumerate(self.effects):
            self.apply(self.change(slot, *each) for each in engine_values(effect).items())
        self.reset()

    @property
    def latency_frames(self) -> int:
        resampling = (
            slot.resampling_frames
            for slot, effect in zip(self._slots, self.effects, strict=True)
            if not effect.bypass
        )
        return self.bypassed_latency_frames + int(sum(resampling))

    @property
    def bypassed_latency_frames(self) -> int:
        """What bypass leaves of it: the effects' own, without the oversampling's."""
        return sum(slot.latency_frames for slot in self._slots)

    @property
    def tail_frames(self) -> int:
        tails = (
            lib.afx_chain_tail_frames(self.handle, slot)
            for slot, effect in enumerate(self.effects)
            if not effect.bypass
        )
        return min(int(sum(tails)), int(MAX_TAIL_S * self.sample_rate_hz))

    @property
    def instruction_set(self) -> str:
        return str(ffi.string(lib.afx_chain_instruction_set(self.handle)).decode())

    def process(self, dry: NDArray[np.float32]) -> NDArray[np.float32]:
        """Takes whole frames, and returns (frames, output_channels). Releases the GIL."""
        dry = np.require(dry, np.float32, ["C_CONTIGUOUS", "ALIGNED"]).reshape(-1, self.channels)
        wet = np.empty((len(dry), self.output_channels), np.float32)
        buffers = ffi.from_buffer("float[]", dry), ffi.from_buffer("float[]", wet)
        lib.afx_chain_process(self.handle, *buffers, len(dry))
        return wet

    def reset(self) -> None:
        lib.afx_chain_reset(self.handle)

    def retune(self, effects: Sequence[Effect]) -> list[Change] | None:
        """Note new settings, and return the changes that the engine must be sent.

        Returns None, and notes nothing, if only a new chain can have those settings.
        """
        if len(effects) != len(self.effects):
            return None
        pairs = list(zip(self.effects, effects, strict=True))
        moved = [slot for slot, (old, new) in enumerate(pairs) if old is not new]
        old = [(self.effects[slot], self.recipes[slot]) for slot in moved]
        new = [(effects[slot], recipe_of(effects[slot], self.sample_rate_hz)) for slot in moved]
        if forebears(old, new) != list(range(len(moved))):
            return None
        return self.become(effects)

    def become(self, effects: Sequence[Effect]) -> list[Change]:
        """The same, for effects that are known to have this chain's recipes, whatever their ids."""
        changes = []
        for slot, (old, new) in enumerate(zip(self.effects, effects, strict=True)):
            if old is not new:
                moved = engine_values(new).items() - engine_values(old).items()
                changes += [self.change(slot, *each) for each in sorted(moved)]
        self.effects = tuple(effects)
        return changes

    def change(self, slot: int, name: str, value: float) -> Change:
        if name in (knobs := self.recipes[slot].model_knobs):
            return Change(slot, self._slots[slot].first_model_knob + knobs.index(name), value)
        control = lib.afx_chain_find_control(self.handle, slot, name.encode())
        if control < 0:
            raise LookupError(f"The engine has no control {name}: rebuild the extension.")
        return Change(slot, control, value)

    def apply(self, changes: Iterable[Change]) -> None:
        for change in changes:
            lib.afx_chain_set(self.handle, *change)

    def descend_from(self, old: "Processor") -> None:
        """When an Engine changes to this chain, the effects that it shares with `old` play on."""
        places = forebears(old._members, self._members)
        self._set_lineages([next(_lineages) if at is None else old._lineages[at] for at in places])

    def reduction_db(self) -> dict[str, float]:
        return self._read_meters(lib.afx_chain_reduction_db)

    def take_peak_reduction_db(self) -> dict[str, float]:
        """The most gain reduction since the last call."""
        return self._read_meters(lib.afx_chain_take_peak_reduction_db)

    def take_unconverged(self) -> dict[str, int]:
        """By id, for the effects that have any: samples left unsolved since the last call."""
        counts = (lib.afx_chain_take_unconverged(self.handle, n) for n in range(len(self.effects)))
        return {each.id: count for each, count in zip(self.effects, counts, strict=True) if count}

    def state(self, slot: int) -> Any:
        """A writable buffer of all that the slot has heard. Only the same build can read it."""
        size = ffi.new("size_t *")
        address = lib.afx_chain_state(self.handle, slot, size)
        return ffi.buffer(address, size[0])

    @property
    def _members(self) -> list[Member]:
        return list(zip(self.effects, self.recipes, strict=True))

    def _append(self, recipe: Recipe, data: NDArray[np.uint8]) -> Any:
        slot = lib.afx_chain_append(
            self.handle, recipe.name.encode(), recipe.oversample, ffi.from_buffer(data), len(data)
        )
        if slot == lib.AFX_NO_MEMORY:
            raise MemoryError(f"There is no memory for {recipe.example.id}.")
        facts = None if slot < 0 else lib.afx_chain_slot_facts(self.handle, slot)
        if facts is None or facts.model_knobs != len(recipe.model_knobs):
            raise PresetError(f"The engine cannot run {recipe.example.id} as it is set up.")
        return facts

    def _set_lineages(self, lineages: list[int]) -> None:
        self._lineages = lineages
        for slot, lineage in enumerate(lineages):
            lib.afx_chain_set_lineage(self.handle, slot, lineage)

    def _read_meters(self, read: Callable[[Any, int], float]) -> dict[str, float]:
        return {
            effect.id: read(self.handle, slot)
            for slot, effect in enumerate(self.effects)
            if reduces_gain(effect)
        }


def _check_arguments(
    effects: Sequence[Effect], sample_rate: float, channels: int, output_channels: int | None
) -> None:
    check_kinds(effects)
    check_chain(effects)
    if not (is_number(sample_rate) and MIN_RATE_HZ <= sample_rate <= MAX_RATE_HZ):
        raise UsageError(
            f"The sample rate must be from {MIN_RATE_HZ} to {MAX_RATE_HZ} Hz, not {sample_rate!r}."
        )
    if not is_number(channels) or channels not in range(1, MAX_CHANNELS + 1):
        raise UsageError(f"A chain has 1 to {MAX_CHANNELS} channels, not {channels!r}.")
    widest = max(int(channels), 2)
    if output_channels is not None and not (
        is_number(output_channels) and output_channels in (1, widest)
    ):
        given = "mono" if channels == 1 else f"{channels} channels"
        raise UsageError(f"From {given}, the output has 1 or {widest}, not {output_channels!r}.")
