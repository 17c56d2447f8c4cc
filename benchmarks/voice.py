"""Quality and CPU time of the voice effects beside ffmpeg's. Each figure is the worst voice's."""

import argparse
import shutil
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import soundfile
from scipy.signal import butter, resample_poly, sosfiltfilt

from analogfx import Chain, Deesser, Denoise, Leveler, Limiter
from tests.support.signals import difference_db, from_db, peak_db, rms_db
from tests.support.speech import VOICES, speech

from .contenders import Ours, Theirs, loudness_lufs
from .music import RATE_HZ

CEILING_DB, TARGET_LUFS = -1, -16
NOISE_DB = -40  # RMS, in the trial of noise reduction
TIMED_S = 30
FRAME = RATE_HZ // 50
PAUSE = np.zeros(2 * RATE_HZ)
LATE_IN_PAUSE = slice(-RATE_HZ, None)


def peaking_at(level_db, audio):
    return audio * from_db(level_db - peak_db(audio))


def hiss(level_db, like):
    return from_db(level_db) * np.random.default_rng(0).standard_normal(len(like))


def true_peak_db(audio):
    return peak_db(resample_poly(audio, 8, 1, window=("kaiser", 9)))


def limiting(run, voice):
    wet = run(peaking_at(CEILING_DB + 20, voice))
    return true_peak_db(wet) - CEILING_DB, loudness_lufs(wet)


def levelling(run, voice):
    figures = []
    for level_db in (-32, -1):
        dry = peaking_at(level_db, np.concatenate([voice, PAUSE, voice, PAUSE]))
        wet = run(dry + hiss(level_db - 48, dry))
        miss_lu = abs(loudness_lufs(wet) - TARGET_LUFS)
        figures.append((miss_lu, true_peak_db(wet), rms_db(wet[LATE_IN_PAUSE])))
    return np.max(figures, axis=0)


