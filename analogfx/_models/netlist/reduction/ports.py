"""Where the nonlinear parts meet the linear ones."""

from dataclasses import dataclass

from ..bench import Circuit
from ..devices import Devices, Port
from .equations import Pattern, across, through
from .limits import PORTS, check_count

SHUNT_SIEMENS = 1e-6
"""The matrix has this across each junction, and the junction's current has it taken away. So the
linear parts have a solution of their own, even at a node that only junctions reach."""


@dataclass(frozen=True)
class Ports:
    """Each count of ports is even, so some read nothing."""

    reads: tuple[Pattern, ...]
    drives: tuple[Pattern, ...]  # where each port's current goes
    shunts_siemens: tuple[float, ...]  # for each port

    @property
    def shunts(self) -> list[tuple[Pattern, float]]:
        return [pair for pair in zip(self.reads, self.shunts_siemens, strict=True) if pair[1]]


def ports_of(circuit: Circuit, devices: Devices) -> Ports:
    used = max((n + 1 for n, port in enumerate(devices.ports) if port), default=1)
    lanes = devices.ports[: _even(used)]
    reads = [_reading(port) for port in lanes]
    drives = [across(port.plus, port.minus) if port and port.conducts else () for port in lanes]
    shunts = [
        SHUNT_SIEMENS * (drive == read != ()) for drive, read in zip(drives, reads, strict=True)
    ]

    check_count(circuit, PORTS, len(reads))
    return Ports(
        tuple(reads),
        tuple(drives),
        tuple(shunts),
    )


def _even(count: int) -> int:
    return count + count % 2


def _reading(port: Port | None) -> Pattern:
    if port is None:
        return ()
    return through(port.senses) if port.senses else across(port.plus, port.minus)
