"""How closely a capture clones a compressor, on audio that its fit never saw, and how fast.

A capture leaves the unit's delay out, so each scored clip is lined up by the one best fractional
delay between what was played and the recording. So is the plain gain. A fit's allowance is the
length of its audio, or 15 s if that is more.
"""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np
import soundfile
import soxr

from analogfx import Chain, Flatline
from analogfx._capture.fit.align import find_alignment, overlap
from analogfx._capture.fit.holdout import takes_of
from analogfx._capture.fit.pairs import load_pair
from analogfx._capture.fit.stages import Take
from analogfx._capture.signal.score import layout_at, make_signal
from analogfx._errors import RunError, UsageError

from .compressors import OTHERS, PLAIN, clip
from .compressors.band import at_peak
from .likeness import Score, fit_and_score
from .music import RATE_HZ, music

CLIP_S = 10
CL1B_CLIPS = ("bass", "drumHH", "drumKick")


class Goal(NamedTuple):
    limit: float | None = None
    """Without one, a capture must beat the plain gain."""
    aim: float | None = None


GOALS = dict.fromkeys(PLAIN, Goal(0.001)) | {
    "vca-bus": Goal(0.003, 0.001),
    "flatline": Goal(0.01),
    "la2a": Goal(0.005, 0.001),
    "cl1b-heavy": Goal(0.018, 0.005),
}


class Row(NamedTuple):
    unit: str
    audio: str
    scores: Callable[[], dict[str, Score]]
    by_mean: bool = False
    """Otherwise the worst clip counts."""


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


def flatline_scores(clips=None, *, sustain=5):
    """Capture `flatline` by the test signal, and score it on each clip, normalised to 0 dBFS.

    `clips` maps names to mono audio at 48 kHz; without it, they are synthesised.
    """

    def pedal(dry):
        return Chain([Flatline(sustain=sustain)], RATE_HZ, 1).process(dry).astype(float)

    signal = make_signal(RATE_HZ).astype(float)
    recorded = pedal(signal)
    delay_frames = find_alignment(signal, recorded, RATE_HZ).delay_frames
    start, dry, wet = overlap(signal, recorded, delay_frames)
    loud = {name: at_peak(audio, 0) for name, audio in (clips or synthesised_clips()).items()}
    unseen = {name: overlap(audio, pedal(audio), delay_frames)[1:] for name, audio in loud.items()}
    return fit_and_score([Take(dry, wet, layout_at(RATE_HZ, -start))], unseen, RATE_HZ)


def reference_scores(compressor, clips):
    """Fit every other clip, from the first, and score the rest."""
    pairs = [(name, (dry, compressor(dry, RATE_HZ))) for name, dry in clips.items()]
    return fit_and_score([Take(*audio) for _, audio in pairs[::2]], dict(pairs[1::2]), RATE_HZ)


def hardware_scores(pairs, scored):
    """Score each pair of these names by a fit of all the others, made as `capture fit` would."""
    scores = {}
    for name in scored:
        left_out = pairs[name]
        takes = takes_of([pair for pair in pairs.values() if pair is not left_out])
        scores |= fit_and_score(takes, {name: (left_out.dry, left_out.wet)}, left_out.rate_hz)
    return scores


def recordings(folder, *instruments):
    clips = {}
    for path in sorted(folder.glob("*")):
        if path.name.startswith(instruments) and path.suffix in (".wav", ".flac"):
            audio, rate_hz = soundfile.read(path, always_2d=True)
            clips[path.stem] = at_peak(soxr.resample(audio.mean(axis=1), rate_hz, RATE_HZ))
    if len(clips) < 2:
        names = " or ".join(f"{instrument}*" for instrument in instruments)
        raise UsageError(f"{folder} needs two or more WAV or FLAC files named {names}.")
    return clips


