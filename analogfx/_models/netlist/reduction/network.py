"""The linear parts, solved once for all that can drive them. The C file plan.h draws the result."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..behaviour import Sources
from ..bench import SOURCE, Circuit
from ..devices import devices_of
from ..expression import Number, evaluate
from ..parts import GROUND
from .equations import Matrix, across, equations_of, through
from .limits import EQUATIONS, STATES, TERMS, check_count, whole_file
from .ports import ports_of

LANES = 4

TRAPEZOIDAL = 1 - 1e-4
"""1 is the trapezoidal rule, and 0 is backward Euler. At exactly 1, a capacitor across a source
would ring at half the sample rate for ever."""


def padded(rows: Matrix, multiple: int = LANES) -> Matrix:
    """With rows of zeros, up to a multiple."""
    zeros = np.zeros((-len(rows) % multiple, *rows.shape[1:]))
    return np.concatenate([rows, zeros])


class Network:
    """A circuit's equations, with the knobs at their defaults."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        defaults: Mapping[str, float] = circuit.defaults
        self.sources = Sources(circuit.netlist)
        self.devices = devices_of(
            circuit.netlist, lambda tree: evaluate(tree, defaults), self.sources.cells
        )
        self.ports = ports_of(circuit, self.devices)
        self.sources.place_among(self.devices)
        self.output = across(circuit.output_node, GROUND)
        read = [*self.ports.reads, *self.ports.drives, self.output]
        linear = replace(circuit, netlist=self.sources.netlist)
        self.equations = equations_of(linear, self.devices, self.ports.shunts, read)
        terms = self.equations.terms
        self.states = tuple(
            dict.fromkeys(term.reads for term in terms if term.reactive and term.reads)
        )
        self.moving = tuple(
            n
            for n, term in enumerate(terms)
            if not isinstance(term.value, Number) and term.reads != ()
        )
        check_count(circuit, EQUATIONS, len(self.equations.unknowns))
        check_count(circuit, STATES, len(self.states))
        check_count(circuit, TERMS, len(self.moving))
        self.static = self.equations.matrix(reactive=False)
        self.reactive = self.equations.matrix(reactive=True)
        self.supplies = -self.equations.sources()
        self.port_rows = self.equations.rows(self.ports.reads)
        self.state_rows = self.equations.rows(self.states)
        self.drives = -self.equations.rows(self.ports.drives).T

    def solve(self, matrix: Matrix, driven: Matrix) -> Matrix:
        """Refined once: a gain of a million beside a leak of a picosiemens costs digits."""
        with np.errstate(all="ignore"):
            try:
                first = np.linalg.solve(matrix, driven)
                if np.isfinite(
                    solved := first + np.linalg.solve(matrix, driven - matrix @ first)
                ).all():
                    return np.asarray(solved, np.float64)
            except np.linalg.LinAlgError:
                pass
        raise whole_file(self.circuit).error(
            "the circuit's equations have no single solution. "
            "Look for sources that control each other, or a value that is far too large."
        )

    @cached_property
    def at_rest(self) -> Matrix:
        return self._reduced(0, 0)

    def stepping(self, rate_hz: float) -> Matrix:
        return self._reduced((1 + TRAPEZOIDAL) * rate_hz, TRAPEZOIDAL)

    def _reduced(self, slope_hz: float, memory: float) -> Matrix:
        """With a state s, x changes at `slope_hz` (x - s). The next s is x + `memory` (x - s)."""
        equations, states = self.equations, len(self.states)
        state_of = {pattern: n for n, pattern in enumerate(self.states)}
        recalled = np.zeros((len(equations.unknowns), states))
        for term, value in zip(equations.terms, equations.defaults, strict=True):
            if term.reactive and term.reads:
                recalled[:, state_of[term.reads]] += (
                    slope_hz * value * equations.rows([term.into])[0]
                )
        moving = [equations.terms[n] for n in self.moving]
        audio = equations.rows([through(SOURCE)]).T
        pushed = -padded(equations.rows(term.into for term in moving), 2).T
        driven = np.column_stack([self.supplies, recalled, audio, self.drives, pushed])
        solved = self.solve(self.static + slope_hz * self.reactive, driven)

        followed = self.state_rows @ solved
        ahead = followed - np.eye(states, driven.shape[1], 1)
        sensed = equations.rows(term.reads or () for term in moving) @ solved
        for row, term in zip(sensed, moving, strict=True):
            if term.reads is None:
                row[0] = 1
            elif term.reactive:
                row[:] = slope_hz * ahead[state_of[term.reads]]
        carried = np.vstack([followed + memory * ahead, equations.rows([self.output]) @ solved])
        return np.vstack([padded(self.port_rows @ solved), padded(carried), padded(sensed)])
