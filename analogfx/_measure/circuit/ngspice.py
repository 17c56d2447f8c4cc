"""Runs ngspice on a deck of our own: in an empty folder, with no start-up file, for a set time."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..._errors import RunError

TIME_LIMIT_S = 60
_MISSING = (
    "--verify needs ngspice, which is not on the PATH. Install it with `sudo apt install ngspice` "
    "or `brew install ngspice`, or from ngspice.sourceforge.io. Playing a netlist does not need it."
)


class GaveUp(RunError):
    """ngspice stopped early. It may do better with other tolerances."""


def program() -> str:
    # On Windows, the one of the plain name opens a window and keeps its complaints there.
    if not (found := shutil.which("ngspice_con") or shutil.which("ngspice")):
        raise RunError(_MISSING)
    return str(Path(found).absolute())


def transient(deck: str) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The times of ngspice's own steps, and the one voltage that the deck saves."""
    command = [program(), "--no-spiceinit", "--batch", "--rawfile=result.raw", "deck.cir"]
    # These would name other start-up files, or another format for the result.
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("SPICE_", "NGSPICE_"))}
    with tempfile.TemporaryDirectory(prefix="analogfx-") as folder:
        Path(folder, "deck.cir").write_text(deck, encoding="ascii")
        try:
            done = subprocess.run(
                command,
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                errors="replace",
                timeout=TIME_LIMIT_S,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise RunError(
                f"ngspice did not finish in {TIME_LIMIT_S} s, so it was stopped."
            ) from None
        result = Path(folder, "result.raw")
        data = result.read_bytes().partition(b"Binary:\n")[2] if result.exists() else b""
    if done.returncode or "aborted" in done.stderr or not data or len(data) % 16:
        raise GaveUp(f"ngspice could not simulate this circuit. {_cause(done.stderr)}".strip())
    times_s, volts = np.frombuffer(data).reshape(-1, 2).T
    return times_s, volts


def _cause(log: str) -> str:
    """Its first complaint, cut short of the names that only the deck has."""
    for line in log.splitlines():
        if line.lower().startswith(("error", "doanalyses")):
            return f"It said: {line.removeprefix('doAnalyses:').partition(';')[0].strip()}"
    return ""
