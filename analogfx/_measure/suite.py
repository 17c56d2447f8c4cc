"""Every measurement, of every chain that is to be compared."""

import os
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from .bench import Bench, Conditions, sine
from .burst import Burst, measure_burst
from .response import Response, quiet_impulse_response, response_of
from .steady import TONE_HZ, Harmonics, StaticCurve, measure_harmonics, measure_static_curve
from .subjects import Subject

_LOAD_S = 1


@dataclass(frozen=True)
class Measurement:
    subject: Subject
    latency_frames: int
    load_percent: float
    response: Response
    static_curve: StaticCurve
    burst: Burst
    harmonics: Harmonics


def measure_all(subjects: Sequence[Subject], conditions: Conditions) -> list[Measurement]:
    benches = [Bench(subject.effects, conditions) for subject in subjects]
    loads_percent = [_load_percent(bench) for bench in benches]  # before threads share the cores
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(_measure, subjects, benches, loads_percent))


def _measure(subject: Subject, bench: Bench, load_percent: float) -> Measurement:
    bench = bench.with_no_echoes()
    impulse_response = quiet_impulse_response(bench)
    return Measurement(
        subject,
        bench.start().chain.latency_frames,
        load_percent,
        response_of(impulse_response, bench.rate_hz),
        measure_static_curve(bench),
        measure_burst(bench, impulse_response),
        measure_harmonics(bench),
    )


def _load_percent(bench: Bench) -> float:
    """The share of one core that two channels take."""
    chain = bench.start().chain
    tone = sine(TONE_HZ, bench.conditions.level_db, range(bench.frames(_LOAD_S)), bench.rate_hz)
    dry = np.column_stack([tone, tone]).astype(np.float32)
    start_s = time.thread_time()
    chain.process(dry)
    return 100 * (time.thread_time() - start_s) / _LOAD_S
