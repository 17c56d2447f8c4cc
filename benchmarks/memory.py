"""Peak private memory of `analogfx run` and `analogfx render`, each drawing on a terminal.

Linux keeps no such peak, so it is read every 2 ms; a shorter rise shows only in the resident peak.
The files are stereo, and no sound server or ALSA device has a card behind it.
"""

import argparse
import compileall
import contextlib
import os
import pty
import re
import select
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import soundfile

from tests.support.alsa import file_card
from tests.support.jack import jack_server, unique
from tests.support.pipewire import pipewire_server

from .music import RATE_HZ, music

LIMIT_MB = 80
PRESET = "channel-strip"
FACTORY = sorted(Path(__file__).parents[1].glob("presets/*.yaml"))
LOOP_S = 10
INTERVAL_S = 0.002


class Memory(NamedTuple):
    private_mb: float
    """Pages with no file behind them. Unlike Private_Clean, no other process can change that."""

    resident_mb: float
    """The kernel's own peak, with libraries and shared pages. It misses no brief rise."""


def write_music(path, seconds):
    loop = music(LOOP_S)
    with soundfile.SoundFile(path, "w", RATE_HZ, 2, "PCM_24") as file:
        for _ in range(seconds // LOOP_S):
            file.write(loop)


def read_memory(pid):
    """Zero for a process that has ended."""
    status = Path(f"/proc/{pid}/status").read_text()
    kib = dict(re.findall(r"(\w+):\s+(\d+) kB", status))
    anonymous, swapped, peak = (
        int(kib.get(name, 0)) * 1024 / 1e6 for name in ("RssAnon", "VmSwap", "VmHWM")
    )
    return Memory(anonymous + swapped, peak)


def peak_memory(*arguments, variables=()):
    if sys.platform != "linux":
        raise SystemExit("Memory is read from /proc, so this benchmark needs Linux.")
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "analogfx", *map(str, arguments)]
    environment = os.environ | {"TERM": "xterm-256color", "COLUMNS": "80", "LINES": "24"}
    environment.update(variables)
    child = subprocess.Popen(
        command, stdin=terminal, stdout=terminal, stderr=terminal, env=environment
    )
    os.close(terminal)
    peak, last_words = Memory(0, 0), b""
    with contextlib.suppress(OSError):  # how Linux says that the other end has closed
        while True:
            peak = Memory(*map(max, peak, read_memory(child.pid)))
            if select.select([screen], [], [], INTERVAL_S)[0]:
                last_words = (last_words + os.read(screen, 65536))[-1000:]
    child.wait()
    os.close(screen)
    if child.returncode:
        raise SystemExit(f"analogfx {arguments[0]} failed:\n{last_words.decode(errors='replace')}")
    if not peak.private_mb:
        raise SystemExit("This kernel gives no RssAnon in /proc/PID/status.")
    return peak


def back_ends(preset, run_s):
    """Yields a name and a peak for `run` on each back end."""

    def run(backend, host, *more):
        options = "--seconds", run_s, "--backend", backend, *more
        return peak_memory("run", preset, *options, variables=host.environment)

    yield "run, no sound card", peak_memory("run", preset, "--seconds", run_s, "--backend", "null")
    with jack_server() as server:
        yield "run on jackd", run("jack", server, "--name", unique("bench"))
        yield "run on PortAudio, to jackd", run("portaudio", server)
    with pipewire_server() as server:
        yield "run on PipeWire's JACK", run("jack", server)
    with file_card() as card:
        card.feed(music(LOOP_S)[:, 0])
        card.discard_output()
        devices = "--input", card.name, "--output", card.name
        yield "run on PortAudio, to ALSA", run("portaudio", card, *devices)


def measure(folder, preset, minutes, run_s):
    """Yields a name and a peak for each command."""
    yield from back_ends(preset, run_s)
    run = ("run", "--seconds", run_s, "--backend", "null")
    yield f"run, {len(FACTORY)} factory presets", peak_memory(*run, *FACTORY)
    for length, seconds in {f"{LOOP_S} s": LOOP_S, f"{minutes} min": 60 * minutes}.items():
        dry, wet = folder / f"dry-{seconds}.wav", folder / f"wet-{seconds}.wav"
        write_music(dry, seconds)
        yield f"run --play, {length} file", peak_memory(*run, preset, "--play", dry)
        yield f"render, {length} file", peak_memory("render", preset, dry, "-o", wet)


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.memory", description=__doc__)
    parser.add_argument("--preset", default=PRESET, help=f"a name or a path ({PRESET})")
    parser.add_argument("--minutes", type=int, default=15, help="length of the long file (15)")
    parser.add_argument("--seconds", type=int, default=5, help="length of each live run (5)")
    options = parser.parse_args()
    if options.minutes < 1 or options.seconds < 1:
        parser.error("--minutes and --seconds must be at least 1.")

    # As pip does when it installs. Otherwise each command might also pay for compiling.
    compileall.compile_dir(Path(find_spec("analogfx").origin).parent, quiet=1)
    print(f"{options.preset}, 48 kHz; the limit is {LIMIT_MB} MB of private memory\n")
    print(f"{'Private':>37}{'Resident':>10}")
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        for name, peak in measure(Path(folder), options.preset, options.minutes, options.seconds):
            verdict = "  too much" if peak.private_mb >= LIMIT_MB else ""
            print(
                f"{name:28}{peak.private_mb:6.0f} MB{peak.resident_mb:7.0f} MB{verdict}", flush=True
            )
            missed |= bool(verdict)
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
