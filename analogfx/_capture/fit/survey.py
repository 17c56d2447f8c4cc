"""What the recordings show at a glance: the static curve, and the levels and bands they reach."""

from collections.abc import Sequence

import numpy as np

from ..._models.capture.blocks import Floats
from .response import deconvolve
from .takes import Coverage, Take

_BLOCK_S = 0.02
_BELOW_TOP_DB = np.array([66, 54, 48, 42, 37, 33, 30, 27, 24, 21, 18, 15, 12, 8, 4, 0])
_AUDIBLE = 1e-4  # a band counts as covered within 40 dB of the strongest


def static_curve(takes: Sequence[Take], rate_hz: float) -> tuple[Floats, Floats]:
    """Levels and gains in dB: from the test signal's steps, or else the usual gain in music."""
    level_db, gain_db = _blocks(takes, rate_hz)
    points_db = np.clip(np.ceil(level_db.max()), -50, 60) - _BELOW_TOP_DB
    steps = [
        (step.level_db, _gain_db(take.dry[settled], take.wet[settled]))
        for take in takes
        if take.layout
        for usable in [take.usable()]
        for step in take.layout.steps
        for settled in [slice((step.frames.start + step.frames.stop) // 2, step.frames.stop)]
        if usable[settled].all()
    ]
    if len(steps) >= len(points_db) // 2:
        level_db, gain_db = np.array(steps).T
    nearest = np.abs(level_db[:, None] - points_db).argmin(axis=1)
    medians = [
        (np.median(level_db[nearest == k]), np.median(gain_db[nearest == k]))
        for k in np.unique(nearest)
    ]
    level_db, gain_db = np.array(medians).T
    return level_db, gain_db


def coverage(takes: Sequence[Take], rate_hz: float) -> Coverage:
    level_db, _ = _blocks(takes, rate_hz)
    edges_hz = []
    for take in takes:
        heard = take.dry * take.usable()
        for part in (heard, heard[take.layout.sweep]) if take.layout else (heard,):
            bands = deconvolve(part, part, rate_hz)
            edges_hz += bands.freq_hz[bands.power >= _AUDIBLE * bands.power.max()].tolist()
    return Coverage(
        level_db=(float(np.percentile(level_db, 2)), float(level_db.max())),
        band_hz=(min(edges_hz), max(edges_hz)),
    )


def _blocks(takes: Sequence[Take], rate_hz: float) -> tuple[Floats, Floats]:
    """The dry peak and the gain of each short block that is not silent, in dB."""
    size, levels, gains = round(_BLOCK_S * rate_hz), [], []
    for take in takes:
        end = len(take.dry) // size * size
        dry, wet = (audio[:end].reshape(-1, size) for audio in (take.dry, take.wet))
        keep = take.usable()[:end].reshape(-1, size).all(axis=1)
        levels.append(20 * np.log10(np.abs(dry[keep]).max(axis=1) + 1e-15))
        gains.append(_gain_db(dry[keep], wet[keep]))
    level_db, gain_db = np.concatenate(levels), np.concatenate(gains)
    heard = level_db > level_db.max() - _BELOW_TOP_DB[0]
    return level_db[heard], gain_db[heard]


def _gain_db(dry: Floats, wet: Floats) -> Floats:
    gain_db: Floats = 20 * np.log10((wet.std(axis=-1) + 1e-15) / (dry.std(axis=-1) + 1e-15))
    return gain_db
