"""A reduced circuit as the bytes of a C `circuit_plan`. See csrc/effects/circuit/plan.h."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..expression import ZERO, ExpressionError
from ..expression.program import compile_values
from .equations import Matrix
from .limits import whole_file
from .network import LANES, Network, padded

ALIGNMENT = 64
TOLERANCE_VOLTS = 2e-3
TOLERANCE_SHARE = 2e-3


class Start(NamedTuple):
    """The unknowns at the operating point, and where `.ic` puts them."""

    resting: Matrix
    held: Matrix


class Packer:
    def __init__(self, network: Network) -> None:
        self._network = network
        knobs = network.circuit.defaults
        equations = network.equations
        distances = [equations.terms[n].value - equations.defaults[n] for n in network.moving]
        try:
            self._terms = compile_values(distances + [ZERO] * (len(distances) % 2), list(knobs))
            self._sources = network.sources.packed(list(knobs))
        except ExpressionError as error:
            raise whole_file(network.circuit).error(str(error)) from None
        self._terms.registers[: len(knobs)] = list(knobs.values())

    def devices_alone(self) -> bytes:
        """Enough for `afx_circuit_solve`."""
        nothing = np.zeros(len(self._network.equations.unknowns))
        return self._pack(Start(nothing, nothing), b"", b"", bias_moves=False)

    def whole(self, start: Start, rate_hz: float) -> bytes:
        step, rest = self._network.stepping(rate_hz), self._network.at_rest
        return self._pack(start, step.T.tobytes(), rest.T.tobytes(), bias_moves=self._bias_moves)

    @cached_property
    def _bias_moves(self) -> bool:
        """False where a capacitor keeps all DC from the output, as in most pedals."""
        network = self._network
        reaches = np.abs(network.at_rest) > 1e-10
        reaches[:, 1 : len(network.states) + 2] = False  # the states and the audio
        first_term = reaches.shape[1] - len(self._terms.results)
        port_rows = len(padded(network.port_rows))
        term_rows = port_rows + len(padded(np.zeros(len(network.states) + 1)))
        heard = reaches[port_rows + len(network.states)]
        for _ in network.moving:  # through each term that is heard, so is all that it reads
            terms = np.flatnonzero(heard[first_term:])
            heard = heard | reaches[term_rows + terms].any(axis=0)
        return bool(heard[:first_term].any())

    def _port_groups(self, start: Start) -> Matrix:
        ports, rows = self._network.ports, self._network.port_rows
        shunts, tolerances = (
            np.zeros(len(rows)),
            np.tile([TOLERANCE_VOLTS, TOLERANCE_SHARE], (len(rows), 1)),
        )
        shunts[:] = ports.shunts_siemens
        for port, tolerance in self._network.sources.tolerances.items():
            tolerances[port] = tolerance
        resting, kicks = rows @ start.resting, rows @ (start.held - start.resting)
        table = np.column_stack([shunts, tolerances, resting, kicks])
        table = padded(table)
        table[len(rows) :, 1] = 1
        return table.reshape(-1, LANES, table.shape[1]).transpose(0, 2, 1)

    def _pack(self, start: Start, step: bytes, rest: bytes, *, bias_moves: bool) -> bytes:
        network, ports, terms = self._network, self._network.ports, self._terms
        counts = [
            len(ports.reads),
            len(network.states),
            len(network.circuit.knobs),
            len(terms.results),
            len(terms.code),
            len(terms.registers),
            bias_moves,
        ]
        tables = [
            network.devices.groups.tobytes(),
            self._port_groups(start).tobytes(),
            self._sources,
            terms.code.tobytes(),
            terms.registers.tobytes(),
            np.array(terms.results, np.int32).tobytes(),
            (network.state_rows @ (start.held - start.resting)).tobytes(),
            step,
            rest,
        ]
        tables = [_aligned(table) for table in tables]
        header_bytes = len(_aligned(bytes(4 * (len(counts) + len(tables)))))
        offsets = np.cumsum([header_bytes, *map(len, tables[:-1])])
        return _aligned(np.array([*counts, *offsets], np.int32).tobytes()) + b"".join(tables)


def _aligned(table: bytes) -> bytes:
    return table + bytes(-len(table) % ALIGNMENT)
