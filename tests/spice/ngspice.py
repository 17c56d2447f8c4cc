"""Runs ngspice on test benches built around the subcircuits in netlists/."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline

from analogfx._effects.pedals.pedal import NETLISTS as PEDAL_NETLISTS

NETLISTS = Path(__file__).parent / "netlists"
TIMEOUT_S = 300  # tight tolerances can stall ngspice for ever


class SpiceError(RuntimeError):
    pass


def subcircuits(circuit):
    """A netlist's title and definitions, without the example that follows them."""
    path = NETLISTS / f"{circuit}.cir"
    if not path.exists():
        path = PEDAL_NETLISTS / path.name
    definitions, end, _ = path.read_text().rpartition(".ends")
    return definitions + end


def instance(name, nodes, circuit, parameters):
    values = " ".join(f"{key}={value}" for key, value in parameters.items())
    return f"X{name} {nodes} {circuit} {values}"


def simulate(circuit, bench, nodes, timeout_s=TIMEOUT_S):
    """Run the lines of a bench. Returns the times or frequencies, and a column for each node."""
    return run_deck([subcircuits(circuit), *bench], nodes, circuit, timeout_s)


def run_deck(lines, nodes, name="the netlist", timeout_s=TIMEOUT_S):
    """As `simulate`, for a deck that is given whole but for its `.end`."""
    if not shutil.which("ngspice"):
        raise SpiceError("ngspice is not installed. On Debian: sudo apt-get install ngspice")
    saves = [f".save v({node})" for node in nodes]
    with tempfile.TemporaryDirectory() as folder:
        deck, raw = Path(folder, "bench.cir"), Path(folder, "bench.raw")
        deck.write_text("\n".join([*lines, *saves, ".end\n"]), encoding="utf-8")
        command = ["ngspice", "--no-spiceinit", "--batch", f"--rawfile={raw}", deck]
        try:
            done = subprocess.run(command, capture_output=True, text=True, timeout=timeout_s)
        except subprocess.TimeoutExpired:
            raise SpiceError(f"ngspice did not finish {name} in {timeout_s} s.") from None
        if done.returncode or not raw.exists() or "aborted" in done.stderr:
            raise SpiceError(f"ngspice failed on {name}:\n{done.stderr[-2000:]}")
        axis, vectors = _parse_raw(raw.read_bytes())
    columns = [vectors.get(f"v({node})", vectors.get(node)) for node in map(str.lower, nodes)]
    return axis, np.column_stack(columns)


def transient(circuit, bench, nodes, times_s, step_s, reltol, uic=False):
    """The nodes' voltages at the given times, by a cubic spline through ngspice's own steps."""
    analysis = [
        f".options reltol={reltol}",
        f".tran {step_s} {times_s[-1] + 4 * step_s} 0 {step_s} {'uic' if uic else ''}",
    ]
    steps_s, volts = simulate(circuit, [*bench, *analysis], nodes)
    return resampled(steps_s, volts, times_s, circuit)


def resampled(steps_s, volts, times_s, name="the netlist"):
    if steps_s[-1] < times_s[-1]:
        raise SpiceError(f"ngspice gave up on {name} at {steps_s[-1]} s.")
    steps_s, distinct = np.unique(steps_s, return_index=True)
    # With uic the first step is a little after zero, and a spline must not extrapolate.
    return CubicSpline(steps_s, volts[distinct])(np.maximum(times_s, steps_s[0]))


def _parse_raw(raw):
    header, _, data = raw.partition(b"Binary:\n")
    lines = header.decode().splitlines()
    names = [line.split()[1] for line in lines[lines.index("Variables:") + 1 :]]
    kind = complex if "Flags: complex" in lines else float
    columns = np.frombuffer(data, kind).reshape(-1, len(names)).T
    return columns[0].real, dict(zip(names, columns, strict=True))
