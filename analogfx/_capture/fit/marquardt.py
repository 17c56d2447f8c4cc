"""Levenberg-Marquardt within bounds.

scipy's asks for one guess at a time and cannot be given a budget of Jacobians; the engine plays
eight guesses in the time of one, so this asks for them in batches.
"""

from collections.abc import Callable

import numpy as np

from ..._models.capture.design import Floats

Residuals = Callable[[Floats], Floats]
"""A row of residuals for each row of guesses."""

_NUDGE = 1e-3
_DAMPINGS = np.array([0.03, 0.3, 3, 30])  # tried side by side, as multiples of the last best
_LONGEST_STEP = 1.5
_WORTHWHILE = 0.004  # of the cost


def minimise(
    residuals: Residuals,
    start: Floats,
    bounds: tuple[Floats, Floats],
    rounds: int,
    on_round: Callable[[], None],
) -> Floats:
    """The guess with the least sum of squares. A change of 1 should be large in any unknown."""
    low, high = bounds
    best, damping, idle_rounds = start.clip(low, high), 1e-2, 0
    for _ in range(rounds):
        nudges = np.where(best + _NUDGE > high, -_NUDGE, _NUDGE)
        rows = residuals(np.vstack([best, best + np.diag(nudges)]))
        rows[1:] -= rows[0]
        # einsum adds in one order; BLAS's order, and so the capture, depends on its threads.
        products = _products(rows)
        cost, gradient = products[0, 0], products[0, 1:] / nudges
        curvature = products[1:, 1:] / np.outer(nudges, nudges)
        free = ~((best <= low) & (gradient > 0) | (best >= high) & (gradient < 0))

        gained = 0.0
        for _ in range(2):
            guesses = np.tile(best, (len(_DAMPINGS), 1))
            for guess, factor in zip(guesses, _DAMPINGS, strict=True):
                damped = curvature + (damping * factor * cost + 1e-18) * np.eye(len(best))
                step = np.linalg.solve(damped[np.ix_(free, free)], gradient[free])
                guess[free] -= step.clip(-_LONGEST_STEP, _LONGEST_STEP)
            guesses = guesses.clip(low, high)
            costs = np.square(residuals(guesses)).sum(axis=1)
            winner = int(costs.argmin())
            if costs[winner] < cost:
                best, gained = guesses[winner], 1 - costs[winner] / cost
                damping *= _DAMPINGS[winner]
                break
            damping *= 3_000
        on_round()
        idle_rounds = idle_rounds + 1 if gained < _WORTHWHILE else 0
        if idle_rounds == 2 or not gained:
            break
    return best


def _products(rows: Floats) -> Floats:
    products = np.zeros((len(rows), len(rows)))
    for k, row in enumerate(rows):
        products[k, k:] = products[k:, k] = np.einsum("ij,j->i", rows[k:], row)
    return products
