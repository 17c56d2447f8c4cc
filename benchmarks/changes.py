"""What a bypassed effect costs, and how long a change of preset takes to be heard."""

import statistics
import time
from dataclasses import replace
from functools import partial

import numpy as np

from analogfx import Chain, Fairchild, Flatline, Gain
from analogfx._chain import Processor
from analogfx._host.backends import Request, open_backend
from analogfx._host.engine import Engine
from analogfx._host.playback.loops import MemoryLoop
from analogfx._host.playback.player import Player
from analogfx._host.ring import Ring
from analogfx._host.stagehand import Stagehand

from .music import RATE_HZ, music
from .rows import ROWS
from .timing import Figure, best_seconds

HEAVY_LOAD = 0.25
BLOCK_FRAMES = 128
SILENT = (Gain(gain_db=-60, output_db=-40),)
AUDIBLE = 1e-4
"""Over what SILENT lets through, and 40 dB under the heavy chain's output."""


def bypassed(names, rounds):
    """Bypassed over an empty chain"""
    audio = music(0.5).astype(np.float32)
    for name in names:
        asleep = [replace(effect, bypass=True) for effect in ROWS[name].effects]
        chains = {"empty": Chain([]), "asleep": Chain(asleep), "awake": ROWS[name].chain()}
        seconds = best_seconds({k: partial(c.process, audio) for k, c in chains.items()}, rounds)
        share = (seconds["asleep"] - seconds["empty"]) / (seconds["awake"] - seconds["empty"])
        yield Figure(
            name, seconds["asleep"] / seconds["empty"], note=f"{share:.1%} of its own cost"
        )


def heavy_chain(audio):
    """Compressors, until they take HEAVY_LOAD of a core here. Also returns what they take."""
    effects = [Flatline(attack_uf=1000)]
    while True:
        effects.append(Fairchild(id=f"limiter {len(effects)}", oversample=8))
        seconds = best_seconds({0: partial(Chain(effects).process, audio)}, 3)[0]
        if (load := seconds * RATE_HZ / len(audio)) >= HEAVY_LOAD:
            return effects, load


def preset_change(names, rounds):
    """Milliseconds from a change to a heavy preset until it is heard, in real time"""
    audio = (music(2) + 0.05 * np.sin(np.arange(2 * RATE_HZ) * np.pi / 24)[:, None]).astype("f4")
    heavy, load = heavy_chain(audio[: RATE_HZ // 4])
    player = Player(MemoryLoop(audio, RATE_HZ), RATE_HZ)
    request = Request(input_channels=(), rate_hz=RATE_HZ, block_frames=BLOCK_FRAMES)
    heard_ms, held_ms = [], []
    with open_backend("null", request) as backend:
        engine = Engine(Processor(SILENT), backend.wiring, player.ring)
        stagehand, tap = Stagehand(engine), Ring(4, 2 * RATE_HZ)
        stagehand.load_ahead([SILENT, heavy])
        engine.tap(tap)
        backend.start(engine)
        for _ in range(rounds):
            stagehand.change_preset(SILENT)
            time.sleep(0.3)
            engine.poll()
            tap.read()
            began_s = time.perf_counter()
            stagehand.change_preset(heavy)
            held_ms.append(1000 * (time.perf_counter() - began_s))
            time.sleep(0.3)
            loud = np.abs(tap.read()[:, 0]) > AUDIBLE
            heard_ms.append(1000 * (loud.argmax() if loud.any() else len(loud)) / RATE_HZ)
        stagehand.close()
    player.close()
    note = f"{load:.0%} of a core; the slowest of {rounds} took {max(heard_ms):.0f}"
    yield Figure("until it fades in", statistics.median(heard_ms), 100, note=note)
    yield Figure("the main thread waits", statistics.median(held_ms))
