"""Someone who follows a guide, in a new home, with a steady note in the USB input."""

import os
import shlex
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from tests.support.desktop import RATE_HZ
from tests.support.host import ending, wait_for_line, wait_until
from tests.support.signals import level_db

NOTE, NOTE_HZ, PEAK = "A3", 220, 0.25
AUDIBLE_DB = -50
OUTPUT = """{{ factory.name = support.null-audio-sink  node.name = {}  node.description = "{}"
  media.class = Audio/Sink  audio.position = [ FL FR ]  object.linger = true }}"""


class Reader:
    def __init__(self, desktop):
        self.desktop = desktop
        self.home = Path(desktop.environment["HOME"])
        program = self.save(
            "~/.local/bin/analogfx",
            f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m analogfx "$@"\n',
        )
        program.chmod(0o755)
        self._variables = desktop.variables
        self._variables["PATH"] = f"{program.parent}{os.pathsep}{self._variables['PATH']}"
        self._share_a_clock("speakers")

    def plug_output(self, node, shown):
        description = " ".join(OUTPUT.format(node, shown).split())
        self.desktop.run("pw-cli", "create-node", "adapter", description)
        wait_until(lambda: f"{node}:playback_FR" in self.desktop.ports(), f"{shown} to appear")
        self._share_a_clock(node)

    def save(self, name, text):
        path = self.home / name.removeprefix("~/")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def finish(self, line):
        """What a command prints. It must succeed."""
        with self._shell(line) as process:
            return _succeeded(process)

    @contextmanager
    def running(self, line, saying):
        """Yields the line that holds a text. Ctrl-C must then end the command cleanly."""
        with self._shell(line) as process:
            yield wait_for_line(process, saying)
            process.send_signal(signal.SIGINT)
            _succeeded(process)

    def hear(self, source, seconds=0.1):
        """Wait for the note to come out, and go on listening."""
        wait_until(lambda: source in self.desktop.sources(), f"{source} to appear")
        with self.desktop.call(source) as call:
            wait_until(lambda: is_heard(call.listen(0.05)), f"the note on {source}")
            return call.listen(seconds)

    def _share_a_clock(self, output):
        """Through the microphone's silent side.

        Otherwise each command moves the microphone to its output's clock and back, and on a busy
        machine the graph then sometimes stalls.
        """
        self.desktop.run("pw-link", "usbmic:capture_FR", f"{output}:playback_FR")

    @contextmanager
    def _shell(self, line):
        with subprocess.Popen(
            ["sh", "-c", f"exec {line}"],
            cwd=self.home,
            env=self._variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        ) as process:
            try:
                yield process
            finally:
                process.kill()


def is_heard(audio):
    return level_db(audio.reshape(len(audio), -1)[:, 0], NOTE_HZ, RATE_HZ) > AUDIBLE_DB


def _succeeded(process):
    result = ending(process)
    assert result.returncode == 0, result
    return result.stdout
