"""Numbers as the meters and the plain line both write them."""

import math

from .status import Status

SILENCE_DB = -99.0
CEILING_DB = 99.0


def to_db(linear: float) -> float:
    """Always finite: a broken input may send NaN or infinity."""
    if not linear > 0:
        return SILENCE_DB
    return min(max(20 * math.log10(linear), SILENCE_DB), CEILING_DB)


def bounded_reduction_db(reduction_db: float) -> float:
    return min(reduction_db, CEILING_DB) if reduction_db > 0 else 0.0


def level_text(level_db: float) -> str:
    return "-inf" if level_db <= SILENCE_DB else f"{level_db:z.1f}"


def clock_text(seconds: float) -> str:
    minutes, second = divmod(int(seconds), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"


def stream_facts(status: Status) -> list[str]:
    return [
        f"{status.sample_rate_hz / 1000:g} kHz",
        f"block {status.block_frames or '?'}",
        f"latency {status.latency_ms:.1f} ms",
    ]
