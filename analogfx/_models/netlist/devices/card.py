"""A part's parameters and its model's as checked numbers, and which of them went unread."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING

from ..parts import Netlist, NetlistError, Part
from .physics import ZERO_CELSIUS_K, Temperature

if TYPE_CHECKING:
    from ..expression import Expression

# Noise, ratings and catalogue entries.
HARMLESS = frozenset(
    [
        "af",
        "kf",
        "nlev",
        "gdsnoi",
        "mfg",
        "type",
        "version",
        "iave",
        "ipk",
        "irms",
        "vpk",
        "vp",
        "diss",
        "vceo",
        "icrating",
        "vds",
        "qg",
        "fv_max",
        "bv_max",
        "id_max",
        "te_max",
        "pd_max",
        "ic_max",
        "ib_max",
        "vbe_max",
        "vbc_max",
        "vce_max",
        "vcs_max",
        "vgs_max",
        "vgd_max",
        "vgb_max",
        "vds_max",
        "vbs_max",
        "vbd_max",
        "off",
        "ic",
    ]
)


class Card:
    def __init__(self, part: Part, netlist: Netlist, number: Callable[[Expression], float]) -> None:
        assert part.model is not None
        self.part, self.model, self._netlist = part, part.model, netlist
        self.gmin_siemens = netlist.gmin_siemens
        self._own = {name: number(value) for name, value in part.parameters.items()}
        self._shared = {name: number(value) for name, value in part.model.parameters.items()}
        self._read: set[str] = set()

    def __call__(self, names: str, default: float = 0.0) -> float:
        """A model parameter of either sign. `names` lists its spellings, and the last on the card wins."""
        spellings = names.split()
        self._read.update(spellings)
        given = [value for name, value in self._shared.items() if name in spellings]
        return given[-1] if given else default

    def has(self, names: str) -> bool:
        return any(name in self._shared for name in names.split())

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

    def own(self, name: str, default: float = 0.0) -> float:
        """A parameter on the part's own line."""
        return self._own.get(name, default)

    def own_positive(self, name: str, default: float = 1.0) -> float:
        if not 0 < (value := self.own(name, default)) < math.inf:
            raise self.part.place.error(
                f"{self.part.name} has {name}={value:g}. It must be above 0."
            )
        return value

    def temperature(self) -> Temperature:
        celsius = self.own("temp", self._netlist.temperature_c + self.own("dtemp"))
        nominal = self("tnom tref t_measured", self._netlist.nominal_c)
        for value in celsius, nominal:
            if not -200 <= value <= 400:
                raise self.part.place.error(
                    f"{self.part.name} is at {value:g} C. Keep to -200 to 400 C."
                )
        return Temperature(celsius + ZERO_CELSIUS_K, nominal + ZERO_CELSIUS_K)

    def drift(self, linear: str, square: str) -> float:
        """The factor that a pair of temperature coefficients gives."""
        rise = self.temperature().rise_k
        return 1 + self(linear) * rise + self(square) * rise**2

    def require_level_1(self, what: str) -> None:
        if (level := self("level", 1)) not in (0, 1):
            raise self.error(
                f"is of level {level:g}. Only {what} can be played: use a model of level 1."
            )

    def error(self, cause: str) -> NetlistError:
        return self.model.place.error(f'model "{self.model.name}" {cause}')

    def warnings(self) -> Iterator[str]:
        """Call it last: whatever was not read by then is ignored."""
        if ignored := _notable(self._shared, self._read):
            yield self.model.place.says(
                f'model "{self.model.name}": ignoring {", ".join(ignored)}, which may change the sound.'
            )

    def _spelling(self, names: str) -> str:
        return next((name for name in names.split() if name in self._shared), names.split()[0])


def _notable(parameters: Mapping[str, float], read: set[str]) -> list[str]:
    return [
        name
        for name, value in parameters.items()
        if value and name not in read and name not in HARMLESS
    ]
