"""Where the nonlinear parts meet the linear ones."""

from dataclasses import dataclass

from ..bench import Circuit
from ..devices import Devices, Port
from ..expression import Current, Expression, Name, leaves
from .equations import Pattern, across, pattern_of, through
from .limits import PORTS, SLOPES, SOURCES, check_count

SHUNT_SIEMENS = 1e-6
"""The matrix has this across each junction, and the junction's current has it taken away. So the
linear parts have a solution of their own, even at a node that only junctions reach."""


@dataclass(frozen=True)
class Ports:
    """The devices' ports come first. Each count of ports is even, so some read nothing."""

    reads: tuple[Pattern, ...]
    device_ports: int
    drives: tuple[Pattern, ...]  # where each device port's current goes, then each source's value
    shunts_siemens: tuple[float, ...]  # for each device port
    sources: tuple[Expression, ...]
    inputs: dict[Expression, int]  # the port of each voltage or current that a source reads
    slopes: tuple[tuple[int, int], ...]  # each source, with each port that it reads

    @property
    def shunts(self) -> list[tuple[Pattern, float]]:
        return [pair for pair in zip(self.reads, self.shunts_siemens, strict=False) if pair[1]]


def ports_of(circuit: Circuit, devices: Devices) -> Ports:
    used = max((n + 1 for n, port in enumerate(devices.ports) if port), default=0)
    lanes = devices.ports[: _even(used)]
    reads = [_reading(port) for port in lanes]
    drives = [across(port.plus, port.minus) if port and port.conducts else () for port in lanes]
    shunts = [
        SHUNT_SIEMENS * (drive == read != ()) for drive, read in zip(drives, reads, strict=True)
    ]

    parts = [part for part in circuit.netlist.parts if part.kind in ("BV", "BI")]
    check_count(circuit, SOURCES, len(parts))
    sources = [part.value for part in parts if part.value is not None]
    inputs: dict[Expression, int] = {}
    slopes: list[tuple[int, int]] = []
    for index, source in enumerate(sources):
        for leaf in leaves(source):
            if not isinstance(leaf, Name):
                if (pattern := pattern_of(leaf)) not in reads:
                    reads.append(pattern)
                inputs[leaf] = reads.index(pattern)
                slopes.append((index, inputs[leaf]))
        check_count(circuit, PORTS, len(reads))
    check_count(circuit, PORTS, len(reads))
    check_count(circuit, SLOPES, len(slopes))

    sensed = {each.source for pattern in reads for each, _ in pattern if isinstance(each, Current)}
    sensed |= {name for part in circuit.netlist.parts for name in part.refers_to}
    for part in parts:
        has_branch = part.kind == "BV" or part.name in sensed
        drives.append(through(part.name, -1) if has_branch else across(*part.nodes))
    reads += [()] * (_even(max(len(reads), 1)) - len(reads))
    return Ports(
        tuple(reads),
        len(lanes),
        tuple(drives),
        tuple(shunts),
        tuple(sources),
        inputs,
        tuple(dict.fromkeys(slopes)),
    )


def _even(count: int) -> int:
    return count + count % 2


def _reading(port: Port | None) -> Pattern:
    if port is None:
        return ()
    return through(port.senses) if port.senses else across(port.plus, port.minus)
