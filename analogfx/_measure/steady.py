"""What a steady tone shows: the static curve and the harmonics."""

from dataclasses import dataclass

import numpy as np

from .bench import Bench, Floats, Run, decibels, spectrum

TONE_HZ = 1000
HARMONIC_FLOOR_DB = -140  # 32-bit samples hold little below this

_INPUTS_DB = np.arange(-72.0, 1, 2)
_LAST_HARMONIC = 10
_STRETCH_S = 0.05
_ONSET_S = 1  # a sudden start leaves an offset, which makes even harmonics until it fades
_PATIENCE_S = 3
_DRIFT_DB = 0.004  # over three stretches: two could lie astride a turning point


@dataclass(frozen=True)
class StaticCurve:
    input_db: Floats
    output_db: Floats
    settled: bool


@dataclass(frozen=True)
class Harmonics:
    order: list[int]
    relative_db: Floats
    thd_percent: float
    settled: bool


def measure_static_curve(bench: Bench) -> StaticCurve:
    """The steps rise, so that each waits for an attack and not for a release."""
    run = bench.start()
    ends, settled = zip(*(_settle(bench, run, level_db) for level_db in _INPUTS_DB), strict=True)
    output_db = decibels([_amplitudes(end, [1], bench.rate_hz)[0] for end in ends])
    return StaticCurve(_INPUTS_DB, output_db, all(settled))


def measure_harmonics(bench: Bench) -> Harmonics:
    run = bench.start()
    run.play_tone(TONE_HZ, bench.conditions.level_db, bench.frames(_ONSET_S))
    end, settled = _settle(bench, run, bench.conditions.level_db)
    orders = [n for n in range(2, _LAST_HARMONIC + 1) if n * TONE_HZ < bench.rate_hz / 2]
    levels_db = decibels(_amplitudes(end, [1, *orders], bench.rate_hz))
    relative_db = levels_db[1:] - levels_db[0]
    if not end.any():
        relative_db[:] = -np.inf
    thd_percent = 100 * float(np.sqrt(np.sum(10 ** (relative_db / 10))))
    return Harmonics(orders, np.maximum(relative_db, HARMONIC_FLOOR_DB), thd_percent, settled)


def _settle(bench: Bench, run: Run, level_db: float) -> tuple[Floats, bool]:
    """Plays until the level stops moving. Returns the last stretch, and whether it did stop."""
    levels_db = []
    for _ in range(round(_PATIENCE_S / _STRETCH_S)):
        wet = run.play_tone(TONE_HZ, level_db, bench.frames(_STRETCH_S))
        levels_db.append(decibels(_amplitudes(wet, [1], bench.rate_hz))[0])
        if len(levels_db) >= 3 and np.ptp(levels_db[-3:]) < _DRIFT_DB:
            return wet, True
    return wet, False


def _amplitudes(wet: Floats, orders: list[int], rate_hz: int) -> Floats:
    window = np.hanning(len(wet)) ** 2  # leaks under -160 dB as far as the next harmonic
    amplitudes: Floats = spectrum(wet * window, TONE_HZ * np.array(orders, float), rate_hz)
    return amplitudes / float(window.sum() / 2)
