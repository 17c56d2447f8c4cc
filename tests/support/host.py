"""The `analogfx` command as a process of its own, and waiting for what it does."""

import os
import shlex
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress

TIMEOUT_S = 60

HIDE_PORTAUDIO = """\
import ctypes.util
find = ctypes.util.find_library
ctypes.util.find_library = lambda name: None if "portaudio" in name else find(name)
"""

# A call through PyDLL keeps the GIL, and this one lasts for as long as the pipe is open.
HOLD_GIL_ON_SIGNAL = """\
import ctypes, signal
signal.signal(signal.SIGUSR1, lambda *_: ctypes.PyDLL(None).system({command!r}))
"""


def wait_until(condition, what):
    """The condition's first true result."""
    deadline_s = time.monotonic() + TIMEOUT_S
    while not (result := condition()):
        assert time.monotonic() < deadline_s, f"Gave up waiting for {what}."
        time.sleep(0.02)
    return result


@contextmanager
def started(*arguments, environment=None):
    """A running `analogfx`, with its output in pipes. It is ended if it outlives the block."""
    with subprocess.Popen(
        [sys.executable, "-m", "analogfx", *map(str, arguments)],
        env=os.environ | (environment or {}),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            yield process
        finally:
            process.terminate()  # a JACK server waits long for a client that was killed
            with suppress(subprocess.TimeoutExpired):
                process.wait(10)
            process.kill()


@contextmanager
def playing(*arguments, environment=None):
    """`analogfx run`, once its first line has shown that audio flows. That is its `heading`."""
    with started("run", *arguments, environment=environment) as process:
        process.heading = wait_for_line(process, "")
        yield process


def wait_for_line(process, text):
    """The next line of output that holds the text."""
    timer = threading.Timer(TIMEOUT_S, process.kill)
    timer.start()
    try:
        for line in iter(process.stdout.readline, ""):
            if text in line:
                return line
    finally:
        timer.cancel()
    raise AssertionError(f"It never said {text!r}. {process.stderr.read()}")


def with_prelude(folder, code):
    """Variables under which Python runs some code first."""
    (folder / "sitecustomize.py").write_text(code)
    paths = filter(None, [str(folder), os.environ.get("PYTHONPATH")])
    return {"PYTHONPATH": os.pathsep.join(paths)}


def without_portaudio(folder):
    """Variables under which Python finds every shared library but PortAudio."""
    return with_prelude(folder, HIDE_PORTAUDIO)


class GilHolder:
    """Stops every Python thread of a process that was started with `environment`."""

    def __init__(self, folder):
        self._pipe = folder / "gil"
        os.mkfifo(self._pipe)
        command = shlex.join(["cat", str(self._pipe)]).encode()
        self.environment = with_prelude(folder, HOLD_GIL_ON_SIGNAL.format(command=command))

    @contextmanager
    def holding(self, process):
        process.send_signal(signal.SIGUSR1)
        with self._pipe.open("w"):  # returns once `cat` has the other end
            yield


def ending(process):
    """Wait for the process to end by itself."""
    out, err = process.communicate(timeout=TIMEOUT_S)
    assert "Traceback" not in err, err
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


def finished(*arguments, environment=None):
    with started(*arguments, environment=environment) as process:
        return ending(process)
