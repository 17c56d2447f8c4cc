"""All that the main thread of a real `analogfx run` costs: display, keys, MIDI and file watch."""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from .memory import LOOP_S, PRESET, write_music
from .terminal import terminal

SETTLING_S = 2
SECONDS = 4


def busy_s(thread_id):
    """Only Linux tells one thread's time to another process."""
    return int(Path(f"/proc/{thread_id}/schedstat").read_text().split()[0]) / 1e9


def main_thread_share():
    with tempfile.TemporaryDirectory() as folder, terminal():
        write_music(loop := Path(folder) / "loop.wav", LOOP_S)
        command = [sys.executable, "-m", "analogfx", "run", PRESET, "--backend", "null"]
        # Keys are read only from a controlling terminal.
        log_in = partial(os.login_tty, sys.stdout.fileno())
        with subprocess.Popen([*command, "--play", loop], preexec_fn=log_in) as run:
            try:
                time.sleep(SETTLING_S)
                started_s, before_s = time.monotonic(), busy_s(run.pid)
                time.sleep(SECONDS)
                if run.poll() is not None:
                    raise SystemExit(f"analogfx run ended early, with status {run.returncode}.")
                return (busy_s(run.pid) - before_s) / (time.monotonic() - started_s)
            finally:
                run.terminate()
