"""What is simulated. After a change here or in a netlist: python -m tests.spice.regenerate"""

import random
from collections.abc import Callable
from dataclasses import dataclass
from itertools import cycle, product
from pathlib import Path

import numpy as np

from analogfx import (
    Distortion,
    Effect,
    Fairchild,
    Flatline,
    GermaniumFuzz,
    Overdrive,
    Pultec,
    SustainFuzz,
    TrebleBooster,
    TubePreamp,
    Wah,
)
from analogfx._effects import name_of
from tests.support.signals import times_s

from . import benches
from .swell import Swell

REFERENCES = Path(__file__).parent / "references"


@dataclass(frozen=True)
class Case:
    name: str

    @property
    def path(self):
        return REFERENCES / f"{self.name}.npy"

    def reference(self):
        """What `simulate` returned when the references were last made."""
        return np.load(self.path).astype(float)

    def __str__(self):
        return self.name


@dataclass(frozen=True)
class Transient(Case):
    """A circuit's output. To stay small, the reference keeps one frame in every `stride`."""

    bench: Callable
    effect: Effect
    inputs: tuple[Swell, ...]
    rate_hz: int
    step_s: float
    stride: int

    @property
    def times_s(self):
        return times_s(self.inputs[0].seconds, self.rate_hz)[:: self.stride]

    def simulate(self):
        return self.bench(self.effect, self.inputs, self.times_s, self.step_s)


@dataclass(frozen=True)
class Responses(Case):
    """The Pultec's gain in dB, for many settings."""

    effects: tuple[Pultec, ...]

    def simulate(self):
        return benches.pultec_responses_db(self.effects)


def _fairchild(name, *inputs, step_s=2e-6, stride=3, **settings):
    effect = Fairchild(oversample=1, **settings)
    return Transient(
        f"fairchild-{name}", benches.fairchild, effect, inputs, 192_000, step_s, stride
    )


def _flatline(sustain, attack_uf):
    effect = Flatline(oversample=1, sustain=sustain, attack_uf=attack_uf)
    swell = Swell(peak=0.8, crest_s=0.15, seconds=0.25)
    name = f"flatline-sustain{sustain}-{attack_uf}uf"
    return Transient(name, benches.flatline, effect, (swell,), 96_000, 5e-6, 5)


LOUD = Swell(peak=0.8, crest_s=0.03, seconds=0.05)  # as high as a sine at +20 dBu
EARLY = Swell(peak=0.5, crest_s=0.018, seconds=0.05, freqs_hz=(330, 1270))
SLOW = Swell(peak=0.8, crest_s=0.3, seconds=2, freqs_hz=(70, 190))

FAIRCHILD = [
    _fairchild(
        f"threshold{threshold}-dc{dc}-time{time_constant}-tubes{tubes}",
        LOUD,
        threshold=threshold,
        dc_threshold=dc,
        time_constant=time_constant,
        tubes=tubes,
    )
    for threshold, dc, time_constant, tubes in [
        (0, 1, 1, 2),
        (3, 1, 2, 2),
        (5, 5, 3, 2),
        (10, 1, 1, 2),
        (10, 0, 1, 2),
        (10, 9, 4, 2),
        (7, 1, 5, 2),
        (10, 0, 6, 2),
        (5, 1, 1, 1),
        (8, 10, 2, 4),
        (10, 1, 1, 8),
    ]
]

# Only over seconds do the slow capacitors of positions 5 and 6 take up charge and give it back.
FAIRCHILD_RELEASE = [
    _fairchild(f"release-time{n}", SLOW, step_s=25e-6, stride=97, threshold=6, time_constant=n)
    for n in (5, 6)
]

FAIRCHILD_LINKED = [
    _fairchild("linked", LOUD, EARLY, threshold=6, time_constant=1),
    _fairchild(
        "linked-second",
        LOUD,
        EARLY,
        threshold=4,
        second={"input_db": 3, "threshold": 8, "dc_threshold": 4},
    ),
]

FLATLINE = [
    _flatline(sustain, attack_uf)
    for sustain, attack_uf in [(0, 10), (0, 1000), (5, 220), (8, 47), (10, 10), (10, 1000)]
]


