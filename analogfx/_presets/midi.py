"""A preset's MIDI map: what each controller moves, how far, and in which way."""

import re
from collections.abc import Mapping as Table
from collections.abc import Sequence
from dataclasses import dataclass, replace

from .._actions import ACTIONS
from .._effects import Effect, control_of
from .._effects.controls import Control, Toggle, Value
from .._effects.targets import check_playable, find_target
from .._errors import PresetError, suggest
from .._text import name_key
from .._yaml.entries import mapping_of, word_of
from .._yaml.fault import Fault, at_line, quoted
from .._yaml.tree import Entry, Mapping
from .values import parse_value

MAX_CONTROLLER = 127
MODES = ("absolute", "pickup", "relative")
ENCODINGS = ("auto", "twos_complement", "offset", "sign_bit")
KEYS = ("target", "min", "max", "mode", "encoding")


@dataclass(frozen=True)
class Binding:
    """Its fields are the file's keys."""

    target: str
    """ID.CONTROL, or the name of an action."""
    min: Value | None = None
    """The value at the controller's bottom, which may be the larger. None is the control's own."""
    max: Value | None = None
    mode: str = MODES[0]
    encoding: str = ENCODINGS[0]

    @property
    def options(self) -> dict[str, Value]:
        """What it has beside its target, without the defaults."""
        plain = vars(Binding(self.target))
        return {key: value for key, value in vars(self).items() if value != plain[key]}

    def ends(self, control: Control) -> tuple[Value, Value]:
        return (
            control.at(0) if self.min is None else self.min,
            control.at(1) if self.max is None else self.max,
        )


def targets_of(bindings: Table[int, Binding]) -> dict[int, str]:
    return {number: binding.target for number, binding in bindings.items()}


def read_bindings(entry: Entry, effects: Sequence[Effect]) -> dict[int, Binding]:
    bindings: dict[int, Binding] = {}
    for each in mapping_of(entry, "11: flatline.sustain").values():
        line, number = each.key.line, each.key.text.strip()
        if not re.fullmatch("[0-9]+", number) or int(number) > MAX_CONTROLLER:
            raise Fault(
                line,
                f"A MIDI controller is a number from 0 to {MAX_CONTROLLER}, not {quoted(number)}.",
            )
        if int(number) in bindings:
            raise Fault(line, f"Duplicate key: controller {int(number)} already has a target.")
        bindings[int(number)] = _binding(each, effects)
    return bindings


def _binding(entry: Entry, effects: Sequence[Effect]) -> Binding:
    entries = entry.value.entries if isinstance(entry.value, Mapping) else {"target": entry}
    for name, (key, _) in entries.items():
        if name not in KEYS:
            raise Fault(key.line, f"A mapping has no key {quoted(key.text)}. {suggest(name, KEYS)}")
    if "target" not in entries:
        raise Fault(
            entry.key.line,
            f'Controller {entry.key.text} has no target. Add one, as in "target: delay.mix".',
        )
    with at_line(entries["target"].key.line):
        target, control = _target(word_of(entries["target"]), effects)
    binding = Binding(target)
    for name in filter(entries.__contains__, KEYS[1:]):
        with at_line(entries[name].key.line):
            binding = _with_option(binding, control, name, word_of(entries[name]))
    if control and (limit := entries.get("max") or entries.get("min")):
        low, high = binding.ends(control)
        if low == high:
            raise Fault(limit.key.line, f"min and max are the same, so {target} could not move.")
    return binding


def _target(text: str, effects: Sequence[Effect]) -> tuple[str, Control | None]:
    """Its proper spelling, and its control unless it is an action."""
    if name_key(text) in ACTIONS:
        return name_key(text), None
    if "." not in text:
        raise PresetError(
            f"{quoted(text)} names no control. Write ID.CONTROL, as in pultec.low_boost, "
            f"or an action. {suggest(text, ACTIONS)}"
        )
    slot, name = find_target(effects, text)
    control = control_of(effects[slot], name)
    check_playable(control, name, "a MIDI controller")
    return f"{effects[slot].id}.{name}", control


def _with_option(binding: Binding, control: Control | None, name: str, text: str) -> Binding:
    if (name, name_key(text)) == ("mode", binding.mode):
        return binding
    if control is None or isinstance(control, Toggle):
        raise PresetError(f"{binding.target} is pressed, not turned, so it takes no {name}.")
    if name == "mode":
        return replace(binding, mode=_one_of(MODES, name, text))
    if name == "encoding":
        if binding.mode != "relative":
            raise PresetError('Only an endless encoder has an encoding. Add "mode: relative".')
        return replace(binding, encoding=_one_of(ENCODINGS, name, text))
    limit = parse_value(control, name, text)
    return replace(binding, min=limit) if name == "min" else replace(binding, max=limit)


def _one_of(words: Sequence[str], name: str, text: str) -> str:
    if name_key(text) not in words:
        raise PresetError(f"{name} must be one of {', '.join(words)}, not {quoted(text)}.")
    return name_key(text)
