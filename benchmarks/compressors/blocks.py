"""Detectors, curves and filters, after Giannoulis, Massberg and Reiss 2012 and Zoelzer's DAFX.

A time is a time constant: a step has 1/e of its way left to go.
"""

import math

import numpy as np
from scipy import signal

FLOOR = 1e-12


def to_db(amplitude):
    return 20 * np.log10(np.abs(amplitude) + FLOOR)


def from_db(level_db):
    return 10 ** (level_db / 20)


def step_share(time_ms, rate_hz):
    """How much of the remaining way one sample covers."""
    return -math.expm1(-1000 / (time_ms * rate_hz))


def reduction_db(level_db, threshold_db, ratio, knee_db=0):
    """The static curve, whose knee is a parabola about the threshold."""
    over_db = level_db - threshold_db
    if knee_db:
        into_knee_db = np.clip(over_db + knee_db / 2, 0, knee_db)
        over_db = np.maximum(over_db, into_knee_db**2 / (2 * knee_db))
    return (1 - 1 / ratio) * np.maximum(over_db, 0)


def average(values, time_ms, rate_hz):
    share = step_share(time_ms, rate_hz)
    return signal.lfilter([share], [1, share - 1], values)


def rms(audio, time_ms, rate_hz):
    return np.sqrt(average(audio**2, time_ms, rate_hz))


def branching(values, rise_ms, fall_ms, rate_hz):
    """Moves towards its input, at one speed upwards and another downwards."""
    rise, fall = step_share(rise_ms, rate_hz), step_share(fall_ms, rate_hz)
    state, states = 0.0, []
    for value in values.tolist():
        state += (rise if value > state else fall) * (value - state)
        states.append(state)
    return np.array(states)


def decoupled(values, attack_ms, release_ms, rate_hz):
    """Catches each peak at once, lets it sink towards the input, and smooths that by the attack."""
    return average(branching(values, FLOOR, release_ms, rate_hz), attack_ms, rate_hz)


def tilted(audio, rate_hz):
    """Rising by 3 dB an octave through 0 dB at 1 kHz: a zero and a pole in turn, each octave."""
    roots = np.exp(-2 * np.pi * 10 * 2.0 ** np.arange(12) / rate_hz)
    sections = signal.zpk2sos(roots[::2], roots[1::2], 1)
    _, (at_1_khz,) = signal.sosfreqz(sections, [1000], fs=rate_hz)
    return signal.sosfilt(sections, audio) / abs(at_1_khz)


def high_passed(audio, corner_hz, rate_hz, q=None):
    """Of the first order, or of the second if it has a Q."""
    corner = 2 * np.pi * corner_hz
    analogue = ([1, 0, 0], [1, corner / q, corner**2]) if q else ([1, 0], [1, corner])
    return signal.lfilter(*signal.bilinear(*analogue, rate_hz), audio)