# From clean, through the onset of clipping at 3 dB, to far beyond it.
PULTEC_TUBE = [
    Transient(
        f"pultec-tube-drive{drive_db}",
        benches.pultec_amplifier,
        Pultec(oversample=1, amplifier="tube", drive_db=drive_db),
        (LOUD,),
        192_000,
        2e-6,
        3,
    )
    for drive_db in (-12, 0, 3, 12)
]


def _pedal(kind, label, swell, step_s, **knobs):
    """ngspice is told of these knobs alone, so the others' defaults are compared too."""
    name = name_of(kind)

    def bench(_effect, *run):
        return benches.pedal(name, knobs, *run)

    effect = kind(oversample=1, output_db=0, **knobs)
    return Transient(f"pedal-{name}-{label}", bench, effect, (swell,), 192_000, step_s, 3)


GUITAR = Swell(peak=0.3, crest_s=0.04, seconds=0.05, freqs_hz=(196, 1319))
BRIEF_GUITAR = Swell(peak=0.3, crest_s=0.015, seconds=0.02, freqs_hz=(196, 1319))

PEDALS_GAIN_UP = [
    _pedal(kind, "up", GUITAR, 0.33e-6, **{knob: 10})
    for kind, knob in [
        (TrebleBooster, "boost"),
        (GermaniumFuzz, "fuzz"),
        (Wah, "pedal"),
        (TubePreamp, "gain"),
        (Distortion, "distortion"),
        (Overdrive, "drive"),
        (SustainFuzz, "sustain"),
    ]
]

PEDALS_ELSEWHERE = [
    _pedal(kind, "-".join(map(str, knobs.values())), BRIEF_GUITAR, 0.5e-6, **knobs)
    for kind, knobs in [
        (TrebleBooster, {"boost": 1}),
        (TrebleBooster, {"boost": 6}),
        (GermaniumFuzz, {"fuzz": 0, "volume": 10}),
        (GermaniumFuzz, {"fuzz": 7, "volume": 3}),
        (Wah, {"pedal": 0}),
        (Wah, {"pedal": 6}),
        (TubePreamp, {"gain": 2, "treble": 10, "middle": 0, "bass": 8, "master": 10}),
        (TubePreamp, {"gain": 8, "treble": 1, "middle": 9, "bass": 0, "master": 4}),
        (Distortion, {"distortion": 0, "filter": 10, "volume": 10}),
        (Distortion, {"distortion": 6, "filter": 0, "volume": 3}),
        (Overdrive, {"drive": 0, "tone": 10, "level": 2}),
        (Overdrive, {"drive": 6, "tone": 0, "level": 10}),
        (SustainFuzz, {"sustain": 0, "tone": 10, "volume": 2}),
        (SustainFuzz, {"sustain": 5, "tone": 0, "volume": 10}),
    ]
]

PEDALS = [*PEDALS_GAIN_UP, *PEDALS_ELSEWHERE]


def _pultec_corners():
    """Every corner of the five knobs at every pair of high switches; the low switch rotates."""
    lows_hz = cycle(benches.LOW_CAPACITORS)
    for corner in product((0, 10), repeat=5):
        for highs_hz in product(benches.HIGH_FREQS_HZ, benches.CUT_CAPACITORS):
            yield _pultec((next(lows_hz), *highs_hz), corner)


def _pultec_anywhere():
    """Two random places of the knobs at each of the 84 positions of the switches."""
    draw = random.Random(1951).random  # unlike numpy's, this stream is promised not to change
    switches = product(benches.LOW_CAPACITORS, benches.HIGH_FREQS_HZ, benches.CUT_CAPACITORS)
    for positions in 2 * list(switches):
        yield _pultec(positions, [round(10 * draw(), 2) for _ in range(5)])


def _pultec(switches, knobs):
    names = ("low_freq_hz", "high_freq_hz", "high_cut_freq_hz")
    names += ("low_boost", "low_cut", "high_boost", "bandwidth", "high_cut")
    return Pultec(**dict(zip(names, (*switches, *knobs), strict=True)))


PULTEC = [
    Responses("pultec-corners", tuple(_pultec_corners())),
    Responses("pultec-anywhere", tuple(_pultec_anywhere())),
]

TRANSIENTS = [*FAIRCHILD, *FAIRCHILD_RELEASE, *FAIRCHILD_LINKED, *FLATLINE, *PULTEC_TUBE]
ALL = [*TRANSIENTS, *PULTEC, *PEDALS]
