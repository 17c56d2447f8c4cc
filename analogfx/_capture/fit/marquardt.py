"""Levenberg-Marquardt within bounds.

scipy's asks for one guess at a time and cannot be given a budget of Jacobians; the engine plays
eight guesses in the time of one, so this asks for them in batches.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._models.capture.blocks import Floats

Residuals = Callable[[Floats], Floats]
"""A row of residuals for each row of guesses."""

_NUDGE = 4e-3  # well over the noise of the engine's floats
_DAMPINGS = np.geomspace(0.01, 300, 8)  # tried side by side, as multiples of the last best
_LONGEST_STEP = 1.5
_WORTHWHILE = 0.005  # of the cost


class Minimum(NamedTuple):
    guess: Floats
    residuals: Floats
    slopes: Floats
    """Of the residuals along each unknown, before the last step. 0 where a bound holds it."""


def minimise(
    residuals: Residuals, start: Floats, bounds: tuple[Floats, Floats], rounds: int
) -> Minimum:
    """The guess with the least sum of squares. A change of 1 should be large in any unknown."""
    low, high = bounds
    best, damping, idle_rounds = start.clip(low, high), 0.1, 0
    for _ in range(rounds):
        nudges = np.where(best + _NUDGE > high, -_NUDGE, _NUDGE)
        rows = residuals(np.vstack([best, best + np.diag(nudges)]))
        least = rows[0]
        rows[1:] -= least
        rows[1:] /= nudges[:, None]
        total = products(rows)
        cost, gradient, curvature = total[0, 0], total[0, 1:], total[1:, 1:]
        free = ~((best <= low) & (gradient > 0) | (best >= high) & (gradient < 0))

        guesses = np.tile(best, (len(_DAMPINGS), 1))
        for guess, factor in zip(guesses, _DAMPINGS, strict=True):
            damped = curvature + (damping * factor * cost + 1e-18) * np.eye(len(best))
            step = np.linalg.solve(damped[np.ix_(free, free)], gradient[free])
            guess[free] -= step * _LONGEST_STEP / np.abs(step).max(initial=_LONGEST_STEP)
        guesses = guesses.clip(low, high)
        tried = residuals(guesses)
        costs = np.square(tried).sum(axis=1)
        winner = int(costs.argmin())
        if costs[winner] < cost:
            best, least = guesses[winner], tried[winner]
            damping = max(damping * _DAMPINGS[winner], 1e-3)
        else:
            damping *= _DAMPINGS[-1]
        idle_rounds = 0 if costs[winner] < (1 - _WORTHWHILE) * cost else idle_rounds + 1
        if idle_rounds == 2:
            break
    return Minimum(best, least, rows[1:] * free[:, None])


def products(rows: Floats) -> Floats:
    """Of each row with each. BLAS's order of adding, and so the capture, would depend on its
    threads; einsum has one order."""
    table = np.zeros((len(rows), len(rows)))
    for k, row in enumerate(rows):
        table[k, k:] = table[k:, k] = np.einsum("ij,j->i", rows[k:], row)
    return table
