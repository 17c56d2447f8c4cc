"""How long the quick commands take, from start to exit."""

import subprocess
import sys
import time
from functools import partial

from .timing import Figure, best_seconds

YARDSTICK = "import numpy"
COMMANDS = ("--help", "check vocal")


def startup(_names, rounds):
    """Start-up over that of python -c "import numpy", by the clock on the wall"""

    def python(*arguments):
        command = [sys.executable, *arguments]
        return partial(subprocess.run, command, stdout=subprocess.DEVNULL, check=True)

    jobs = {f"analogfx {words}": python("-m", "analogfx", *words.split()) for words in COMMANDS}
    seconds = best_seconds(jobs | {YARDSTICK: python("-c", YARDSTICK)}, rounds, time.perf_counter)
    for name in jobs:
        yield Figure(name, seconds[name] / seconds[YARDSTICK], 2, note=f"{seconds[name]:.3f} s")
