"""How closely a capture clones a compressor, on audio that its fit never saw, and how fast."""

import argparse
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
import soxr

from analogfx import Chain, Flatline
from analogfx._capture.fit.align import find_alignment, overlap
from analogfx._capture.fit.pairs import load_pair
from analogfx._capture.fit.stages import Take, fit, replay
from analogfx._capture.signal.score import layout_at, make_signal
from analogfx._errors import RunError, UsageError

from .music import RATE_HZ, music

FLATLINE_LIMIT = 0.01
LA2A_LIMIT = 0.003
LA2A_FITTED = ("1", "3")


class Score(NamedTuple):
    esr: float
    correlation: float
    plain_gain_esr: float
    fit_load: float
    """The time that the fit took, over the length of its audio."""


def score(played, dry, wet, fit_load):
    def esr(audio):
        return float(np.sum((audio - wet) ** 2) / np.sum(wet**2))

    correlation = float(np.corrcoef(played, wet)[0, 1])
    return Score(esr(played), correlation, esr(dry * (dry @ wet) / (dry @ dry)), fit_load)


def timed_fit(takes, rate_hz, extended):
    start = time.perf_counter()
    result = fit(takes, rate_hz, extended=extended)
    return result, (time.perf_counter() - start) * rate_hz / sum(len(take.dry) for take in takes)


def synthesised_clips():
    """Plucked strings and a band. None of it is in the test signal."""
    time_s = np.arange(6 * RATE_HZ) / RATE_HZ

    def strings(notes_hz, beat_s, brightness):
        beat, since_s = np.divmod(time_s, beat_s)
        freq_hz = np.take(notes_hz, beat.astype(int), mode="wrap")
        force = np.take([1, 0.4, 0.7, 0.2, 0.9], beat.astype(int), mode="wrap")
        damper = np.minimum((beat_s - since_s) / 0.02, 1)
        partials = (
            np.sin(2 * np.pi * n * freq_hz * since_s) * np.exp(-since_s * (2 + n)) * brightness**n
            for n in range(1, 13)
        )
        return force * damper * sum(partials)

    return {
        "synthesised guitar": strings([196, 246.9, 146.8, 329.6], 0.5, 0.75),
        "synthesised bass": strings([41.2, 55, 73.4], 0.75, 0.5),
        "synthesised band": music(6)[:, 0].astype(float),
    }


def flatline_scores(clips=None, *, extended=True, sustain=5):
    """Capture `flatline` by the test signal, and score it on each clip, normalised to 0 dBFS.

    `clips` maps names to mono audio at 48 kHz; without it, they are synthesised.
    """

    def pedal(dry):
        return Chain([Flatline(sustain=sustain)], RATE_HZ, 1).process(dry).astype(float)

    signal = make_signal(RATE_HZ).astype(float)
    recorded = pedal(signal)
    delay_frames = find_alignment(signal, recorded, RATE_HZ).delay_frames
    start, dry, wet = overlap(signal, recorded, delay_frames)
    result, load = timed_fit([Take(dry, wet, layout_at(RATE_HZ, -start))], RATE_HZ, extended)
    scores = {}
    for name, clip in (clips or synthesised_clips()).items():
        clip = clip / np.abs(clip).max()
        _, dry, wet = overlap(clip, pedal(clip), delay_frames + result.delays_frames[0])
        scores[name] = score(replay(result.capture, dry, RATE_HZ), dry, wet, load)
    return scores


def hardware_scores(pairs, fitted, extended):
    """Fit the pairs of these names, and score the others, lined up as `capture fit` would."""
    rate_hz = pairs[fitted[0]].rate_hz
    result, load = timed_fit([Take(pairs[n].dry, pairs[n].wet) for n in fitted], rate_hz, extended)
    return {
        name: score(replay(result.capture, pair.dry, rate_hz), pair.dry, pair.wet, load)
        for name, pair in pairs.items()
        if name not in fitted
    }


def pairs_in(folder, wet_suffix):
    names = sorted(path.name.removesuffix("_input.wav") for path in folder.glob("*_input.wav"))
    if len(names) < 3:
        raise UsageError(f"{folder} needs three or more NAME_input.wav and NAME_{wet_suffix}.wav.")
    return {
        name: load_pair(folder / f"{name}_input.wav", folder / f"{name}_{wet_suffix}.wav")
        for name in names
    }


def clips_in(folder):
    clips = {}
    for path in sorted([*folder.glob("guitar*.wav"), *folder.glob("bass*.wav")]):
        audio, rate_hz = soundfile.read(path, always_2d=True)
        clips[path.stem] = soxr.resample(audio.mean(axis=1), rate_hz, RATE_HZ)
    if not clips:
        raise UsageError(f"{folder} has no guitar*.wav or bass*.wav.")
    return clips


def experiments(options):
    """Each unit's name, its limit (None for the plain gain's ESR), and what scores it."""
    clips = options.dry and clips_in(options.dry)
    yield (
        "flatline",
        FLATLINE_LIMIT,
        lambda extended: flatline_scores(clips, extended=extended, sustain=options.sustain),
    )
    if options.la2a:
        la2a = pairs_in(options.la2a, "target")
        if not set(LA2A_FITTED) < set(la2a):
            raise UsageError(f"{options.la2a} needs clips 1 and 3, which are fitted.")
        yield "LA-2A", LA2A_LIMIT, lambda extended: hardware_scores(la2a, LA2A_FITTED, extended)
    if options.cl1b:
        cl1b = pairs_in(options.cl1b, "medium")
        for left_out in cl1b:
            rest = [name for name in cl1b if name != left_out]
            yield "CL 1B", None, lambda extended, rest=rest: hardware_scores(cl1b, rest, extended)


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.capture", description=__doc__)
    parser.add_argument("--dry", type=Path, help="a folder of guitar*.wav and bass*.wav")
    parser.add_argument("--la2a", type=Path, help="a folder of N_input.wav and N_target.wav")
    parser.add_argument("--cl1b", type=Path, help="a folder of NAME_input.wav and NAME_medium.wav")
    parser.add_argument("--sustain", type=float, default=5, help="flatline's knob (5)")
    try:
        Flatline(sustain=(options := parser.parse_args()).sustain)
        planned = list(experiments(options))
    except (UsageError, RunError) as error:
        parser.error(str(error))

    titles = ("ESR", "Limit", "Paper's", "Plain gain", "Correlation", "Fit/audio")
    print(f"{'':30}" + "".join(f"{title:>12}" for title in titles))
    missed = False
    for unit, limit, scores in planned:
        papers = scores(False)
        for name, own in scores(True).items():
            most = limit or own.plain_gain_esr
            figures = own.esr, most, papers[name].esr, own.plain_gain_esr, own.correlation
            row = "".join(f"{figure:12.4f}" for figure in figures) + f"{own.fit_load:12.2f}"
            print(f"{unit + ', ' + name:30}{row}{'  missed' * (own.esr >= most)}", flush=True)
            missed |= own.esr >= most
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
