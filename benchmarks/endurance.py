"""Private memory over an hour of freewheeling audio, with the preset changing all the time.

It does grow a little: the changes slowly fill CPython's free lists, which have a fixed limit.
"""

import argparse
import os
from pathlib import Path

from analogfx._control import Desk
from analogfx._perform.session import Session, play

from . import stage
from .terminal import terminal

PRESETS = ("guitar-clean", "low-end-trick")
BLOCK_FRAMES = 1024
CHANGE_EVERY_S = 2.0
MARKS = 10
LIMIT_MB = 1.0
"""The most that memory may grow after the first mark, by when everything has been loaded."""


def resident_mb():
    """The process's own pages: not the libraries', nor those that it shares with the server."""
    resident, shared = map(int, Path("/proc/self/statm").read_text().split()[1:3])
    return (resident - shared) * os.sysconf("SC_PAGE_SIZE") / 1e6


class Marathon(Session):
    """A session that is its own source of preset changes, and notes its memory as it goes."""

    def __init__(self, backend, seconds):
        super().__init__(Desk(PRESETS), backend, seconds=seconds)
        self.marks = []
        self.changes = 0
        self._mark_every_s = seconds / MARKS

    def poll(self):
        status = super().poll()
        # Audio outruns the display, so one frame may owe several changes.
        while self.changes < status.seconds // CHANGE_EVERY_S:
            self.desk.step(1)
            self.changes += 1
        if status.seconds >= (len(self.marks) + 1) * self._mark_every_s:
            self.marks.append((status.seconds, self.changes, resident_mb()))
        return status


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.endurance", description=__doc__)
    parser.add_argument("--minutes", type=int, default=60, help="length of the audio (60)")
    minutes = parser.parse_args().minutes
    if minutes < 1:
        parser.error("--minutes must be at least 1.")

    with stage.server(BLOCK_FRAMES) as (server, source), server.client() as client:
        session = Marathon(stage.backend(source), 60 * minutes)
        client.set_freewheel(True)
        with terminal():
            play(session)
        client.set_freewheel(False)

    print(f"{' and '.join(PRESETS)} in turn, on JACK\n")
    for seconds, changes, used_mb in session.marks:
        print(f"{seconds / 60:5.1f} min {changes:6} changes {used_mb:7.2f} MB")
    used_mb = [mark[-1] for mark in session.marks]
    growth_mb = max(used_mb) - used_mb[0]
    verdict = "under" if growth_mb < LIMIT_MB else "MISSES"
    print(f"\nGrowth after the first mark: {growth_mb:.2f} MB, {verdict} {LIMIT_MB:g} MB")
    return int(growth_mb >= LIMIT_MB)


if __name__ == "__main__":
    raise SystemExit(main())