def deessing(run, voice):
    def frames(audio):
        return audio[: len(audio) // FRAME * FRAME].reshape(-1, FRAME)

    def change_db(wet, chosen):
        return rms_db(frames(wet)[chosen]) - rms_db(frames(harsh)[chosen])

    treble = sosfiltfilt(butter(6, 4000, "highpass", fs=RATE_HZ, output="sos"), voice)
    energy, treble_energy = (np.sum(frames(audio) ** 2, axis=1) for audio in (voice, treble))
    heard = energy > energy.max() / 1000
    esses, vowels = heard & (treble_energy > energy / 2), heard & (treble_energy < energy / 20)
    if not (esses.any() and vowels.any()):
        return np.nan, np.nan, np.nan
    harsh = peaking_at(-6, voice + treble)
    wet, quiet = run(harsh), 10 * run(harsh / 10)
    return -change_db(wet, esses), -change_db(quiet, esses), abs(change_db(wet, vowels))


def denoising(run, voice):
    clean = np.concatenate([voice * from_db(NOISE_DB + 10 - rms_db(voice)), PAUSE])
    noisy = clean + hiss(NOISE_DB, clean)
    wet, talk = run(noisy), slice(len(voice))
    gain_db = difference_db(noisy[talk], clean[talk]) - difference_db(wet[talk], clean[talk])
    return gain_db, NOISE_DB - rms_db(wet[LATE_IN_PAUSE]), difference_db(run(clean), clean)


class Trial(NamedTuple):
    title: str
    measure: Callable
    columns: dict[str, Callable]
    """Each figure's heading, and what picks the worst of it."""
    contenders: list[Ours | Theirs]


def trials():
    worst_high, worst_low = np.fmax.reduce, np.fmin.reduce
    alimiter = f"alimiter=limit={from_db(CEILING_DB)}:attack=3:release=60:level=false"
    return {
        "limiter": Trial(
            "Speech pushed 20 dB over the ceiling",
            limiting,
            {"true peak over, dB": worst_high, "loudness, LUFS": worst_low},
            [
                Ours("limiter", Limiter(ceiling_db=CEILING_DB)),
                Theirs("alimiter", alimiter),
                Theirs("alimiter at 192 kHz", f"aresample=192000,{alimiter}"),
            ],
        ),
        "leveler": Trial(
            "Speech peaking at -32 and at -1 dBFS, with hiss 48 dB under that",
            levelling,
            dict.fromkeys(("off target, LU", "true peak, dBTP", "pauses, dBFS"), worst_high),
            [
                Ours("leveler, limiter", Leveler(target_lufs=TARGET_LUFS), Limiter()),
                Ours("broadcast", *Chain.load("broadcast").effects),
                Theirs("loudnorm, one pass", f"loudnorm=I={TARGET_LUFS}:TP={CEILING_DB}"),
            ],
        ),
        "deesser": Trial(
            "Speech peaking at -6 dBFS, with 6 dB more above 4 kHz",
            deessing,
            {
                "esses fall, dB": worst_low,
                "20 dB quieter, dB": worst_low,
                "vowels move, dB": worst_high,
            },
            [
                Ours("deesser", Deesser()),
                # At its default intensity, 0, it does nothing.
                *(Theirs(f"deesser, i={i}", f"deesser=i={i}") for i in (0.5, 0.75, 1)),
            ],
        ),
        "denoise": Trial(
            "White noise 10 dB under speech",
            denoising,
            {
                "error falls, dB": worst_low,
                "pauses fall, dB": worst_low,
                "clean error, dB": worst_high,
            },
            [
                Ours("denoise", Denoise(reduction_db=20)),
                Theirs("afftdn, tracking", "afftdn=nr=20:tn=1"),
                *(
                    Theirs(f"afftdn, nf={floor_db}", f"afftdn=nr=20:nf={floor_db}")
                    for floor_db in (NOISE_DB, NOISE_DB + 10)
                ),
            ],
        ),
    }


def read_voice(path):
    """The first minute, as mono at our rate."""
    try:
        with soundfile.SoundFile(path) as file:
            audio = file.read(60 * file.samplerate, always_2d=True).mean(axis=1)
    except soundfile.LibsndfileError as error:
        raise argparse.ArgumentTypeError(f"cannot read {path}: give a WAV or FLAC file.") from error
    if len(audio) < file.samplerate or not audio.any() or not np.isfinite(audio).all():
        raise argparse.ArgumentTypeError(f"{path} must hold at least a second of speech.")
    return resample_poly(audio, RATE_HZ, file.samplerate)


def report(trial, voices, rounds):
    print(f"\n{trial.title}")
    print(" " * 30 + "".join(f"{heading:>20}" for heading in (*trial.columns, "share of a core")))
    timed = peaking_at(0, np.resize(np.concatenate(voices), TIMED_S * RATE_HZ))
    timed += hiss(-48, timed)
    for contender in trial.contenders:
        figures = np.transpose([trial.measure(contender, voice) for voice in voices])
        picks = zip(trial.columns.values(), figures, strict=True)
        cells = "".join(f"{worst(column):20.2f}" for worst, column in picks)
        load = contender.cpu_s(timed, rounds) / TIMED_S
        print(f"  {contender.name:28}{cells}{load:20.2%}", flush=True)


def main():
    every_trial = trials()
    parser = argparse.ArgumentParser(prog="python -m benchmarks.voice", description=__doc__)
    parser.add_argument(
        "files", nargs="*", type=read_voice, help="clean speech (four of espeak-ng's voices)"
    )
    parser.add_argument("--only", choices=every_trial, help="run one trial")
    parser.add_argument("--rounds", type=int, default=5, help="runs to take the best of (5)")
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be at least 1.")
    for program in ["ffmpeg"] if options.files else ["ffmpeg", "espeak-ng"]:
        if not shutil.which(program):
            parser.error(f"{program} is not on the PATH. Install it.")
    voices = options.files or [speech(voice=voice) for voice in VOICES]
    print(
        f"Mono, 48 kHz. Quality: the worst voice of {len(voices)}. Time: best of {options.rounds}"
    )
    for name in [options.only] if options.only else every_trial:
        report(every_trial[name], voices, options.rounds)


if __name__ == "__main__":
    main()
