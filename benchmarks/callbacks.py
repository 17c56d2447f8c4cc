"""Late callbacks and the worst callback time, native against Python, with the display running.

A stopwatch in C stands between JACK and the callback. Its times are the wall clock's, so they count
a wait for the GIL and any time that the thread was set aside, but not the time taken to wake it.
"""

import argparse
import ctypes
import time
from unittest.mock import patch

import numpy as np

from analogfx._control import Desk
from analogfx._host.backends.addresses import address_of
from analogfx._host.backends.jack.callbacks import NativeCallbacks
from analogfx._perform.session import Session, play

from . import stage
from .driver import compiled
from .terminal import terminal

BLOCK_FRAMES = 64
BLOCK_S = BLOCK_FRAMES / stage.RATE_HZ
PRESET = "guitar-sustain"
BUSY_S = 0.01


class Stopwatch:
    """Times whichever process callback the back end installs."""

    def __init__(self, library, seconds):
        self._library = library
        self._times_s = np.full(round(2 * seconds / BLOCK_S), np.nan)
        ctypes.c_void_p.in_dll(library, "times_s").value = self._times_s.ctypes.data
        ctypes.c_long.in_dll(library, "capacity").value = len(self._times_s)
        ctypes.c_long.in_dll(library, "count").value = 0

    @property
    def times_s(self):
        return self._times_s[~np.isnan(self._times_s)]

    def installed(self):
        def install(native, function):
            ctypes.c_void_p.in_dll(self._library, "callback").value = address_of(function)
            client, state = map(ctypes.c_void_p, map(address_of, (native._client, native._state)))
            native._libjack.jack_set_process_callback(client, self._library.timed, state)

        return patch.object(NativeCallbacks, "_process_with", install)


class Chores:
    """Keeps Python busy for 10 ms at a time, as reading or saving a preset does."""

    def poll(self, desk):
        until_s = time.perf_counter() + BUSY_S
        while time.perf_counter() < until_s:
            pass


def callback_times_s(library, source, native, sources, seconds):
    watch = Stopwatch(library, seconds)
    with watch.installed(), terminal():
        play(Session(Desk([PRESET]), stage.backend(source, native), seconds=seconds), sources)
    return watch.times_s


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.callbacks", description=__doc__)
    parser.add_argument("--seconds", type=int, default=15, help="length of each of four runs (15)")
    seconds = parser.parse_args().seconds
    if seconds < 1:
        parser.error("--seconds must be at least 1.")

    print(f"{PRESET} on JACK, {BLOCK_FRAMES} frames at 48 kHz; late is over {BLOCK_S * 1e3:.2f} ms")
    print(f"\n{'main thread':18}{'callback':10}{'calls':>7}{'late':>7}", end="")
    print(f"{'median':>11}{'99.9%':>11}{'worst':>11}")
    late = {True: 0, False: 0}
    with stage.server(BLOCK_FRAMES) as (_, source):
        library = compiled("stopwatch.c")
        for load, sources in {"display": [], "display, chores": [Chores()]}.items():
            for name, native in {"native": True, "python": False}.items():
                times_s = callback_times_s(library, source, native, sources, seconds)
                count = np.count_nonzero(times_s > BLOCK_S)
                late[native] += count
                marks_ms = 1e3 * np.percentile(times_s, [50, 99.9, 100])
                figures = "".join(f"{mark_ms:8.2f} ms" for mark_ms in marks_ms)
                print(f"{load:18}{name:10}{len(times_s):7}{count:7}{figures}", flush=True)
    if late[True] > late[False]:
        print("\nThe native callback was late more often. Is the machine busy?")
    return int(late[True] > late[False])


if __name__ == "__main__":
    raise SystemExit(main())
