"""What only the pedals are timed for: a rocking wah, and reading and reducing a netlist."""

import subprocess
import sys

from .driver import driven
from .rows import PEDALS
from .steadiness import SWEEP_BLOCK_FRAMES, against_music
from .timing import Figure

# In a process of its own, so that nothing is cached and the netlist reader's imports count.
LOADING = """
import sys, time
from analogfx import Chain
from analogfx._effects import EFFECTS
began_s = time.process_time()
Chain([EFFECTS[sys.argv[1]]()], 48_000, 1)
print(time.process_time() - began_s)
"""


def rocking(names, rounds):
    """The wah's pedal moved in every block of 64 frames over still, from C"""

    def compare(row, music):
        still, moved = (
            driven(row.chain(), music, SWEEP_BLOCK_FRAMES, sweeping, only="pedal")
            for sweeping in (False, True)
        )
        yield still, {"": moved}

    return against_music(compare, 1.5, {"wah"} & set(names), rounds)


def loading(names, rounds):
    """Seconds to load a pedal for the first time"""
    for name in filter(PEDALS.__contains__, names):
        command = [sys.executable, "-c", LOADING, name]
        runs = (subprocess.check_output(command) for _ in range(min(rounds, 3)))
        yield Figure(name, min(map(float, runs)), 0.3)
