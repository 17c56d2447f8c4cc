"""The chains that are timed, each set so that it works hard on `music`."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from analogfx import (
    Cabinet,
    Captured,
    Chain,
    Deesser,
    Delay,
    Denoise,
    Distortion,
    Effect,
    Fairchild,
    Flatline,
    GermaniumFuzz,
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
from analogfx._models.capture.model import CaptureV2
from analogfx._models.response.model import ImpulseResponse

from .lstm import lstm_model
from .music import RATE_HZ, guitar, music
from .wavenet import wavenet_model

EQUALISER = {"low_boost": 6, "low_cut": 4, "high_boost": 5, "high_cut": 3}
CAPTURE = CaptureV2(
    filter_db=(1, -1),
    highpass_hz=(5, 10),
    curve_level_db=(-40, 0),
    curve_gain_db=(0, -30),
    feedback=0.5,
    rms_weight=0.5,
    emphasis_db=(3, 3, 3),
    bass_cut_hz=80,
    allpass_hz=3,
)


class Row(NamedTuple):
    effects: tuple[Effect, ...]
    limit: float
    aim: float | None = None
    limit_in: str | None = None
    """The row that the limit is a multiple of, if not the yardstick."""
    gain_db: float = 0
    speed_channels: int = 2
    """How many channels the limit is for."""
    eight_channels_limit: float = 3
    """Over two channels. Ours share vectors, and a library's take their turns."""
    source: Callable = music

    def music(self, seconds):
        return self.source(seconds) * 10 ** (self.gain_db / 20)

    def chain(self, channels=2):
        return Chain(self.effects, RATE_HZ, channels)


def _pedal(kind, limit, aim, **gain_up):
    effects = (kind(oversample=4, **gain_up),)
    return Row(effects, limit, aim, speed_channels=1, eight_channels_limit=4.5, source=guitar)


PEDALS = {
    "treble_booster": _pedal(TrebleBooster, 24, 12, boost=10),
    "germanium_fuzz": _pedal(GermaniumFuzz, 45, 22, fuzz=10),
    "wah": _pedal(Wah, 38, 19),
    "tube_preamp": _pedal(TubePreamp, 85, 40, gain=10),
    "distortion": _pedal(Distortion, 75, 35, distortion=10),
    "overdrive": _pedal(Overdrive, 105, 50, drive=10),
    "sustain_fuzz": _pedal(SustainFuzz, 135, 65, sustain=10),
}


def _amplifier(model, limit, aim=None):
    effects = (Nam(model=model),)
    return Row(effects, limit, aim, speed_channels=1, eight_channels_limit=4.5, source=guitar)


AMPLIFIERS = {
    "nam-a1-standard": _amplifier(wavenet_model("a1-standard"), 30, 18),
    # The smaller A1 limits are in proportion to their weights, plus 2 for what every size pays.
    "nam-a1-lite": _amplifier(wavenet_model("a1-lite"), 16),
    "nam-a1-feather": _amplifier(wavenet_model("a1-feather"), 8.5),
    "nam-a1-nano": _amplifier(wavenet_model("a1-nano"), 4),
    "nam-a2-full": _amplifier(wavenet_model("a2-full"), 22, 14),
    "nam-a2-lite": _amplifier(wavenet_model("a2-lite"), 6.5, 3),
    "nam-lstm": _amplifier(lstm_model(16), 5.5, 3),
}


def _rig(name):
    """The limit is about a quarter of a core."""
    effects = Chain.load(name).effects
    return Row(effects, 250, speed_channels=1, eight_channels_limit=4.5, source=guitar)


RIGS = {f"rig-{name}": _rig(name) for name in ("clean", "crunch", "lead", "fuzz", "wah", "ambient")}


def _response(frames, limit, aim):
    taps = np.random.default_rng(0).normal(size=frames) * np.exp(-np.linspace(0, 7, frames))
    effects = (Ir(file=ImpulseResponse.of(taps, RATE_HZ)),)
    return Row(effects, limit, aim, speed_channels=1, eight_channels_limit=4.5)


RESPONSES = {"ir-2048": _response(2048, 2, 1), "ir-2s": _response(2 * RATE_HZ, 6, 3)}

ROWS = {
    "fairchild": Row((Fairchild(threshold=8, oversample=4),), 12, 6),
    "pultec": Row((Pultec(**EQUALISER),), 2.5, 1),
    "flatline": Row((Flatline(sustain=8),), 4, 2),
    # Any quieter, and the Flatline leaves the Fairchild little to do.
    "channel-strip": Row(Chain.load("channel-strip").effects, 18, 8, gain_db=12),
    "broadcast": Row(Chain.load("broadcast").effects, 20, speed_channels=1),
    "captured": Row((Captured(capture=CAPTURE),), 3),
    "captured, version 1": Row(Chain.load("captured-flatline").effects, 2),
    "cabinet": Row((Cabinet(),), 1.2),
    "deesser": Row((Deesser(),), 0.7),
    "delay": Row((Delay(time_ms=380.01, feedback=0.5, tone=6, ping_pong=True),), 1),
    "reverb": Row((Reverb(),), 3, eight_channels_limit=4.5),
    "denoise": Row((Denoise(),), 3),
    "leveler": Row((Leveler(),), 0.7),
    "limiter": Row((Limiter(),), 2.2, gain_db=20),
    "rnnoise": Row((Denoise(method="rnnoise"),), 130, eight_channels_limit=4.5),
    "pultec-tube": Row((Pultec(**EQUALISER, amplifier="tube"),), 2, limit_in="fairchild"),
    **RESPONSES,
    **PEDALS,
    **AMPLIFIERS,
    **RIGS,
}
