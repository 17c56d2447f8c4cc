"""Effects and audio for tests that hold for every effect."""

from pathlib import Path

import numpy as np

from analogfx import (
    Cabinet,
    Captured,
    Chain,
    Circuit,
    Deesser,
    Delay,
    Denoise,
    Distortion,
    Fairchild,
    Flatline,
    Gain,
    Gate,
    GermaniumFuzz,
    Highpass,
    Ir,
    Leveler,
    Limiter,
    Nam,
    Overdrive,
    Pultec,
    Reverb,
    SustainFuzz,
    TrebleBooster,
    TubePreamp,
    Wah,
)
from analogfx._models.netlist.schematic import Schematic
from analogfx._models.response.model import ImpulseResponse

from .nam import centred_wavenet, model_of, random_lstm
from .signals import noise, times_s

CLIPPER = """Diode clipper
.param drive=0.5
R1 in out {100+4k*(1-drive)}
C1 out 0 10n
D1 out 0 si
D2 0 out si
.model si D(Is=1n)
"""


def booth(channels, frames=4000, rate_hz=48_000):
    """A response of decaying noise. At this length, it has a stage whose work is spread."""
    decay = np.exp(-np.linspace(0, 5, frames))[:, None]
    return ImpulseResponse.of(noise(-30, (frames, channels)) * decay, rate_hz, "booth")


WORKING = [
    Fairchild(threshold=7),
    Flatline(sustain=8),
    Pultec(low_boost=6, low_cut=4, high_boost=5, high_cut=3),
    Circuit(netlist=Schematic.parse(CLIPPER)),
    Nam(model=model_of(random_lstm(5, 2, centred=True, loudness=-18))),
    Gain(gain_db=-3),
    Highpass(freq_hz=120),
    Cabinet(),
    Gate(threshold_db=-20, hold_ms=0, release_ms=10),
    Leveler(target_lufs=-36),
    Limiter(ceiling_db=-12),
    Deesser(amount=8, freq_hz=2000),
    Denoise(),
    Ir(file=booth(1)),
    Delay(time_ms=20.01, feedback=0.5, tone=6),
    Reverb(decay_s=0.3, pre_delay_ms=5),
]
"""One of each kind that has knobs, set so that it changes `bursts`."""

PEDALS = [
    kind(oversample=1)
    for kind in (TrebleBooster, GermaniumFuzz, SustainFuzz, Overdrive, Distortion, Wah, TubePreamp)
]
"""Not oversampled, which would only multiply the tests' time."""

EVERY_KIND = [
    *WORKING,
    *PEDALS,
    Nam(id="resampled nam", model=model_of(centred_wavenet(rate_hz=44_100, loudness=-18))),
    Pultec(id="tube", amplifier="tube", drive_db=6),
    Ir(id="true stereo", file=booth(4)),
    *Chain.load("captured-flatline").effects,
    Captured(id="captured 2", capture=Path(__file__).parents[1] / "presets/frozen/v2.capture"),
]


def by_id(effect):
    return effect.id


def bursts(seconds, rate_hz=48_000, channels=2):
    """Decaying notes over a little noise, different in each channel. Each ends in a soft ess."""
    time_s = times_s(seconds, rate_hz)[:, None]
    notes = np.sin(2 * np.pi * 110 * np.arange(2, channels + 2) * time_s)
    envelope = 0.6 * np.exp(-40 * (time_s % 0.125))
    swell = np.sin(np.pi * np.maximum(time_s % 0.125 - 0.095, 0) / 0.03) ** 2
    ess = 0.07 * swell * np.sin(2 * np.pi * min(5000, 0.4 * rate_hz) * time_s)
    return (envelope * notes + ess + noise(-50, notes.shape)).astype(np.float32)
