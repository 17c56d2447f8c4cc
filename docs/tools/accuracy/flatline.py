"""The Flatline's static curve on a 1 kHz tone, beside its paper's equations 4, 7 and 8.

The equations treat the signal as a steady voltage, so they are given its peak. They leave out the
op-amps' clipping, and take our netlist's diodes and LDR in place of the paper's measured ones.
"""

import numpy as np

from analogfx import Flatline
from tests.spice import measure, tables
from tests.support import signals

from .page import DOTS, picture

RATE_HZ = 48_000
THERMAL_V = 0.025865


def equations_db(sustain: float, inputs_db: np.ndarray) -> np.ndarray:
    """The paper's static curve, traced by the LED's current, with the parts of flatline.cir."""
    led_a = np.geomspace(1e-16, 0.1, 4000)
    diode_v = 1.5 * THERMAL_V * np.log1p(led_a / 1e-6)
    led_v = 2 * THERMAL_V * np.log1p(led_a / 1e-17) + 2 * led_a
    ldr_ohms = 1 / (1e-7 + 1.25e-3 * (np.maximum(led_a - 70e-6, 0) / 9.93e-3) ** 0.9)
    ground_leg_ohms = 10e3 + 100e3 * (1 - sustain / 10)
    gain = 1 + 220e3 * ldr_ohms / (ground_leg_ohms * (220e3 + ldr_ohms))  # eq. 4
    out_v = (330 * led_a + 2 * diode_v + led_v) / (1 + 4.7)  # eq. 7
    in_v = out_v / gain  # eq. 8
    return inputs_db + np.interp(inputs_db, signals.to_db(in_v), signals.to_db(gain))


def running_db(sustain: float, inputs_db: np.ndarray) -> np.ndarray:
    effect = Flatline(sustain=sustain, output_db=0)
    ends = (measure.tone_end(effect, at, tables.FLATLINE_SECONDS, RATE_HZ) for at in inputs_db)
    return np.array([signals.level_db(end, 1000, RATE_HZ) for end in ends])


def static_curve() -> str:
    inputs_db, errors_db = np.arange(-50, 0.5), []
    with picture("flatline-static") as (curves, gaps):
        for sustain, spice_db in tables.FLATLINE_OUTPUTS_DB.items():
            ours_db, papers_db = running_db(sustain, inputs_db), equations_db(sustain, inputs_db)
            (line,) = curves.plot(inputs_db, ours_db, label=f"sustain {sustain}")
            curves.plot(inputs_db, papers_db, "--", color=line.get_color(), linewidth=1)
            curves.plot(tables.FLATLINE_INPUTS_DB, spice_db, **DOTS)
            gaps.plot(inputs_db, ours_db - papers_db)
            from_spice_db = np.interp(tables.FLATLINE_INPUTS_DB, inputs_db, ours_db) - spice_db
            errors_db.append([np.abs(e).max() for e in (ours_db - papers_db, from_spice_db)])
        curves.set(title="Running (solid) and by the equations (dashed)")
        curves.set(xlabel="Input, dB re 1 V peak", ylabel="Output, dB re 1 V peak")
        gaps.set(title="Running, less the equations", xlabel="Input, dB re 1 V peak", ylabel="dB")
    papers_db, spice_db = np.max(errors_db, axis=0)
    return f"Ours is within {spice_db:.2f} dB of ngspice, and {papers_db:.2f} dB of the equations."
