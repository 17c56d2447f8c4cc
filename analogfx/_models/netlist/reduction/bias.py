"""The operating point, found with the engine's own devices and its own Newton's method."""

from collections.abc import Mapping

import numpy as np

from ...._native import ffi, lib
from .equations import Matrix
from .limits import whole_file
from .network import Network, padded
from .pack import ALIGNMENT, Start

HOLD_SIEMENS = 1e6  # between a node and the voltage that `.ic` gives it
STRAY_FARADS = 1e-9  # on each node while the circuit settles, so that nothing can jump
FIRST_STEP_S, SHORTEST_STEP_S, LAST_STEP_S = 1e-8, 1e-15, 1e5
MOST_STEPS = 400


class Bias:
    def __init__(self, network: Network, devices: bytes) -> None:
        self._network = network
        spare = np.zeros(len(devices) + ALIGNMENT, np.uint8)
        self._data = spare[-spare.ctypes.data % ALIGNMENT :][: len(devices)]
        self._data[:] = np.frombuffer(devices, np.uint8)

    def start(self) -> Start:
        """`.nodeset` and `.ic` choose among a latch's states. `.ic` also holds until the start."""
        netlist = self._network.circuit.netlist
        guess = np.zeros(len(self._network.supplies))
        if netlist.guessed_volts:
            guess = self._find({**netlist.guessed_volts, **netlist.initial_volts}, guess)
        held = self._find(netlist.initial_volts, guess)
        return Start(self._find({}, held) if netlist.initial_volts else held, held)

    def _find(self, held_volts: Mapping[str, float], guess: Matrix) -> Matrix:
        network = self._network
        matrix, supplies = network.static.copy(), network.supplies.copy()
        for node, volts in held_volts.items():
            if (index := network.equations.unknowns.get(node)) is not None:
                matrix[index, index] += HOLD_SIEMENS
                supplies[index] += HOLD_SIEMENS * volts
        found = self._newton(matrix, supplies, guess)
        if found is None:
            found = self._settle(matrix, supplies, guess)
        if found is None:
            raise whole_file(network.circuit).error(
                "the circuit has no operating point that could be found. "
                "Check the supplies, or suggest some voltages with .nodeset."
            )
        return found

    def _settle(self, matrix: Matrix, supplies: Matrix, now: Matrix) -> Matrix | None:
        """Switch the circuit on, and follow it by backward Euler with ever longer steps."""
        unknowns = self._network.equations.unknowns
        stray = np.diag([STRAY_FARADS * isinstance(each, str) for each in unknowns])
        storage = self._network.reactive + stray
        step_s = FIRST_STEP_S
        for _ in range(MOST_STEPS):
            later = self._newton(matrix + storage / step_s, supplies + storage @ now / step_s, now)
            if later is None:
                if (step_s := step_s / 8) < SHORTEST_STEP_S:
                    break
                continue
            now, step_s = later, step_s * 3
            if step_s > LAST_STEP_S:
                break
        return self._newton(matrix, supplies, now)

    def _newton(self, matrix: Matrix, supplies: Matrix, guess: Matrix) -> Matrix | None:
        network = self._network
        solved = network.solve(matrix, np.column_stack([supplies, network.drives]))
        at_ports = np.ascontiguousarray(padded(network.port_rows @ solved).T)
        volts, currents = padded(network.port_rows @ guess), np.zeros(len(at_ports) - 1)
        outcome = lib.afx_circuit_solve(
            ffi.from_buffer(self._data),
            *(ffi.from_buffer("double[]", each) for each in (at_ports, volts, currents)),
        )
        if outcome == lib.AFX_NO_MEMORY:
            raise MemoryError
        found: Matrix = solved[:, 0] + solved[:, 1:] @ currents if outcome else guess
        return found if outcome and np.isfinite(found).all() else None
