"""Measures of what can be wrong with a pair of recordings. pairs.py puts them into words."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from .align import Samples, find_alignment

FULL_SCALE = 0.999
_BLOCK_S = 0.01
_RANGE_DB = 40  # further under the loudest block, noise may rule
_RELEASES_DB_PER_S = (10, 30, 100, 10_000)
_TINY = 1e-30


class Expansion(NamedTuple):
    """How the gain from dry to wet rises with the level. A compressor's falls."""

    correlation: float
    spread_db: float
    """The standard deviation of that part of the gain which follows the level."""


def decibels(power: Samples) -> Samples:
    return 10 * np.log10(power + _TINY)


def peak_db(audio: Samples) -> float:
    """Without any steady offset, which a dead input may still have."""
    return float(20 * np.log10(np.ptp(audio) / 2 + _TINY))


def blocks(audio: Samples, rate_hz: float) -> Samples:
    frames = round(_BLOCK_S * rate_hz)
    return audio[: len(audio) // frames * frames].reshape(-1, frames)


def envelope_db(audio: Samples, rate_hz: float) -> Samples:
    """Each block's peak."""
    return decibels(np.max(blocks(audio, rate_hz) ** 2, axis=1))


def playing(rows: Samples) -> NDArray[np.bool_]:
    """Which blocks are not pauses."""
    level_db = decibels(rows.var(axis=1))
    return level_db > float(level_db.max()) - _RANGE_DB


def sound_s(audio: Samples, rate_hz: float) -> float:
    return float(playing(blocks(audio, rate_hz)).sum() * _BLOCK_S)


def likeness(dry: Samples, wet: Samples, rate_hz: float) -> float:
    """The mean correlation over blocks too short for the gain to move: 1 at best, 0 by chance."""
    return float(abs(_correlations(dry, wet, rate_hz)[playing(blocks(dry, rate_hz))].mean()))


def expansion(dry: Samples, wet: Samples, rate_hz: float) -> Expansion:
    """The least that any release time shows. Swapping the two changes only the signs."""
    dry_power, wet_power = (_spectra(blocks(each, rate_hz)) for each in (dry, wet))
    level_db = (envelope_db(dry, rate_hz) + envelope_db(wet, rate_hz)) / 2
    clear = abs(_correlations(dry, wet, rate_hz)) > 0.7
    clear &= level_db > level_db.max() - _RANGE_DB
    if clear.sum() < 10:
        return Expansion(0, 0)
    gain_db = _gain_db(dry_power[clear], wet_power[clear])
    covariances = []
    for release in _RELEASES_DB_PER_S:
        fall_db = np.arange(len(level_db)) * release * _BLOCK_S
        held_db = (np.maximum.accumulate(level_db + fall_db) - fall_db)[clear]
        covariances.append(np.mean((held_db - held_db.mean()) * gain_db) / (held_db.std() + 0.01))
    spread_db = float(min(covariances))
    return Expansion(spread_db / (float(gain_db.std()) + _TINY), spread_db)


def clipped_frames(audio: Samples) -> int:
    """How many lie on a flat top at full scale, or on one cut as sharply at a lower level.

    An analogue stage that saturates leaves no two samples exactly equal, and a smooth peak that
    rounding has flattened is not entered by a leap.
    """
    count = 0
    for side in (audio, -audio):
        top = side.max()
        flat = np.flatnonzero((side[1:-1] == top) & (side[2:] == top))
        entries = side[flat][side[flat] != top]
        if top >= FULL_SCALE or (len(entries) >= 3 and np.median(top - entries) > 2**-12):
            count += len(flat) + len(entries)
    return count


def slip_frames(dry: Samples, wet: Samples, rate_hz: float) -> float:
    """How much later the wet audio is in the last quarter than in the first."""
    quarter = len(dry) // 4
    if quarter < rate_hz:
        return 0
    delays = []
    for part in (slice(quarter), slice(-quarter, None)):
        if min(peak_db(dry[part]) - peak_db(dry), peak_db(wet[part]) - peak_db(wet)) < -_RANGE_DB:
            return 0
        delays.append(find_alignment(dry[part], wet[part], rate_hz).delay_frames)
    return delays[1] - delays[0]


def _correlations(dry: Samples, wet: Samples, rate_hz: float) -> NDArray[np.complex128]:
    """Complex, so that a turn of phase changes the angle and not the size."""
    size = fft.next_fast_len(len(dry), real=True)
    turned = fft.irfft(1j * fft.rfft(dry, size), size)[: len(dry)]
    rows = (blocks(each, rate_hz) for each in (dry, turned, wet))
    x, q, y = (each - each.mean(axis=1, keepdims=True) for each in rows)
    scale = np.sqrt((x.var(axis=1) + q.var(axis=1)) / 2 * y.var(axis=1)) + _TINY
    correlations: NDArray[np.complex128] = (x * y).mean(axis=1) + 1j * (q * y).mean(axis=1)
    correlations /= scale
    return correlations


def _spectra(rows: Samples) -> Samples:
    power: Samples = abs(fft.rfft(rows * np.hanning(rows.shape[1]))) ** 2
    return power + _TINY


def _gain_db(dry_power: Samples, wet_power: Samples) -> Samples:
    """For each block, apart from any fixed filter: loud notes have a timbre of their own, so an
    equaliser's gain would follow the level too."""
    ratio_db = decibels(wet_power) - decibels(dry_power)
    weights = np.sqrt(dry_power * wet_power)
    weights /= weights.sum(axis=1, keepdims=True)
    gain_db = np.zeros(len(ratio_db))
    for _ in range(10):
        filter_db = np.average(ratio_db - gain_db[:, None], axis=0, weights=weights)
        gain_db[:] = np.average(ratio_db - filter_db, axis=1, weights=weights)
    return gain_db
