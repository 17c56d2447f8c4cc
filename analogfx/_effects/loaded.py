"""Effects whose knobs are known only once their file is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from .._errors import PresetError, suggest
from .._text import name_key
from .base import Effect
from .controls import Value

KNOBS = "knobs"


@dataclass(frozen=True, kw_only=True)
class WithKnobs(Effect):
    """A subclass defines `_loaded_controls`. Each is then a control like any other, except that
    Python and presets give it under `knobs`."""

    knobs: Mapping[str, Value] = field(default_factory=dict, hash=False)
    """Only those that are off their defaults are kept, so that like settings compare equal."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.knobs, Mapping):
            raise PresetError("knobs must be a mapping, such as {bias: 0.4}.")
        controls = self._loaded_controls()
        if taken := [name for name in self._controls() if name in controls]:
            raise PresetError(
                f'{self._name} has a control "{taken[0]}" of its own. Give the knob another name.'
            )
        moved = {}
        aliases = {self._as_written(name): name for name in controls}
        for written, value in self.knobs.items():
            name = name_key(str(written))
            if (name := aliases.get(name, name)) not in controls:
                raise PresetError(f'{self.id} has no knob "{written}". {suggest(name, controls)}')
            if (checked := controls[name].check(name, value)) != controls[name].default:
                moved[name] = checked
        object.__setattr__(self, KNOBS, moved)

    def _as_written(self, name: str) -> str:
        """What the file calls a knob, which `knobs` may call it too."""
        return name

    def _get(self, name: str) -> Value:
        if control := self._loaded_controls().get(name):
            return self.knobs.get(name, control.default)
        return super()._get(name)

    def _with(self, name: str, value: object) -> Self:
        if control := self._loaded_controls().get(name):
            return replace(self, knobs={**self.knobs, name: control.check(name, value)})
        return super()._with(name, value)
