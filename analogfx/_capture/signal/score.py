"""The test signal, after Eichas and Zoelzer 2016, sections 4 and 5, and where its parts lie.

People keep recordings of it. Version 1 must never change: a better signal is a new version,
which `recognise` looks for beside this one.
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import sounds
from .sounds import RATE_HZ, Samples

VERSION = 1
SECONDS = 33.0
PEAK = 0.989
"""-0.1 dBFS, which is what 0 dB means below."""
TONE_HZ = 1000.0

SWEEP_DB = -50.0
"""10 dB under the paper's, so that a pedal at full sustain still does not compress."""
SWEEP_HZ = (10.0, 22_000.0)
MARKER_DB = -46.0
PROBE_DB = -46.0
"""Silence would not show a release, so the gaps in the tone hold it at this level."""
STEPS_DB = (-60, -54, -48, *range(-44, 1, 4))
"""Rising, because a compressor settles sooner in attack than in release."""
STEP_S = 0.5

SECTIONS_S = {
    "opening": (0.3, 0.5),
    "sweep": (0.7, 3.7),
    "staircase": (4.0, 11.5),
    "release": (11.5, 14.0),
    "modulated": (14.0, 20.5),
    "plucks": (20.7, 28.7),
    "drums": (28.7, 32.2),
    "closing": (32.5, 32.7),
}

# The modulated sine's level: how long each piece lasts in seconds, and its dB at either end.
_JUMPS = (
    (0.3, -20, -20),
    (0.4, PROBE_DB, PROBE_DB),
    (0.02, -3, -3),
    (0.48, PROBE_DB, PROBE_DB),
    (0.4, -6, -6),
    (0.4, -18, -18),
    (0.15, 0, 0),
    (0.5, -30, -30),
    (0.1, -12, -12),
    (0.75, PROBE_DB, PROBE_DB),
)
_RAMPS = ((0.8, PROBE_DB, -3), (0.7, -3, PROBE_DB))  # straight in amplitude
_DECAY = (1.5, 0, -54)  # straight in dB


class Step(NamedTuple):
    frames: slice
    level_db: float
    """The tone's peak in dBFS, as the dry audio has it."""


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Where the signal's parts lie in some audio. Each slice is of frames."""

    version: int
    rate_hz: float
    gain: float
    """Of the audio over the signal as made; negative if it is inverted."""
    opening: slice
    """The markers: two quiet chirps, the first rising and the last falling."""
    closing: slice
    sweep: slice
    """0.2 s of silence comes before it, and 0.3 s after it."""
    steps: tuple[Step, ...]
    release: slice
    """A quiet tone, straight after the loudest step."""
    modulated: slice
    plucks: slice
    drums: slice


def layout_at(rate_hz: float, start_frame: int = 0, gain: float = 1.0) -> Layout:
    """Of `make_signal(rate_hz)`, or of a scaled copy that starts at another frame."""

    def frames(*span_s: float) -> slice:
        return slice(*(max(start_frame + round(time_s * rate_hz), 0) for time_s in span_s))

    sections = {name: frames(*span_s) for name, span_s in SECTIONS_S.items() if name != "staircase"}
    first_s, full_db = SECTIONS_S["staircase"][0], float(20 * np.log10(PEAK * abs(gain)))
    steps = tuple(
        Step(frames(first_s + n * STEP_S, first_s + (n + 1) * STEP_S), full_db + level_db)
        for n, level_db in enumerate(STEPS_DB)
    )
    return Layout(version=VERSION, rate_hz=rate_hz, gain=gain, steps=steps, **sections)


def make_signal(rate_hz: float) -> NDArray[np.float32]:
    """The whole signal, in mono. At any rate it is the same sound, as far as that rate reaches."""
    return np.clip(_resample(_master(), RATE_HZ, rate_hz), -0.998, 0.998).astype(np.float32)


