"""SIN, PULSE and the rest, as expressions of time."""

import math
from collections.abc import Callable

from ...expression import TIME, ZERO, Call, Expression, ExpressionError, Name, Number, call, resolve

_EDGE_S = Number(1e-6)  # for a rise or fall of zero, where SPICE takes the analysis's step
_FOR_EVER_S = Number(1e12)


def table(x: Expression, points: list[Expression]) -> Expression:
    """Straight lines through x, y pairs, and level beyond both ends."""
    arguments = {f"_{index}": each for index, each in enumerate((x, *points))}
    return resolve(Call("table", tuple(map(Name, arguments))), arguments)


def _since(delay_s: Expression) -> Expression:
    return TIME if delay_s == ZERO else call("max", TIME - delay_s, 0)


def _or(value: Expression, default: Expression) -> Expression:
    return default if value == ZERO else value


def _wave(hz: Expression, seconds: Expression, degrees: Expression = ZERO) -> Expression:
    return call("sin", 2 * math.pi * hz * seconds + degrees * (math.pi / 180))


def _remainder(seconds: Expression, period_s: Expression) -> Expression:
    return seconds - period_s * call("floor", seconds / period_s)


def _needed(value: Expression, what: str) -> Expression:
    if value == ZERO:
        raise ExpressionError(f"it needs {what}.")
    return value


def _sine(given: list[Expression]) -> Expression:
    offset, peak, hz, delay_s, damping, degrees, cycles = given
    if peak == ZERO:
        return offset
    seconds = _since(delay_s)
    if cycles != ZERO:
        seconds = call("min", seconds, cycles / _needed(hz, "a frequency"))
    wave = _wave(_needed(hz, "a frequency"), seconds, degrees)
    return offset + peak * call("exp", -damping * seconds) * wave


def _pulse(given: list[Expression]) -> Expression:
    low, high, delay_s, rise_s, fall_s, width_s, period_s, cycles = given
    rise_s, fall_s = _or(rise_s, _EDGE_S), _or(fall_s, _EDGE_S)
    seconds = _since(delay_s)
    if period_s != ZERO:
        if cycles != ZERO:
            seconds = call("min", seconds, cycles * period_s)
        seconds = _remainder(seconds, period_s)
    rising = call("min", seconds / rise_s, 1)
    falling = call("min", call("max", (seconds - rise_s - width_s) / fall_s, 0), 1)
    return low + (high - low) * (rising - falling)


def _exponential(given: list[Expression]) -> Expression:
    low, high, rise_at_s, rise_s, fall_at_s, fall_s = given
    rise = call("exp", -_since(rise_at_s) / _or(rise_s, _EDGE_S))
    fall = call("exp", -_since(_or(fall_at_s, rise_at_s + _EDGE_S)) / _or(fall_s, _EDGE_S))
    return low + (high - low) * (fall - rise)


def _frequency_modulated(given: list[Expression]) -> Expression:
    offset, peak, carrier_hz, index, signal_hz = given
    swing = index * _wave(_needed(signal_hz, "two frequencies"), TIME) * (180 / math.pi)
    return offset + peak * _wave(_needed(carrier_hz, "two frequencies"), TIME, swing)


def piecewise(
    points: list[Expression], delay_s: Expression, repeat_s: Expression | None
) -> Expression:
    """PWL. From its last point, it goes back to the time `repeat_s`."""
    if len(points) == 2:
        return points[1]
    seconds = TIME - delay_s
    if repeat_s is not None and len(points) > 2:
        looped = repeat_s + _remainder(seconds - repeat_s, points[-2] - repeat_s)
        seconds = call("min", seconds, looped)
    return table(seconds, points)


# Each with the most values that it takes.
_SHAPES: dict[str, tuple[int, Callable[[list[Expression]], Expression]]] = {
    "sin": (7, _sine),
    "sine": (7, _sine),
    "pulse": (8, _pulse),
    "exp": (6, _exponential),
    "sffm": (5, _frequency_modulated),
}
SHAPES = (*_SHAPES, "pwl")


def waveform(shape: str, given: list[Expression], from_ltspice: bool) -> Expression:
    most, build = _SHAPES[shape]
    if not 2 <= len(given) <= most:
        raise ExpressionError(f"it takes 2 to {most} values, not {len(given)}.")
    padded = given + [ZERO] * (most - len(given))
    # To ngspice, a width of zero is one that was left out. LTspice makes triangles that way.
    if shape == "pulse" and padded[5] == ZERO and not (from_ltspice and len(given) > 5):
        padded[5] = _FOR_EVER_S
    return build(padded)
