"""The 6386 and the VTL5C2 on their own, compiled from the engine's C."""

import ctypes
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from .page import DOTS, picture

HERE = Path(__file__).parent
GRIDS_V = np.linspace(-60, 0, 241)
ANODES_V = (50, 100, 150, 200, 250)
LDR_STEP_S = 1 / 12_000  # the sidechain's step at 48 kHz


@cache
def _library() -> ctypes.CDLL:
    flags = ["-O1", "-shared", "-fPIC", "-Wno-psabi", f"-I{HERE.parents[2] / 'csrc'}"]
    with tempfile.TemporaryDirectory() as folder:
        built = f"{folder}/probe.so"
        subprocess.run(["cc", *flags, str(HERE / "probe.c"), "-o", built, "-lm"], check=True)
        return ctypes.CDLL(built)


def _probe(name: str, inputs: ArrayLike, setting: float) -> np.ndarray:
    values = np.array(inputs, float)
    _library()[name](ctypes.c_void_p(values.ctypes.data), len(values), ctypes.c_double(setting))
    return values


def anode_current_a(grid_v: np.ndarray, anode_v: float) -> np.ndarray:
    return _probe("anode_current", grid_v, anode_v)


def papers_anode_current_a(grid_v: np.ndarray, anode_v: float) -> np.ndarray:
    """Raffensperger 2012, eq. 1 and table 1."""
    knee = 0.5 + np.exp(-0.03922 * anode_v - 0.2 * grid_v)
    return 3.981e-8 * anode_v**2.383 / ((0.5 - 0.1 * grid_v) ** 1.8 * knee)


def triode_error() -> float:
    ratios = [anode_current_a(GRIDS_V, v) / papers_anode_current_a(GRIDS_V, v) for v in ANODES_V]
    return float(np.max(np.abs(np.subtract(ratios, 1))))


def triode() -> str:
    with picture("6386") as (linear, logarithmic):
        for axes in (linear, logarithmic):
            for anode_v in ANODES_V:
                axes.plot(GRIDS_V, 1e3 * anode_current_a(GRIDS_V, anode_v), label=f"{anode_v} V")
            marks_v = GRIDS_V[::20]
            marks_a = [papers_anode_current_a(marks_v, anode_v) for anode_v in ANODES_V]
            axes.plot(np.tile(marks_v, len(ANODES_V)), 1e3 * np.ravel(marks_a), **DOTS)
            axes.set(xlabel="Grid to cathode, V", ylabel="Anode current, mA")
        linear.set(title="One 6386 triode, by anode voltage", xlim=(-30, 0), ylim=(0, 50))
        logarithmic.set(title="Its remote cutoff", yscale="log", xlim=(-60, 0), ylim=(1e-3, 200))
    return f"The largest relative difference is {triode_error():.0e}."


def steady_ldr_ohms(led_a: float) -> float:
    return float(_probe("ldr_resistance", np.full(round(1 / LDR_STEP_S), led_a), LDR_STEP_S)[-1])


def switched_ldr_ohms() -> tuple[np.ndarray, np.ndarray]:
    """A second with 10 mA in the LED, and the second after it with none."""
    led_a = np.repeat([10e-3, 0], round(1 / LDR_STEP_S))
    on, off = np.split(_probe("ldr_resistance", led_a, LDR_STEP_S), 2)
    return on, off


def ldr() -> str:
    on, off = switched_ldr_ohms()
    times_ms = 1e3 * LDR_STEP_S * np.arange(1, len(on) + 1)
    with picture("vtl5c2") as (rising, falling):
        for axes, ohms, title, end_ms, bound, marker in (
            (rising, on, "Turn-on, 0 to 10 mA", 15, (5, 1e3), "v"),
            (falling, off, "Turn-off, 10 mA to 0", 1000, (500, 1e6), "^"),
        ):
            shown = times_ms <= end_ms
            axes.semilogy(times_ms[shown], ohms[shown], label="ours")
            axes.plot(*bound, marker, color="black", label="the paper's bound")
            axes.set(title=title, xlabel="Time, ms", ylabel="LDR, Ω", xlim=(0, end_ms))
    dark_ohms, lit_ohms = steady_ldr_ohms(70e-6), steady_ldr_ohms(30e-3)
    return (
        f"It has {dark_ohms / 1e6:.1f} MΩ at 0.07 mA, {lit_ohms:.0f} Ω at 30 mA, "
        f"{np.interp(5, times_ms, on):.0f} Ω 5 ms after turn-on, "
        f"and {np.interp(500, times_ms, off) / 1e6:.2f} MΩ 500 ms after turn-off."
    )
