"""What each chart holds and how far its axes reach, for the terminal and for pictures alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .bench import Floats
from .burst import Move
from .suite import Measurement

STEPS_DB = (1, 2, 3, 4, 6, 10, 12, 20, 30, 40, 60, 80, 120, 240, 480, 960)
_RESPONSE_DEPTH_DB = 36
_SKIRT_DB_AN_OCTAVE = 7  # steeper than a shelf can be
_SKIRT_SHOWN_DB = 6
_UNITY_REACH_DB = 6
_HARMONICS_DB = (-120, 0)


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    marks: dict[float, str] | None = None
    """The ticks and their labels, if not round numbers of decibels."""
    log: bool = False

    def share(self, values: Floats) -> Floats:
        """Where values lie, from 0 at `low` to 1 at `high`."""
        if self.log:
            return np.log(values / self.low) / math.log(self.high / self.low)
        return (values - self.low) / (self.high - self.low)

    def ticks(self, most: int) -> dict[float, str]:
        if self.marks:
            return self.marks
        for step in STEPS_DB:
            values = range(math.ceil(self.low / step) * step, math.floor(self.high) + 1, step)
            if len(values) <= most:
                break
        return {value: str(value) for value in values}


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    curves: list[tuple[Floats, Floats]]
    bars: bool = False
    unity_slope: int | None = None
    """Of the line through the origin that a plain wire would draw."""

    @property
    def unity(self) -> tuple[Floats, Floats] | None:
        x = np.array([self.x.low, self.x.high])
        return None if self.unity_slope is None else (x, self.unity_slope * x)


class Charts(NamedTuple):
    response: Chart
    static_curve: Chart
    attack: Chart
    release: Chart
    harmonics: Chart


def charts_of(measurements: Sequence[Measurement]) -> Charts:
    attacks = [each.burst.attack for each in measurements]
    releases = [each.burst.release for each in measurements]
    gain = _level_axis("Change of gain, dB", [move.gain_db for move in attacks + releases])
    return Charts(
        _response(measurements),
        _static_curve(measurements),
        _moves("Attack", attacks, 1e-4, gain),
        _moves("Release", releases, 1e-3, gain),
        _harmonics(measurements),
    )


def _level_axis(label: str, curves: Sequence[Floats], depth_db: float = math.inf) -> Axis:
    """Whole decibels around the curves, and a few at least, so that flat looks flat."""
    high = max(curve.max() for curve in curves)
    low = min(max(curve.min(), curve.max() - depth_db) for curve in curves)
    spare = max(0, 2 - (high - low)) / 2
    return Axis(label, math.floor(low - spare + 0.05), math.ceil(high + spare - 0.05))


def _response(measurements: Sequence[Measurement]) -> Chart:
    curves = [(each.response.freq_hz, each.response.gain_db) for each in measurements]
    freq_hz = curves[0][0]
    marks: dict[float, str] = {
        hz: f"{hz // 1000}k" if hz >= 1000 else str(hz)
        for hz in (100, 1000, 10_000, 20, 20_000, 50, 500, 5000, 200, 2000)  # by importance
        if hz < 1.01 * freq_hz[-1]
    }
    x = Axis("Frequency, Hz", freq_hz[0], max(freq_hz[-1], *marks), marks, log=True)
    y = _level_axis("Gain, dB", [_without_skirts(*curve) for curve in curves], _RESPONSE_DEPTH_DB)
    if max(y.low, -y.high) <= max(y.high - y.low, _UNITY_REACH_DB):
        y = replace(y, low=min(y.low, 0), high=max(y.high, 0))
    return Chart("Response", x, y, curves, unity_slope=0)


def _without_skirts(freq_hz: Floats, gain_db: Floats) -> Floats:
    """The levels that the scale must hold. A filter's steep fall at either end may run off it."""
    slopes = np.diff(gain_db) / np.diff(np.log2(freq_hz))
    first = np.argmax(slopes < _SKIRT_DB_AN_OCTAVE)
    end = len(gain_db) - np.argmax(slopes[::-1] > -_SKIRT_DB_AN_OCTAVE)
    floor_db = float(min(gain_db[first:end].min(), gain_db.max() - _SKIRT_SHOWN_DB))
    return np.maximum(gain_db, floor_db)


def _static_curve(measurements: Sequence[Measurement]) -> Chart:
    curves = [(each.static_curve.input_db, each.static_curve.output_db) for each in measurements]
    input_db = curves[0][0]
    x = Axis("Input, dBFS", input_db[0], input_db[-1])
    y = _level_axis("Output, dBFS", [np.array([0.0]), *(out for _, out in curves)], depth_db=90)
    return Chart("Static curve", x, y, curves, unity_slope=1)


def _moves(title: str, moves: Sequence[Move], first_s: float, y: Axis) -> Chart:
    last_s = max(1, *(move.time_s[-1] for move in moves))
    decades = {1e-3: "1ms", 1e-1: "100ms", 10: "10s", 1: "1s", 1e-2: "10ms", 1e-4: "0.1ms"}
    marks = {time_s: text for time_s, text in decades.items() if first_s <= time_s <= last_s}
    x = Axis("Time after the step", first_s, last_s, marks, log=True)
    return Chart(title, x, y, [(move.time_s, move.gain_db) for move in moves], unity_slope=0)


def _harmonics(measurements: Sequence[Measurement]) -> Chart:
    orders = measurements[0].harmonics.order
    curves = [(np.array(orders, float), each.harmonics.relative_db) for each in measurements]
    x = Axis("Harmonic", orders[0] - 0.5, orders[-1] + 0.5, {n: str(n) for n in orders})
    return Chart(
        "Harmonics", x, Axis("Relative to the tone, dB", *_HARMONICS_DB), curves, bars=True
    )
