"""What a chain costs in awkward conditions, over what the same chain costs on music."""

from copy import copy
from dataclasses import replace
from functools import partial

import numpy as np

from analogfx import Chain

from .driver import driven
from .music import RATE_HZ
from .rows import ROWS
from .timing import Figure, best_seconds

FRAMES = 6 * 4096  # a beat, in whole blocks of every size
SWEEP_BLOCK_FRAMES = 64
SILENCES_S = (0, 1, 5, 30)

# At 8 kHz with no oversampling, half an hour is cheap. In that time a double that decays with a
# time constant of 2.5 s becomes denormal, and so does a float with one of 20 s.
SLOWEST = {"time_constant": 6, "attack_uf": 1000, "low_freq_hz": 20, "oversample": 1}
SLOW_RATE_HZ = 8000
SLOW_SILENCES_S = (60, 300, 1800)


def against_music(compare, limit, names, rounds):
    """`compare` gives a row's job on music, and its other jobs by name. The worst one counts."""
    for name in names:
        ratios = {}
        for usual, others in compare(ROWS[name], ROWS[name].music(FRAMES / RATE_HZ)):
            seconds = best_seconds({None: usual} | others, rounds)
            ratios |= {case: seconds[case] / seconds[None] for case in others}
        worst = max(ratios, key=ratios.get)
        yield Figure(name, ratios[worst], limit, note=worst)


def playing(chain, audio):
    return partial(chain.process, np.ascontiguousarray(audio, np.float32))


def blocks(names, rounds):
    """Blocks of 32 frames over blocks of 4096, through the live engine from C"""

    def compare(row, music):
        yield driven(row.chain(), music, 4096), {"": driven(row.chain(), music, 32)}

    return against_music(compare, 1.25, names, rounds)


def silence(names, rounds):
    """Silence after a loud burst over music, at its worst moment"""
    quiet = np.zeros((FRAMES, 2), np.float32)

    def moments(chain, music, silences_s, label):
        usual, jobs = playing(copy(chain), music), {}
        chain.process(4 * music)
        for silence_s, gap_s in zip(silences_s, np.diff(silences_s, prepend=0), strict=True):
            for _ in range(round(gap_s * chain.sample_rate / FRAMES)):
                chain.process(quiet)
            jobs[f"after {silence_s} s{label}"] = partial(resume, copy(chain), saved(chain))
        return usual, jobs

    def saved(chain):
        return chain.__reduce__()[2]

    def resume(chain, state):
        chain.__setstate__(state)
        chain.process(quiet)

    def compare(row, music):
        yield moments(row.chain(), music, SILENCES_S, "")
        slow = [
            replace(effect, **{key: SLOWEST[key] for key in SLOWEST if hasattr(effect, key)})
            for effect in row.effects
        ]
        yield moments(
            Chain(slow, SLOW_RATE_HZ), music, SLOW_SILENCES_S, ", slowest settings, 8 kHz"
        )

    return against_music(compare, 1.2, names, rounds)


def hard_inputs():
    turns = 2 * np.pi * np.arange(FRAMES)[:, None] / RATE_HZ * [1, 1.01]
    full_scale = {
        "noise": np.random.default_rng(0).uniform(-1, 1, turns.shape),
        "100 Hz square": np.sign(np.sin(100 * turns)),
        "5 kHz square": np.sign(np.sin(5000 * turns)),
        "19 kHz tone": np.sin(19_000 * turns),
        "DC": np.ones(turns.shape),
    }
    return {
        f"{name} at {level_db:+} dB": audio * 10 ** (level_db / 20)
        for name, audio in full_scale.items()
        for level_db in (0, 24)
    }


def inputs(names, rounds):
    """The worst of ten hard inputs over music"""

    def compare(row, music):
        jobs = {name: playing(row.chain(), audio) for name, audio in hard_inputs().items()}
        yield playing(row.chain(), music), jobs

    return against_music(compare, 3, names, rounds)


def knobs(names, rounds):
    """Every knob moved in every block of 64 frames over none, from C"""

    def compare(row, music):
        job = partial(driven, audio=music, block_frames=SWEEP_BLOCK_FRAMES)
        yield job(row.chain()), {"": job(row.chain(), sweeping=True)}

    return against_music(compare, 3, names, rounds)


def channels(names, rounds):
    """Eight channels of different music over two"""

    def compare(row, music):
        eight = np.hstack([np.roll(music, 5003 * pair, axis=0) for pair in range(4)])
        yield playing(row.chain(), music), {"": playing(row.chain(8), eight)}

    for name in names:
        yield from against_music(compare, ROWS[name].eight_channels_limit, [name], rounds)
