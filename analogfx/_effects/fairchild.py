from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, Self

from .._errors import PresetError
from .base import Oversampled
from .controls import Control, Value, knob, number, switch
from .faceplate import Colour, Faceplate, Panel, Reduction

SECOND = "second."
SECOND_CONTROLS = ("input_db", "threshold", "dc_threshold", "time_constant")


@dataclass(frozen=True, kw_only=True)
class Fairchild(Oversampled):
    """Fairchild 670: a variable-mu tube limiter."""

    _name = "fairchild"
    _reduces_gain = True
    _auto_rate_hz = 176_400

    threshold: float = knob(3, help="Higher limits more.")
    dc_threshold: float = knob(1, help="Higher gives a later, harder knee.")
    time_constant: Literal[1, 2, 3, 4, 5, 6] = switch(
        2, (1, 2, 3, 4, 5, 6), help="1 to 4 are ever slower; 5 and 6 release as the music asks."
    )
    tubes: Literal[1, 2, 3, 4, 5, 6, 7, 8] = switch(
        2, (1, 2, 3, 4, 5, 6, 7, 8), help="Triodes in parallel in each half of the amplifier."
    )
    mode: Literal["linked", "left_right", "mid_side"] = switch(
        "linked",
        ("linked", "left_right", "mid_side"),
        help="One gain for all channels, one for each, or one each for mid and side.",
    )
    sidechain_highpass_hz: float = number(
        0, 0, 300, unit="Hz", help="Keeps bass from pumping; 0 is off. Not in the hardware."
    )
    second: Mapping[str, float] | None = field(default=None, hash=False)
    """Other values of SECOND_CONTROLS for the right or side channel."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.second is None:
            return
        if not isinstance(self.second, Mapping):
            raise PresetError("second must be a mapping, such as {threshold: 2}.")
        checked = {
            name: self._control(f"{SECOND}{name}").check(f"{SECOND}{name}", value)
            for name, value in self.second.items()
        }
        object.__setattr__(self, "second", checked or None)

    @classmethod
    def _controls(cls) -> dict[str, Control]:
        controls = super()._controls()
        help_text = "For the right or side channel; follows {} unless given."
        return controls | {
            SECOND + name: replace(controls[name], help=help_text.format(name))
            for name in SECOND_CONTROLS
        }

    def _faceplate(self) -> Faceplate:
        return Faceplate(
            accent=Colour("#f0b45a", 215, "yellow"),
            plate=Colour("#332b25", 236),
            model="Fairchild 670",
            kind="variable-mu tube limiter",
            panel=Panel.DIALS,
            picture=Reduction(),
            labels={
                "time_constant": "time const",
                "sidechain_highpass_hz": "sidechain hp",
                "second.input_db": "2nd input",
                "second.threshold": "2nd threshold",
                "second.dc_threshold": "2nd dc threshold",
                "second.time_constant": "2nd time constant",
            },
            dial_labels={"dc_threshold": "dc thresh"},
        )

    def _get(self, name: str) -> Value:
        first = name.removeprefix(SECOND)
        if name != first and self.second and first in self.second:
            return self.second[first]
        return super()._get(first)

    def _with(self, name: str, value: object) -> Self:
        if not name.startswith(SECOND):
            return super()._with(name, value)
        checked = float(self._control(name).check(name, value))
        return replace(self, second={**(self.second or {}), name.removeprefix(SECOND): checked})
