"""Where a fit sets out from, and the extensions that it may take on or give up."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..._models.capture.model import NO_CEILING_DB, CaptureV2
from . import curve, response, survey
from .takes import Take
from .unknowns import Guess

ALWAYS = (
    *("threshold_db", "slope", "knee_db", "post_gain_db", "delays_frames", "lags_rad"),
    *("detector_attack_ms", "detector_release_ms", "smoother_exponent"),
    *("smoother_attack_ms", "smoother_release_ms", "smoother_weights"),
)
LEVELS = frozenset({"threshold_db", "slope", "post_gain_db", "emphasis_db"})
"""Fitted first, so that the times do not try to make up for them."""

EXTENSIONS = {  # in the order in which they may be given up
    "a ceiling": ("ceiling_db", "ceiling_knee"),
    "a limit to the detector's charge": ("detector_reach_db",),
    "a detector's floor": ("detector_floor_db",),
    "phase lead": ("allpass_hz",),
    "a free curve": ("bumps_db",),
    "coupling capacitors": ("highpass_hz",),
    "a filter": ("filter_db",),
    "a sidechain bass cut": ("bass_cut_hz", "bass_cut_q"),
    "a tilted sidechain": ("emphasis_db", "emphasis_hz"),
    "times that vary with depth": ("attack_haste", "release_haste"),
    "a release that remembers": ("release_memory",),
    "smoothers in series": ("smoother_series",),
    "an automatic release": ("smoother_rivalry",),
    "a release toward rest": ("release_lean",),
    "an RMS detector": ("rms_weight", "rms_ms"),
    "feedback": ("feedback",),
}
LATE = frozenset(name for names in list(EXTENSIONS.values())[:5] for name in names)
"""Left out while the starts are compared."""

RISKY = frozenset({"ceiling_db", "detector_reach_db", "detector_floor_db"})
"""They act on louder and more sudden sounds than were recorded, so they must clearly help."""

USUAL_EXPONENT = -1
"""A capacitor charges faster the further the audio overshoots. Unless the recordings show
otherwise, assume one: on a harder hit than they hold, too slow an attack is the greater error."""

_CURVES = ("filter_db", "bumps_db")

KINDS: tuple[dict[str, Any], ...] = (
    {  # a peak detector holds the times, as in a pedal or a FET limiter
        "detector_attack_ms": 2,
        "detector_release_ms": 120,
        "smoother_attack_ms": (0.03, 1, 10),
        "smoother_release_ms": (0.5, 10, 200),
        "smoother_weights": (0.5, 0.3, 0.1),
        "smoother_exponent": -0.5,
        "feedback": 0.5,
    },
    {  # an RMS detector, and then smoothing in decibels, as in a VCA compressor
        "detector_attack_ms": 0.1,
        "detector_release_ms": 0.3,
        "rms_weight": 0.9,
        "smoother_attack_ms": (2, 6, 30),
        "smoother_release_ms": (80, 200, 500),
    },
    {  # a rectifier that drives the smoothers directly, in conductance, as in an optical one
        "detector_attack_ms": 0.05,
        "detector_release_ms": 0.5,
        "smoother_attack_ms": (1, 5, 30),
        "smoother_release_ms": (50, 150, 600),
        "smoother_exponent": -1,
        "release_lean": 0.3,
    },
    {  # peaks that are held and then smoothed, as Giannoulis, Massberg and Reiss recommend
        "detector_attack_ms": 0.01,
        "detector_release_ms": 0.02,
        "smoother_attack_ms": (0.02, 5, 500),
        "smoother_release_ms": (200, 5, 800),
        "smoother_weights": (0.03, 0.6, 0.03),
        "smoother_series": 1,
    },
    {  # a quick store that fills a slow one, as in an automatic release
        "detector_attack_ms": 0.02,
        "detector_release_ms": 0.05,
        "smoother_attack_ms": (2, 30, 300),
        "smoother_release_ms": (60, 200, 1_000),
        "smoother_series": 0.9,
        "smoother_rivalry": 0.7,
    },
)


def plain_guess(takes: Sequence[Take], rate_hz: float, top_db: float) -> Guess:
    """What shows at a glance, with the extensions off or barely on."""
    agreement = sum(np.sum((take.dry * take.wet)[take.usable()]) for take in takes)
    polarity = -1 if agreement < 0 else 1
    points_hz = tuple(hz for hz in response.POINTS_HZ if hz < rate_hz / 2)
    guess = vars(CaptureV2()) | curve.outline(*survey.static_curve(takes, rate_hz))
    del guess["curve_gain_db"]
    guess |= {
        "rate_hz": rate_hz,
        "polarity": polarity,
        "filter_hz": points_hz,
        "filter_db": (0,) * len(points_hz),
        "highpass_hz": (2, 2),
        "bass_cut_hz": 15,
        "curve_level_db": curve.points_db(top_db),
        "knee_db": 8,
        "bumps_db": (0,) * curve.BUMPS,
        "smoother_weights": (0.3, 0.3, 0.3),
        "smoother_exponent": -0.05,
        "delays_frames": (0,) * len(takes),
        "lags_rad": (0,) * len(takes),
        "offsets_db": (0,) * len(takes),
    }
    sweeps = [
        response.deconvolve(take.dry[part], polarity * take.wet[part], rate_hz)
        for take in takes
        if take.layout and take.usable()[part := _sweep(take)].all()
    ]
    return guess | response.measured(sweeps, points_hz, rate_hz) if sweeps else guess


def late_start(guess: Guess, wet_peak: float) -> Guess:
    """For the extensions that have no slope to follow until they act."""
    return {
        "ceiling_db": float(np.clip(20 * np.log10(wet_peak) + 1, -60, NO_CEILING_DB)),
        "detector_floor_db": max(guess["threshold_db"] - guess["knee_db"] / 2 - 3, -120),
        "detector_reach_db": 20,
    }


def switched_off(guess: Guess, names: Iterable[str]) -> Guess:
    """A capture's defaults, and curves that are flat."""
    return {
        name: (0,) * len(guess[name]) if name in _CURVES else getattr(CaptureV2, name)
        for name in names
    }


def _sweep(take: Take) -> slice:
    """With some of the silence after it, in which the filter rings out."""
    assert take.layout
    return slice(take.layout.sweep.start, take.layout.sweep.stop + round(0.2 * take.layout.rate_hz))