def recognise(dry: NDArray[np.floating], rate_hz: float) -> Layout | None:
    """Find the signal in mono audio, even resampled, shifted, scaled or inverted.

    None if it is not there from the sweep to the drums, or if it has been compressed.
    """
    first_s, last_s = SECTIONS_S["sweep"][0], SECTIONS_S["drums"][1]
    if len(dry) < (last_s - first_s) * rate_hz - 1 or not np.isfinite(dry).all():
        return None
    first, last = round(first_s * rate_hz), round(last_s * rate_hz)
    wanted = make_signal(rate_hz)[first:last].astype(np.float64)
    audio = np.asarray(dry, np.float64)
    if (start := _best_start(audio, wanted, rate_hz)) is None:
        return None
    found = audio[start : start + len(wanted)]
    gain = float(found @ wanted / (wanted @ wanted))
    if gain**2 * (wanted @ wanted) <= 0.9 * (found @ found):
        return None
    own = layout_at(rate_hz, -first)
    for part in (own.steps[4].frames, own.steps[-1].frames, own.modulated, own.plucks, own.drums):
        if not 0.84 < np.std(found[part]) / np.std(gain * wanted[part]) < 1.19:  # 1.5 dB
            return None
    return layout_at(rate_hz, start - first, gain)


def _best_start(audio: Samples, wanted: Samples, rate_hz: float) -> int | None:
    """Roughly at a low rate, which keeps a long file cheap, and then to the frame."""
    rough_hz = 4000
    long, short = (_resample(samples, rate_hz, rough_hz) for samples in (audio, wanted))
    size = 1 << (len(long) + len(short)).bit_length()
    match = np.fft.irfft(np.fft.rfft(long, size) * np.fft.rfft(short, size).conj())
    rough = round(int(np.abs(match[: len(long)]).argmax()) * rate_hz / rough_hz)
    reach = round(1.25 * rate_hz / TONE_HZ)  # the rough peak may be a cycle of the tone out
    starts = range(max(rough - reach, 0), min(rough + reach, len(audio) - len(wanted)) + 1)
    drums = len(wanted) - round(np.ptp(SECTIONS_S["drums"]) * rate_hz)
    return max(
        starts,
        key=lambda start: abs(audio[start + drums : start + len(wanted)] @ wanted[drums:]),
        default=None,
    )


def _resample(samples: Samples, from_hz: float, to_hz: float) -> Samples:
    import soxr

    return samples if from_hz == to_hz else soxr.resample(samples, from_hz, to_hz)


@cache
def _master() -> Samples:
    length_s = {name: end_s - start_s for name, (start_s, end_s) in SECTIONS_S.items()}
    marker = sounds.amplitude(MARKER_DB) * sounds.chirp(length_s["opening"])
    parts = {
        "opening": marker,
        "sweep": sounds.amplitude(SWEEP_DB) * sounds.sweep(length_s["sweep"], *SWEEP_HZ),
        "staircase": _tone(length_s["release"]),
        "plucks": sounds.plucks(length_s["plucks"]),
        "drums": sounds.drums(length_s["drums"]),
        "closing": marker[::-1],
    }
    signal = np.zeros(round(SECONDS * RATE_HZ))
    for name, samples in parts.items():
        start = round(SECTIONS_S[name][0] * RATE_HZ)
        signal[start : start + len(samples)] = PEAK * samples
    signal.flags.writeable = False
    return signal


def _tone(release_s: float) -> Samples:
    """The steps, the release and the modulated sine, in one. Each jump is at a zero crossing."""

    def line(seconds: float, first: float, last: float) -> Samples:
        return np.linspace(first, last, round(seconds * RATE_HZ))

    held = (*((STEP_S, db, db) for db in STEPS_DB), (release_s, PROBE_DB, PROBE_DB), *_JUMPS)
    envelope = np.concatenate(
        [
            *(10 ** (line(*piece) / 20) for piece in held),
            *(line(seconds, *map(sounds.amplitude, ends_db)) for seconds, *ends_db in _RAMPS),
            10 ** (line(*_DECAY) / 20),
        ]
    )
    tone: Samples = envelope * np.sin(2 * np.pi * TONE_HZ / RATE_HZ * np.arange(len(envelope)))
    return tone
