"""The numbers as JSON. Keys may be added; any other change needs a new VERSION."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from .. import __version__
from .bench import Conditions
from .burst import BURST_S, Move
from .steady import TONE_HZ
from .suite import Measurement

VERSION = 1


def as_json(measurements: Sequence[Measurement], conditions: Conditions) -> str:
    document = {
        "version": VERSION,
        "analogfx": __version__,
        "rate_hz": conditions.rate_hz,
        "level_db": conditions.level_db,
        "channel": conditions.channel,
        "measurements": [_measurement(each, conditions) for each in measurements],
    }
    return json.dumps(document, allow_nan=False)


def _measurement(measured: Measurement, conditions: Conditions) -> dict[str, Any]:
    subject, burst, harmonics = measured.subject, measured.burst, measured.harmonics
    return {
        "preset": subject.preset,
        "name": subject.name,
        "varied": subject.varied and {"control": subject.varied[0], "value": subject.varied[1]},
        "latency_frames": measured.latency_frames,
        "latency_s": _figure(measured.latency_frames / conditions.rate_hz),
        "load_percent": round(measured.load_percent, 2),
        "response": {
            "freq_hz": list(map(_figure, measured.response.freq_hz)),
            "gain_db": _levels(measured.response.gain_db),
        },
        "static_curve": {
            "freq_hz": TONE_HZ,
            "input_db": _levels(measured.static_curve.input_db),
            "output_db": _levels(measured.static_curve.output_db),
            "settled": measured.static_curve.settled,
        },
        "burst": {
            "freq_hz": _figure(burst.freq_hz),
            "quiet_db": burst.quiet_db,
            "length_s": BURST_S,
        },
        "attack": _move(burst.attack),
        "release": _move(burst.release),
        "harmonics": {
            "freq_hz": TONE_HZ,
            "order": harmonics.order,
            "relative_db": _levels(harmonics.relative_db),
            "thd_percent": round(harmonics.thd_percent, 5),
            "settled": harmonics.settled,
        },
    }


def _move(move: Move) -> dict[str, Any]:
    return {
        "from_db": _level(move.from_db),
        "to_db": _level(move.to_db),
        "time_63_s": _figure(move.time_63_s),
        "time_90_s": _figure(move.time_90_s),
        "time_s": list(map(_figure, move.time_s)),
        "gain_db": _levels(move.gain_db),
    }


def _figure(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.6g}")


def _level(level_db: float) -> float:
    return round(float(level_db), 3) + 0.0  # adding zero turns -0.0 into 0.0


def _levels(levels_db: Iterable[float]) -> list[float]:
    return list(map(_level, levels_db))
