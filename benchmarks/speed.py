"""Processor time for stereo at 48 kHz, as a ratio to pedalboard's Compressor in the same run."""

import argparse
import platform
import time
from dataclasses import dataclass
from functools import partial

import numpy as np

from analogfx import Chain, Fairchild, Flatline, Pultec

from .music import RATE_HZ, music

YARDSTICK = "pedalboard Compressor"


@dataclass(frozen=True)
class Row:
    name: str
    seconds: float
    ratio: float
    limit: float | None
    reduction_db: float | None
    """The mean gain reduction, which shows that a compressor was not idling."""

    @property
    def too_slow(self):
        return self.limit is not None and self.ratio > self.limit


def contenders():
    """By name: a chain, and the largest ratio that it may take."""
    stereo = partial(Chain, sample_rate=RATE_HZ, channels=2)
    equaliser = Pultec(low_boost=6, low_cut=4, high_boost=5, high_cut=3)
    return {
        "fairchild, oversample 4": (stereo([Fairchild(threshold=8, oversample=4)]), 30),
        "pultec": (stereo([equaliser]), 5),
        "flatline": (stereo([Flatline(sustain=8)]), 8),
        "captured": (Chain.load("captured-flatline", RATE_HZ, 2), 2),
        "channel-strip preset": (Chain.load("channel-strip", RATE_HZ, 2), None),
    }


def best_seconds(jobs, rounds):
    """Each job's least processor time. They take turns, so a slow spell falls on all alike."""
    best = dict.fromkeys(jobs, np.inf)
    for _ in range(rounds):
        for name, job in jobs.items():
            start = time.thread_time()
            job()
            best[name] = min(best[name], time.thread_time() - start)
    return best


def mean_reduction_db(chain, audio):
    if not chain.gain_reduction_db:
        return None
    readings = []
    for block in np.array_split(audio, len(audio) // 512):
        chain.process(block)
        readings.append(sum(chain.gain_reduction_db.values()))
    return float(np.mean(readings))


def measure(audio_s, rounds):
    try:
        from pedalboard import Compressor
    except ImportError:
        raise SystemExit("The benchmark needs pedalboard: pip install -e '.[bench]'") from None

    audio = music(audio_s)
    planar = np.ascontiguousarray(audio.T)  # pedalboard's own layout: it pays for no transposing
    compressor = Compressor(threshold_db=-30, ratio=4, attack_ms=1, release_ms=100)
    chains = contenders()
    jobs = {YARDSTICK: partial(compressor, planar, RATE_HZ)}
    jobs |= {name: partial(chain.process, audio) for name, (chain, _) in chains.items()}
    seconds = best_seconds(jobs, rounds)

    unit_s = seconds[YARDSTICK]
    reduction_db = float(20 * np.log10(audio.std() / jobs[YARDSTICK]().std()))
    return [Row(YARDSTICK, unit_s, 1, None, reduction_db)] + [
        Row(name, seconds[name], seconds[name] / unit_s, limit, mean_reduction_db(chain, audio))
        for name, (chain, limit) in chains.items()
    ]


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--seconds", type=float, default=8, help="length of the music (8)")
    parser.add_argument("--rounds", type=int, default=9, help="runs to take the best of (9)")
    options = parser.parse_args()
    if not 1 <= options.seconds <= 600 or options.rounds < 1:
        parser.error("--seconds must be from 1 to 600, and --rounds at least 1.")

    rows = measure(options.seconds, options.rounds)
    print(
        f"Stereo, 48 kHz, {options.seconds:g} s, best of {options.rounds}, {platform.machine()}\n"
    )
    print(f"{'':24}{'Ratio':>7}{'Limit':>7}{'Of one core':>13}{'Gain reduction':>16}")
    for row in rows:
        load = row.seconds / options.seconds
        reduction = "-" if row.reduction_db is None else f"{row.reduction_db:.1f} dB"
        verdict = "  too slow" if row.too_slow else ""
        ratios = f"{row.ratio:7.1f}{row.limit or '-':>7}"
        print(f"{row.name:24}{ratios}{load:13.2%}{reduction:>16}{verdict}")
    return int(any(row.too_slow for row in rows))
