"""Compressors with the habits of hardware: two by their behaviour, and two as circuits."""

import math
import zlib
from functools import partial
from pathlib import Path

import numpy as np

from analogfx import Chain, Circuit

from .blocks import FLOOR, from_db, high_passed, reduction_db, step_share, tilted


def vca_bus(dry, rate_hz):
    """A current source drains the timing capacitor, so the release is a straight line in dB."""
    audio = high_passed(dry, 5, rate_hz)
    level_db = _log_rms_db(tilted(audio, rate_hz), 500, rate_hz)
    attack, release_db = step_share(10, rate_hz), 25 / rate_hz
    held_db, control_db = 0.0, []
    for wanted_db in reduction_db(level_db, threshold_db=-32, ratio=3, knee_db=6).tolist():
        held_db += max(attack * (wanted_db - held_db), -release_db)
        control_db.append(held_db)
    wet = high_passed(audio * from_db(3 - np.array(control_db)), 8, rate_hz)
    hiss = np.random.default_rng(zlib.crc32(dry.tobytes()))  # repeatable, but new for each take
    return wet + hiss.normal(0, from_db(-85), len(wet))


def _log_rms_db(audio, fall_db_per_s, rate_hz):
    """Blackmer's detector: a junction charges a capacitor that holds the power's logarithm."""
    fall = fall_db_per_s * math.log(10) / 10 / rate_hz
    drained = fall * np.arange(len(audio))
    charge = np.log(-math.expm1(-fall) * (audio**2 + FLOOR))
    return 10 / math.log(10) * (np.logaddexp.accumulate(charge + drained) - drained)


def opto(dry, rate_hz):
    """The output lights a photocell, which shunts the input.

    Light frees carriers, which recombine the faster the more there are. It also fills traps, which
    empty slowly and keep the cell conducting: its memory.
    """
    attack, recombine = step_share(25, rate_hz), step_share(120, rate_hz)
    fill, empty = step_share(500, rate_hz), step_share(2000, rate_hz)
    free, trapped, wet = 0.0, 0.0, []
    for sample in high_passed(dry, 22, rate_hz, q=1.4).tolist():  # the input transformer
        sample /= 1 + free + trapped
        light = max(abs(sample) / 0.04 - 1, 0) ** 1.5
        free += attack * light - recombine * free * (1 + free)
        trapped += (fill if free / 2 > trapped else empty) * (free / 2 - trapped)
        wet.append(sample)
    return from_db(5) * np.array(wet)


def _circuit(name, dry, rate_hz):
    chain = Chain([Circuit(netlist=Path(__file__).with_name(name))], rate_hz, channels=1)
    late = chain.latency_frames
    return chain.process(np.pad(dry, (0, late)))[late:].astype(float)


OTHERS = {
    "vca-bus": vca_bus,
    "opto": opto,
    "jfet": partial(_circuit, "jfet.cir"),
    "ota": partial(_circuit, "ota.cir"),
}
