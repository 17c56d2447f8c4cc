"""A device, as ports with terms, and the plain resistors and capacitors around them."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple


class Port(NamedTuple):
    """A device reads the voltage from `plus` to `minus`, and passes a current the same way."""

    plus: str
    minus: str
    conducts: bool = True  # false where it only reads
    senses: str | None = None  # a V source whose current it reads, in place of a voltage


class Branch(NamedTuple):
    plus: str
    minus: str
    value: float


# The constants of one port, by their names in the C `device_group`.
Constants = dict[str, float]


@dataclass(frozen=True)
class Cell:
    """One, two or four ports that depend on each other, and so lie in neighbouring lanes."""

    ports: tuple[Port | None, ...]
    constants: tuple[Constants, ...]


@dataclass
class Device:
    name: str
    polarity: int = 1  # -1 for a p-type transistor, whose ports all face the other way
    cells: list[Cell] = field(default_factory=list)
    resistors: list[Branch] = field(default_factory=list)  # ohms
    capacitors: list[Branch] = field(default_factory=list)  # farads

    def behind(self, node: str, ohms: float, terminal: str) -> str:
        """The node on the inner side of a terminal's series resistance."""
        if ohms <= 0:
            return node
        inner = f"{self.name}#{terminal}"
        self.resistors.append(Branch(node, inner, ohms))
        return inner

    def port(self, plus: str, minus: str) -> Port:
        return Port(plus, minus) if self.polarity > 0 else Port(minus, plus)

    def junction(self, anode: str, cathode: str, gmin_siemens: float) -> Port:
        """A port with SPICE's least conductance across it."""
        if gmin_siemens > 0:
            self.resistors.append(Branch(anode, cathode, 1 / gmin_siemens))
        return self.port(anode, cathode)

    def add(self, *ports: tuple[Port | None, Constants]) -> None:
        self.cells.append(
            Cell(tuple(port for port, _ in ports), tuple(constants for _, constants in ports))
        )
