"""Processor time for stereo at 48 kHz, as a ratio to pedalboard's Compressor in the same run.

The ratio is not free of noise: when another guest shares a core, the circuits slow down more than
the yardstick does.
"""

from functools import partial

import numpy as np

from .music import RATE_HZ, music
from .rows import ROWS
from .timing import Figure, best_seconds

YARDSTICK = "pedalboard Compressor"
SECONDS = 2

# A short job is likelier than a long one to fall in a quiet spell of a noisy machine. So the chains
# are timed in pieces, of which the Fairchild's take about as long as the whole yardstick.
PIECES = 8


def mean_reductions_db(chain, audio):
    """By effect. They show that no compressor was idling."""
    readings = []
    for block in np.array_split(audio, len(audio) // 512):
        chain.process(block)
        readings.append(list(chain.gain_reduction_db.values()))
    return dict(zip(chain.gain_reduction_db, np.mean(readings, axis=0), strict=True))


def speed(names, rounds):
    """Time over the yardstick's; share of a core; mean gain reduction"""
    try:
        from pedalboard import Compressor
    except ImportError:
        raise SystemExit("The benchmark needs pedalboard: pip install -e '.[bench]'") from None

    audio = music(SECONDS)
    planar = np.ascontiguousarray(audio.T)  # pedalboard's own layout: it pays for no transposing
    compressor = Compressor(threshold_db=-30, ratio=4, attack_ms=1, release_ms=100)
    needed = [*names, *filter(None, (ROWS[name].limit_in for name in names))]
    chains = {name: ROWS[name].chain(ROWS[name].speed_channels) for name in needed}
    inputs = {name: ROWS[name].music(SECONDS)[:, : chains[name].channels].copy() for name in needed}
    jobs = {YARDSTICK: partial(compressor, planar, RATE_HZ)}
    for name, chain in chains.items():
        pieces = enumerate(np.split(inputs[name], PIECES))
        jobs |= {(name, number): partial(chain.process, piece) for number, piece in pieces}
    seconds = best_seconds(jobs, 3 * rounds)
    seconds |= {name: sum(seconds[name, number] for number in range(PIECES)) for name in chains}

    def figure(name, limit, aim, reductions_db):
        note = "".join(f"  {key} {value_db:.1f} dB" for key, value_db in reductions_db.items())
        load = seconds[name] / SECONDS
        return Figure(name, seconds[name] / seconds[YARDSTICK], limit, aim, f"{load:.2%}{note}")

    reduction_db = 20 * np.log10(audio.std() / jobs[YARDSTICK]().std())
    yield figure(YARDSTICK, None, None, {"compressor": reduction_db})
    for name in names:
        row = ROWS[name]
        limit = row.limit * seconds[row.limit_in or YARDSTICK] / seconds[YARDSTICK]
        yield figure(name, limit, row.aim, mean_reductions_db(chains[name], inputs[name]))
