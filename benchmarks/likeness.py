"""Fitting a capture, and scoring it on audio that the fit never saw."""

import time
from typing import NamedTuple

import numpy as np
from scipy import fft, optimize

from analogfx._capture.fit.stages import fit, replay

LEAST_ALLOWANCE_S = 15
MOST_DELAY_S = 0.002


class Score(NamedTuple):
    esr: float
    plain_gain_esr: float
    fit_load: float
    """The time that the fit took, over its allowance."""


def fit_and_score(takes, unseen, rate_hz):
    """A score for each of `unseen`, which maps names to dry and wet audio."""
    allowance_s = max(sum(len(take.dry) for take in takes) / rate_hz, LEAST_ALLOWANCE_S)
    start = time.perf_counter()
    capture = fit(takes, rate_hz).capture
    fit_load = (time.perf_counter() - start) / allowance_s
    return {
        name: Score(
            esr(lined_up(replay(capture, dry, rate_hz), wet, rate_hz), wet),
            plain_gain_esr(dry, wet, rate_hz),
            fit_load,
        )
        for name, (dry, wet) in unseen.items()
    }


def esr(played, wet):
    return float(np.sum((played - wet) ** 2) / np.sum(wet**2))


def plain_gain_esr(dry, wet, rate_hz):
    dry = lined_up(np.copysign(1, dry @ wet) * dry, wet, rate_hz)
    return esr(dry * (dry @ wet) / (dry @ dry), wet)


def lined_up(played, wet, rate_hz):
    """`played`, moved by the one delay that brings it closest to `wet`."""
    reach = round(MOST_DELAY_S * rate_hz)
    size = fft.next_fast_len(len(wet) + 2 * reach, real=True)
    spectrum = fft.rfft(played, size)
    cross = fft.rfft(wet, size) * spectrum.conj()
    turn = 2j * np.pi * fft.rfftfreq(size)
    lags = np.arange(-reach, reach + 1)
    whole = lags[fft.irfft(cross, size)[lags].argmax()]
    delay_frames = optimize.minimize_scalar(
        lambda frames: -np.sum(cross * np.exp(turn * frames)).real, bounds=(whole - 1, whole + 1)
    ).x
    return fft.irfft(spectrum * np.exp(-turn * delay_frames), size)[: len(wet)]
