"""A capture as all that csrc/effects/captured needs at one sample rate."""

from functools import lru_cache

import numpy as np

from ..._native import lib
from . import version_1, version_2
from .blocks import samples_per_step
from .filter import design_filter
from .model import Capture


@lru_cache(maxsize=16)
def engine_data(capture: Capture, rate_hz: float) -> tuple[float, ...]:
    """A `captured_data`."""
    version = {1: version_1, 2: version_2}[capture.version]
    coefficients = version.coefficients(capture, rate_hz)
    taps, decays, weights = design_filter(capture, rate_hz)
    return (
        capture.version,
        samples_per_step(rate_hz),
        len(taps),
        *np.pad(coefficients, (0, lib.AFX_CAPTURE_COEFFICIENTS - len(coefficients))),
        *decays,
        *weights,
        *np.pad(taps, (0, lib.AFX_CAPTURE_MAX_TAPS - len(taps))),
        *version.curve_table(capture),
    )