def software_rows(dry_folder, sustain):
    sources = {"synthesised": {f"band {seed}": clip(seed, CLIP_S, RATE_HZ) for seed in range(4)}}
    if dry_folder:
        sources["recorded"] = recordings(dry_folder, "bass", "drums", "guitar", "voice")
    for unit, compressor in (PLAIN | OTHERS).items():
        for audio, clips in sources.items():
            yield Row(unit, audio, partial(reference_scores, compressor, clips))
    yield Row("flatline", "synthesised", partial(flatline_scores, sustain=sustain))
    if dry_folder:
        strings = recordings(dry_folder, "bass", "guitar")
        yield Row("flatline", "recorded", partial(flatline_scores, strings, sustain=sustain))


def hardware_rows(folder):
    def pairs(unit, setting, *names):
        return {
            name: load_pair(*(folder / unit / f"{name}_{end}.wav" for end in ("input", setting)))
            for name in names
        }

    la2a = pairs("la2a", "target", "1", "3", "5")
    yield Row("la2a", "recorded", partial(hardware_scores, la2a, ["5"]))
    for setting, scored in {"heavy": CL1B_CLIPS, "medium": (*CL1B_CLIPS, "guitar")}.items():
        scores = partial(hardware_scores, pairs("cl1b", setting, *scored, "sweep"), scored)
        yield Row(f"cl1b-{setting}", "recorded", scores, by_mean=True)


def chosen_rows(options):
    Flatline(sustain=options.sustain)  # so that a bad value shows before any fit
    rows = list(software_rows(options.dry, options.sustain))
    if options.hardware:
        rows += hardware_rows(options.hardware)
    units = dict.fromkeys(row.unit for row in rows)
    if unknown := [name for name in options.names if name not in units]:
        more = "" if options.hardware else ", or give --hardware for more"
        raise UsageError(f'There is no "{unknown[0]}". Choose from {", ".join(units)}{more}.')
    return [row for row in rows if row.unit in (options.names or units)]


def show(label, score, goal, verdict=""):
    figures = score.esr, *goal, score.plain_gain_esr
    cells = "".join(" " * 12 if figure is None else f"{figure:12.5f}" for figure in figures)
    print(f"{label:30}{cells}{score.fit_load:15.2f}{verdict}", flush=True)


def run(row):
    """Print the row, and say whether it kept to its limits."""
    scores = row.scores()
    overall = max(scores.values())
    if row.by_mean:
        esrs, plain_gain_esrs, fit_loads = zip(*scores.values(), strict=True)
        overall = Score(fmean(esrs), fmean(plain_gain_esrs), max(fit_loads))
    goal = GOALS.get(row.unit, Goal())
    close = overall.esr <= (goal.limit or overall.plain_gain_esr)
    verdict = "  missed" * (not close) + "  slow" * (overall.fit_load > 1)
    show(f"{row.unit}, {'mean' if row.by_mean else row.audio}", overall, goal, verdict)
    if row.by_mean:
        for name, score in scores.items():
            show(f"  {name}", score, Goal())
    return not verdict


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.capture", description=__doc__)
    parser.add_argument("names", nargs="*", help="the units to capture (all)")
    parser.add_argument("--dry", type=Path, help="a folder of bass*, drums*, guitar* and voice*")
    parser.add_argument(
        "--hardware",
        type=Path,
        help="a folder of la2a/N_{input,target}.wav and cl1b/NAME_{input,medium,heavy}.wav",
    )
    parser.add_argument("--sustain", type=float, default=5, help="flatline's knob (5)")
    try:
        rows = chosen_rows(parser.parse_args())
    except (UsageError, RunError, soundfile.SoundFileError) as error:
        parser.error(str(error))
    titles = "".join(f"{title:>12}" for title in ("ESR", "Limit", "Aim", "Plain gain"))
    print(f"{'':30}{titles}{'Fit/allowance':>15}")
    kept = [run(row) for row in rows]
    return int(not all(kept))


if __name__ == "__main__":
    raise SystemExit(main())
