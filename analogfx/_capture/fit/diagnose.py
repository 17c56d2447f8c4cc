"""Measures of what can be wrong with a pair of recordings. pairs.py puts them into words."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

from .align import Samples, analytic

FULL_SCALE = 0.999
_BLOCK_S = 0.01
_TONE_BLOCK_S = 0.08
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


def blocks(audio: Samples, rate_hz: float, block_s: float = _BLOCK_S) -> Samples:
    frames = round(block_s * rate_hz)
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
    if is_tones(dry, rate_hz):  # from one pitch to another, a filter's gain would pass for it
        clear &= _at_commonest_pitch(dry, rate_hz)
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


def is_tones(audio: Samples, rate_hz: float) -> bool:
    """Whether nearly all of it is one sine at a time, or a sound that does not change."""
    rows = blocks(audio, rate_hz, _TONE_BLOCK_S)
    power = _spectra(rows[playing(rows)])
    total = power.sum(axis=1)
    pure = ndimage.uniform_filter1d(power, 7, mode="constant").max(axis=1) * 7 > 0.99 * total
    # A sweep is wider than that in the treble, but still far narrower than a note's partials.
    near = abs(np.arange(power.shape[1]) / np.maximum(power.argmax(axis=1), 1)[:, None] - 1) < 0.1
    pure |= (power * near).sum(axis=1) > 0.99 * total
    steady = (np.diff(np.sqrt(power), axis=0) ** 2).sum(axis=1) < 0.001 * total[1:]
    return bool(np.mean(pure[1:] | steady) > 0.7)


def _at_commonest_pitch(tones: Samples, rate_hz: float) -> NDArray[np.bool_]:
    """Which blocks are within a percent of it."""
    spin = analytic(tones).astype(np.complex128)
    steps = spin * np.roll(spin, 1).conj()
    real, imaginary = (blocks(part, rate_hz).sum(axis=1) for part in (steps.real, steps.imag))
    pitches = np.round(100 * np.log(abs(np.arctan2(imaginary, real)) + _TINY))
    kinds, counts = np.unique(pitches[playing(blocks(tones, rate_hz))], return_counts=True)
    return np.asarray(abs(pitches - kinds[counts.argmax()]) <= 1)


def _correlations(dry: Samples, wet: Samples, rate_hz: float) -> NDArray[np.complex128]:
    """Complex, so that a turn of phase changes the angle and not the size."""
    turned = -analytic(dry).imag.astype(np.float64)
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
