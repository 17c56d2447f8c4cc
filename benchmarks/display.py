"""The display's share of one core: python -m benchmarks.display

It draws on a pseudo-terminal at the host's pace with every meter moving, and divides the CPU time
by the time that passed. The terminal's own drawing is not counted.
"""

import math
import os
import subprocess
import termios
import time
from collections.abc import Sequence
from contextlib import redirect_stdout

from analogfx._effects import Effect, Fairchild, Flatline, Gate, Highpass, Pultec
from analogfx._ui import Level, Status, open_display
from analogfx._ui.status import Selection

FRAMES_PER_S = 20
SECONDS = 5
TARGET_SHARE = 0.05
TARGET_SIZE = (80, 24)
STRIP = (Highpass(), Gate(), Flatline(), Pultec(low_boost=4), Fairchild())
LONGEST = tuple(Fairchild(id=f"limiter {n}") for n in range(64))
CASES = (
    ("5 effects", STRIP, "", TARGET_SIZE),
    ("a knob turns", STRIP, "threshold", TARGET_SIZE),
    ("the EQ turns", (Flatline(), Fairchild(), Pultec()), "low_boost", TARGET_SIZE),
    ("64 limiters", LONGEST, "", TARGET_SIZE),
    ("5 effects", STRIP, "", (200, 60)),
)


def plucked(effects: Sequence[Effect], seconds: float, turning: str) -> Status:
    """A note every 0.7 s, dying away. `turning` names a knob of the last effect, if any."""
    envelope = math.exp(-3 * (seconds % 0.7)) * (0.7 + 0.3 * math.sin(2 * seconds))
    levels = (Level(0.7 * envelope, 0.3 * envelope), Level(0.6 * envelope, 0.2 * envelope))
    if turning:  # as under an expression pedal
        effects = [*effects[:-1], effects[-1]._with(turning, seconds % 10)]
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


def share_of_a_core(effects: Sequence[Effect], turning: str, columns: int, rows: int) -> float:
    far_end, near_end = os.openpty()
    termios.tcsetwinsize(near_end, (rows, columns))
    reader = subprocess.Popen(
        ["cat"], stdin=far_end, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    frames = [plucked(effects, n / FRAMES_PER_S, turning) for n in range(SECONDS * FRAMES_PER_S)]
    with (
        os.fdopen(near_end, "w") as terminal,
        redirect_stdout(terminal),
        open_display(plain=False) as display,
    ):
        started_s, cpu_s = time.monotonic(), time.process_time()
        for status in frames:
            time.sleep(max(started_s + status.seconds - time.monotonic(), 0))
            display.show(status)
        share = (time.process_time() - cpu_s) / (time.monotonic() - started_s)
    reader.terminate()
    reader.wait()
    os.close(far_end)
    return share


def main() -> int:
    os.environ.pop("NO_COLOR", None)
    os.environ.update(TERM="xterm-256color", COLORTERM="truecolor")
    missed = False
    for name, effects, turning, size in CASES:
        share = share_of_a_core(effects, turning, *size)
        verdict = ""
        if size == TARGET_SIZE:
            missed |= share >= TARGET_SHARE
            verdict = f"{'under' if share < TARGET_SHARE else 'MISSES'} {TARGET_SHARE:.0%}"
        print(f"{name:<12} {size[0]:>3}x{size[1]}  {share:5.1%} of one core  {verdict}".rstrip())
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
