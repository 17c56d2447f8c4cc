"""A part's parameters and its model's as checked numbers, and which of them went unread."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from functools import cached_property

from ..expression import Expression
from ..parts import Netlist, NetlistError, Part
from .physics import ZERO_CELSIUS_K, Temperature

# Noise, ratings, catalogue entries, and hints for finding the operating point.
_HARMLESS = re.compile(
    r"af|kf|nlev|gdsnoi|\w+_max|iave|ipk|irms|vpk|vp|diss|vceo|icrating|vds|qg|mfg|type|off|ic"
)
_TEMPERATURE_COEFFICIENT = re.compile(r"t\w+[12]|tlevc?|ct[aceps]|tvj[ces]?|tpb|tphp|gap[12]")
_COLDEST_C, _HOTTEST_C = -200, 400


class Card:
    """Where a method takes `names`, they are one parameter's spellings, with spaces between."""

    def __init__(self, part: Part, netlist: Netlist, number: Callable[[Expression], float]) -> None:
        assert part.model is not None
        self.part, self.model, self._netlist = part, part.model, netlist
        self.gmin_siemens = netlist.gmin_siemens
        self._own = {name: number(value) for name, value in part.parameters.items()}
        self._shared = {name: number(value) for name, value in part.model.parameters.items()}
        self._unread_own, self._unread = set(self._own), set(self._shared)
        self._remarks: list[str] = []

    def __call__(self, names: str, default: float = 0.0) -> float:
        """A model parameter of either sign."""
        self.accept(names)
        return self.peek(names, default)

    def peek(self, names: str, default: float = 0.0) -> float:
        """The same, but it still counts as ignored."""
        return self._shared.get(self._spelling(names), default)

    def has(self, names: str) -> bool:
        return self._spelling(names) in self._shared

    def size(self, names: str, default: float = 0.0) -> float:
        """A model parameter that cannot be negative."""
        if not 0 <= (value := self(names, default)) < math.inf:
            raise self.error(f"has {self._spelling(names)}={value:g}. It must be 0 or more.")
        return value

    def positive(self, names: str, default: float) -> float:
        if not 0 < (value := self(names, default)) < math.inf:
            raise self.error(f"has {self._spelling(names)}={value:g}. It must be above 0.")
        return value

    def inverse(self, names: str) -> float:
        """One over a parameter for which 0, the default, stands for infinity."""
        value = self.size(names)
        return 1 / value if value else 0.0

    def drift(self, linear: str, square: str) -> float:
        """The factor that a pair of temperature coefficients gives."""
        return 1 + self(linear) * self.heat.rise_k + self(square) * self.heat.rise_k**2

    def own(self, name: str, default: float = 0.0) -> float:
        """A parameter on the part's own line."""
        self._unread_own.discard(name)
        return self._own.get(name, default)

    def own_size(self, name: str, default: float = 0.0) -> float:
        if not 0 <= (value := self.own(name, default)) < math.inf:
            raise self._own_error(f"has {name}={value:g}. It must be 0 or more.")
        return value

    def own_positive(self, name: str, default: float = 1.0) -> float:
        if not 0 < (value := self.own(name, default)) < math.inf:
            raise self._own_error(f"has {name}={value:g}. It must be above 0.")
        return value

    @cached_property
    def heat(self) -> Temperature:
        rise_k = self.own("dtemp")
        celsius = self.own("temp", self._netlist.temperature_c + rise_k)
        nominal = self("tnom tref t_measured", self._netlist.nominal_c)
        for value in celsius, nominal:
            if not _COLDEST_C <= value <= _HOTTEST_C:
                raise self._own_error(f"is at {value:g} C. Use {_COLDEST_C} to {_HOTTEST_C} C.")
        return Temperature(celsius + ZERO_CELSIUS_K, nominal + ZERO_CELSIUS_K)

    def accept(self, parameters: str) -> None:
        """These need no warning: here they change nothing."""
        self._unread.difference_update(parameters.split())

    def assume(self, name: str, value: float) -> None:
        """We play as if the parameter had this value. Any other gets a warning."""
        if self.peek(name) == value:
            self.accept(name)

    def require_level_1(self) -> None:
        if (level := self("level", 1)) not in (0, 1):
            raise self.error(f"is of level {level:g}, which cannot be played. Use one of level 1.")

    def error(self, cause: str) -> NetlistError:
        return self.model.place.error(f'model "{self.model.name}" {cause}')

    def remark(self, text: str) -> None:
        self._remarks.append(self.model.place.says(f'model "{self.model.name}" {text}'))

    def warnings(self) -> Iterator[str]:
        """Call it last: whatever was not read by then is ignored."""
        yield from self._remarks
        for place, owner, values, unread in (
            (self.model.place, f'model "{self.model.name}"', self._shared, self._unread),
            (self.part.place, self.part.name, self._own, self._unread_own),
        ):
            if names := ", ".join(n for n in sorted(unread) if values[n] and self._matters(n)):
                yield place.says(f"ignoring {names} of {owner}. That may change the sound.")

    def _matters(self, name: str) -> bool:
        if _TEMPERATURE_COEFFICIENT.fullmatch(name):
            return self.heat.rise_k != 0
        return not _HARMLESS.fullmatch(name)

    def _spelling(self, names: str) -> str:
        """The last that the card uses, as in SPICE."""
        spellings = names.split()
        return next((name for name in reversed(self._shared) if name in spellings), spellings[0])

    def _own_error(self, cause: str) -> NetlistError:
        return self.part.place.error(f"{self.part.name} {cause}")
