"""Synthetic guitar speakers, as resonances, and those as digital filters for any rate."""

import cmath
import math
from typing import NamedTuple

Polynomial = tuple[float, float, float]
Section = tuple[Polynomial, Polynomial]
"""The numerator and denominator of a second-order filter."""

_TOP_OF_RATE = 0.47
_REFERENCE_HZ = 1000
_WIRE = (1, 0, 0)
# Matched poles alone fall too slowly towards half the rate. This zero cancels that to second order.
_ROLL_OFF_ZERO = (1, 2 - math.sqrt(3), 0)


class Resonance(NamedTuple):
    freq_hz: float
    q: float
    gain_db: float = 0


class Speaker(NamedTuple):
    cone: Resonance
    """The cone on its suspension, under which nothing is radiated."""
    bells: tuple[Resonance, Resonance, Resonance, Resonance, Resonance]
    """The box's thump, the hollow above it, the cone edge's dip, and two modes of break-up."""
    roll_off: tuple[Resonance, Resonance]
    level_db: float
    """At 1 kHz. It keeps a guitar about as loud as it was."""


SPEAKERS = {
    "stack": Speaker(
        Resonance(93, 1.2),
        (
            Resonance(166, 1.0, 13.6),
            Resonance(840, 0.6, -8.2),
            Resonance(1670, 3.1, -6.4),
            Resonance(2060, 2.6, 4.8),
            Resonance(4600, 2.8, 3.5),
        ),
        (Resonance(3700, 0.73), Resonance(7400, 0.47)),
        level_db=-14,
    ),
    "combo": Speaker(
        Resonance(100, 1.37),
        (
            Resonance(164, 1.2, 13),
            Resonance(710, 0.8, -7.9),
            Resonance(1360, 3.2, -9.9),
            Resonance(2090, 2.5, -0.7),
            Resonance(4890, 2.4, 4.7),
        ),
        (Resonance(4110, 1.26), Resonance(5040, 0.48)),
        level_db=-13.8,
    ),
    "heavy": Speaker(
        Resonance(93, 1.43),
        (
            Resonance(155, 0.6, 17),
            Resonance(680, 0.7, -7.2),
            Resonance(1490, 2.6, -9.8),
            Resonance(2380, 2.6, 4.2),
            Resonance(4390, 3.4, 4.8),
        ),
        (Resonance(3700, 0.73), Resonance(5830, 0.47)),
        level_db=-16.8,
    ),
}


def coefficients(speaker: Speaker, rate_hz: float) -> list[float]:
    """b0, b1, b2, a1 and a2 of each section.

    Poles and zeros are mapped by z = exp(sT), which keeps their frequencies at every rate.
    """
    sections = [
        ((1, -2, 1), _pair(speaker.cone.freq_hz, speaker.cone.q, rate_hz)),
        *(_bell(bell, rate_hz) for bell in speaker.bells),
        *(_lowpass(corner, rate_hz) for corner in speaker.roll_off),
    ]
    z = cmath.exp(2j * math.pi * _REFERENCE_HZ / rate_hz)
    share = 10 ** (speaker.level_db / 20 / len(sections))
    numbers: list[float] = []
    for zeros, poles in sections:
        gain = share * abs(_at(z, poles) / _at(z, zeros))
        numbers += [*(gain * each for each in zeros), *poles[1:]]
    return numbers


def _at(z: complex, terms: Polynomial) -> complex:
    return (terms[0] * z + terms[1]) * z + terms[2]


def _pair(freq_hz: float, q: float, rate_hz: float) -> Polynomial:
    angle, damping = 2 * math.pi * freq_hz / rate_hz, 1 / (2 * q)
    radius = math.exp(-damping * angle)
    return 1, -2 * radius * cmath.cos(angle * cmath.sqrt(1 - damping**2)).real, radius**2


def _bell(bell: Resonance, rate_hz: float) -> Section:
    if bell.freq_hz > _TOP_OF_RATE * rate_hz:
        return _WIRE, _WIRE
    half = 10 ** (bell.gain_db / 40)
    return _pair(bell.freq_hz, bell.q / half, rate_hz), _pair(bell.freq_hz, bell.q * half, rate_hz)


def _lowpass(corner: Resonance, rate_hz: float) -> Section:
    return _ROLL_OFF_ZERO, _pair(corner.freq_hz, corner.q, rate_hz)
