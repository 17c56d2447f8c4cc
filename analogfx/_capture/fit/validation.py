"""Cross-validation: how a fit would do on each stretch of its audio, had it not heard that one.

Near a minimum the error is nearly quadratic. So one step of Gauss-Newton stands for fitting again
without a fold, and no audio is played.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._models.capture.blocks import Floats
from .marquardt import products

_DAMPING = 0.01  # of the cost
_NEGLIGIBLE = 0.1  # of a fold's usual error


class Outlook(NamedTuple):
    """Errors, as sums of squares."""

    as_it_is: float
    heard: float
    """After a step that hears every fold."""

    optimism: float
    """How many times greater a fold's error is if it goes unheard. The mean is geometric, or the
    one fold with a drum's first hit would decide everything."""

    @property
    def unheard(self) -> float:
        return self.heard * self.optimism


def outlook(residuals: Floats, slopes: Floats, fold_ends: Sequence[int]) -> Outlook:
    """The residuals after the last fold are the prior's, which every fit hears."""
    rows = np.vstack([residuals, slopes])
    *folds, prior = (products(part) for part in np.split(rows, fold_ends, axis=1))
    everything = sum(folds, prior)
    heard = np.array([_error(fold, fitted_to=everything) for fold in folds])
    unheard = np.array([_error(fold, fitted_to=everything - fold) for fold in folds])
    floor = _NEGLIGIBLE * heard.mean() + 1e-30
    optimism = np.exp(np.log((unheard + floor) / (heard + floor)).mean())
    return Outlook(sum(fold[0, 0] for fold in folds), heard.sum(), optimism)


def _error(fold: Floats, fitted_to: Floats) -> float:
    damping = (_DAMPING * fitted_to[0, 0] + 1e-18) * np.eye(len(fold) - 1)
    step = np.append(1, -np.linalg.solve(fitted_to[1:, 1:] + damping, fitted_to[0, 1:]))
    return max(float(np.einsum("i,ij,j", step, fold, step)), 0)
