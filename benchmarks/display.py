"""The display's share of one core.

It draws on a pseudo-terminal at the host's pace with every meter moving, and divides the CPU time
by the time that passed. The terminal's own drawing is not counted.
"""

import math
import sys
import time
from collections.abc import Sequence

from analogfx._effects import Effect, Fairchild, Flatline, Gate, Highpass, Pultec, with_value
from analogfx._meters import Level
from analogfx._perform.session import FRAME_S
from analogfx._ui import Status, open_display
from analogfx._ui.status import Selection

from .main_thread import main_thread_share
from .terminal import terminal
from .timing import Figure

SECONDS = 2
LIMIT_PERCENT = 5
TARGET_SIZE = (80, 24)
STRIP = (Highpass(), Gate(), Flatline(), Pultec(low_boost=4), Fairchild())
LONGEST = tuple(Fairchild(id=f"limiter {n}") for n in range(64))
CASES = (
    ("5 effects", STRIP, "", TARGET_SIZE),
    ("a knob turns", STRIP, "threshold", TARGET_SIZE),
    ("the EQ turns", (Flatline(), Fairchild(), Pultec()), "low_boost", TARGET_SIZE),
    ("64 limiters", LONGEST, "", TARGET_SIZE),
    ("10 limiters", LONGEST[:10], "", TARGET_SIZE),
    ("5 effects", STRIP, "", (120, 40)),
    ("5 effects", STRIP, "", (200, 60)),
)


def plucked(effects: Sequence[Effect], seconds: float, turning: str) -> Status:
    """A note every 0.7 s, dying away. `turning` names a knob of the last effect, if any."""
    envelope = math.exp(-3 * (seconds % 0.7)) * (0.7 + 0.3 * math.sin(2 * seconds))
    levels = (Level(0.7 * envelope, 0.3 * envelope), Level(0.6 * envelope, 0.2 * envelope))
    if turning:  # as under an expression pedal
        effects = [*effects[:-1], with_value(effects[-1], turning, seconds % 10)]
    return Status(
        name="Channel strip",
        description="Every meter moves in every frame.",
        effects=tuple(effects),
        reduction_db={effect.id: 12 * envelope for effect in effects},
        inputs=levels,
        outputs=levels,
        device="null",
        sample_rate_hz=48000,
        block_frames=128,
        latency_ms=5.6,
        load=0.1 * envelope,
        seconds=seconds,
        has_keys=True,
        selection=Selection(len(effects) - 1, turning or "threshold"),
    )


def share_of_a_core(effects: Sequence[Effect], turning: str, size: tuple[int, int]) -> float:
    frames = [plucked(effects, n * FRAME_S, turning) for n in range(round(SECONDS / FRAME_S))]
    with terminal(*size), open_display(plain=False) as screen:
        screen.show(frames[0])
        started_s, cpu_s = time.monotonic(), time.process_time()
        for status in frames[1:]:
            time.sleep(max(started_s + status.seconds - time.monotonic(), 0))
            screen.show(status)
        return (time.process_time() - cpu_s) / (time.monotonic() - started_s)


def display(_names, _rounds):
    """The display, in percent of one core"""
    for name, effects, turning, size in CASES:
        percent = 100 * share_of_a_core(effects, turning, size)
        yield Figure(name, percent, LIMIT_PERCENT, note="{}x{}".format(*size))
    if sys.platform == "linux":
        note = "80x24, the whole main thread"
        yield Figure("analogfx run", 100 * main_thread_share(), LIMIT_PERCENT, note=note)
