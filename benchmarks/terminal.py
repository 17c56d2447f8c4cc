"""A terminal to draw on, which nobody watches."""

import os
import subprocess
import termios
from contextlib import contextmanager, redirect_stdout


@contextmanager
def terminal(columns=80, rows=24):
    """Standard output is a pseudo-terminal meanwhile."""
    os.environ.pop("NO_COLOR", None)
    os.environ.update(TERM="xterm-256color", COLORTERM="truecolor")
    far_end, near_end = os.openpty()
    termios.tcsetwinsize(near_end, (rows, columns))
    reader = subprocess.Popen(
        ["cat"], stdin=far_end, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    try:
        with os.fdopen(near_end, "w") as screen, redirect_stdout(screen):
            yield
    finally:
        reader.terminate()
        reader.wait()
        os.close(far_end)
