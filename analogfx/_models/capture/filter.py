"""A capture's filter, designed on loading so that no file can ask for a long one."""

import math

import numpy as np
from numpy.typing import NDArray

from ..._native import lib
from .blocks import Floats
from .model import Capture

_TAILS_HZ = np.geomspace(15, 2_000, lib.AFX_CAPTURE_TAILS)


def design_filter(capture: Capture, rate_hz: float) -> tuple[Floats, Floats, Floats]:
    """Taps, and the decays and weights of the tails, that give the response at minimum phase."""
    count = min(4 * math.ceil(rate_hz / 16_000), lib.AFX_CAPTURE_MAX_TAPS)
    decays = np.exp(-2 * np.pi * _TAILS_HZ / rate_hz)
    if not any(capture.filter_db):
        return np.eye(count)[0], decays, 0 * decays
    freq_hz = np.concatenate([np.geomspace(5, 2_000, 100), np.linspace(2_100, rate_hz / 2, 400)])
    wanted = np.exp(log_response(capture.filter_hz, capture.filter_db, freq_hz, rate_hz))
    delay = np.exp(-2j * np.pi * freq_hz / rate_hz)[:, None]
    basis = np.hstack([delay ** np.arange(count), (1 - decays) / (1 - decays * delay)])
    weight = np.where(freq_hz <= 20_000, 1, 0.02) / np.abs(wanted)
    rows, goal = basis * weight[:, None], wanted * weight
    solution = np.linalg.lstsq(
        np.vstack([rows.real, rows.imag]), np.concatenate([goal.real, goal.imag]), rcond=1e-7
    )[0].astype(np.float64)
    return solution[:count], decays, solution[count:] * (1 - decays)


def played_response(capture: Capture, freq_hz: Floats, rate_hz: float) -> NDArray[np.complex128]:
    """That of the designed filter, which has too few taps to follow every turn in the treble."""
    taps, decays, weights = design_filter(capture, rate_hz)
    delay = np.exp(-2j * np.pi * freq_hz / rate_hz)
    tails = (weights / (1 - decays * delay[:, None])).sum(axis=1)
    return np.asarray(np.polyval(taps[::-1], delay) + tails)


def log_response(
    points_hz: tuple[float, ...], gains_db: tuple[float, ...], freq_hz: Floats, rate_hz: float
) -> NDArray[np.complex128]:
    """The natural log of the minimum-phase response through these points, by the cepstrum."""
    size = 1 << int(rate_hz / 4).bit_length()
    grid_hz = np.fft.rfftfreq(size, 1 / rate_hz)
    nepers = np.interp(np.log(grid_hz + 1e-9), np.log(points_hz), gains_db) * math.log(10) / 20
    cepstrum = np.fft.irfft(nepers)[: size // 2 + 1]
    cepstrum[1:-1] *= 2
    return np.interp(freq_hz, grid_hz, np.fft.rfft(cepstrum, size))
