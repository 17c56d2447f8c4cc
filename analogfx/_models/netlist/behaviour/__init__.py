"""B sources: what is linear in them as plain parts, and the rest as ports with code."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..devices import Devices, Port
from ..devices.device import Cell
from ..devices.group import LANES
from ..expression import TIME, Expression, compile_values
from ..parts import Netlist
from .assembly import assemble
from .guards import Tolerance, tolerances
from .idioms import streamlined
from .routine import aligned
from .wiring import KINDS, Formula, wire

__all__ = ["Sources", "Tolerance"]

WIDE_FORMULA = np.uint64(1 << 30)  # TERM_WIDE_FORMULA in devices.h


class Sources:
    """`netlist` has linear parts where the B sources were. `cells` go among the devices' own."""

    def __init__(self, netlist: Netlist) -> None:
        wiring = wire(netlist.parts)
        others = (part for part in netlist.parts if part.kind not in KINDS)
        self.netlist = replace(netlist, parts=(*others, *wiring.parts))
        self.cells = [
            Cell(tuple(port for port, _ in each), ({},) * len(each)) for each in wiring.cells
        ]
        self._formulas = [
            (port, formula) for each in wiring.cells for port, formula in each if formula
        ]
        self._inputs: list[Expression] = [TIME]
        self._code: list[bytes] = []
        self.tolerances: dict[int, Tolerance] = {}  # of each port that a formula reads

    def place_among(self, devices: Devices) -> None:
        """Write the code for the lanes that the cells were given, and mark the wide groups."""
        for group, rows in enumerate(devices.groups):
            formulas = self._formulas_at(devices.ports[group * LANES :][:LANES])
            data, reach = assemble(formulas, self._inputs) if formulas else (b"", 0)
            self._code.append(data)
            if reach > 1:
                rows.view(np.uint64).flat[0] |= WIDE_FORMULA
            for lane, formula in formulas.items():
                for offset, needed in tolerances(streamlined(formula.amps)):
                    port = group * LANES + (lane ^ offset)
                    self.tolerances[port] = needed.tightest(self.tolerances.get(port, needed))

    def packed(self, knobs: Sequence[str]) -> bytes:
        """A C `source_code`. See csrc/effects/circuit/sources.h."""
        values = compile_values(self._inputs[1:], knobs)
        counts = [len(self._inputs), len(values.code), len(values.registers)]
        results = np.array(values.results, np.int32)
        tables = [values.registers.tobytes(), values.code.tobytes(), results.tobytes()]
        data = [*map(aligned, tables), *self._code]
        at = len(aligned(bytes(4 * (len(counts) + len(data)))))
        offsets = []
        for each in data:
            offsets.append(at if each else 0)
            at += len(each)
        return aligned(np.array(counts + offsets, np.int32).tobytes()) + b"".join(data)

    def _formulas_at(self, ports: Sequence[Port | None]) -> dict[int, Formula]:
        """By identity, since a diode across the same nodes has an equal port."""
        return {
            lane: formula
            for lane, port in enumerate(ports)
            for own, formula in self._formulas
            if own is port
        }
