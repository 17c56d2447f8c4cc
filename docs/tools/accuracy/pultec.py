"""The Pultec's passive network: each section, and the thesis's error table.

The thesis leaves its measure partly open. We take magnitudes as plain ratios, at evenly spaced
frequencies up to half the rate. Its "most adverse" setting is taken to be one knob at 10 with its
switch at the highest frequency, as in the names of the author's published LTspice responses.
`bilinear_error` checks that reading.
"""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy.interpolate import CubicSpline

from analogfx import Pultec
from tests.spice import benches, measure, ngspice

from .page import DOTS, frequency_axis, picture, table

RATES_HZ = (48_000, 96_000, 192_000)
BINS = 16_384

# Barrera Herrero 2023, table 3, at each of RATES_HZ.
THESIS = {
    "Low boost": (3.65e-2, 1.86e-2, 9.37e-3),
    "Low cut": (2.07e-3, 5.43e-4, 1.39e-4),
    "High boost": (1.40, 6.44e-1, 2.20e-1),
    "High cut": (3.60e-2, 1.28e-2, 3.96e-3),
}
CELLS = {
    (section, rate_hz): error
    for section, errors in THESIS.items()
    for rate_hz, error in zip(RATES_HZ, errors, strict=True)
}

# Each section's hardest setting, for the product and for the netlist.
ADVERSE = {
    "Low boost": (Pultec(low_freq_hz=100, low_boost=10), {"clow": "330n", "lb": 1}),
    "Low cut": (Pultec(low_freq_hz=100, low_cut=10), {"clow": "330n", "lc": 1}),
    "High boost": (
        Pultec(high_freq_hz=16000, high_boost=10, bandwidth=5),
        {"fhigh": "16k", "hb": 1, "bw": 0.5},
    ),
    "High cut": (Pultec(high_cut_freq_hz=20000, high_cut=10), {"ccut": "68n", "hc": 1}),
}


@cache
def _netlists_magnitude(section: str) -> CubicSpline:
    """Against the logarithm of frequency, and far enough up to follow a warped Nyquist."""
    circuit = ngspice.instance(1, "in out", "pultec", ADVERSE[section][1])
    bench = ["Vin in 0 ac 1", circuit, ".ac dec 400 1 10g"]
    freqs_hz, gains = ngspice.simulate("pultec", bench, ["out"])
    return CubicSpline(np.log(freqs_hz), np.abs(gains[:, 0]))


def _bins_hz(rate_hz: int) -> np.ndarray:
    return np.fft.rfftfreq(2 * BINS, 1 / rate_hz)[1:-1]


def _rms_error(section: str, rate_hz: int, magnitudes: np.ndarray) -> float:
    """The thesis's eq. 4.1."""
    errors = _netlists_magnitude(section)(np.log(_bins_hz(rate_hz))) - magnitudes
    return float(np.sqrt(np.mean(errors**2)))


def our_error(section: str, rate_hz: int, oversample: int | str = "auto") -> float:
    effect = replace(ADVERSE[section][0], oversample=oversample)
    response = measure.process(effect, np.r_[1, np.zeros(2 * BINS - 1)], rate_hz)
    return _rms_error(section, rate_hz, np.abs(np.fft.rfft(response.astype(float)))[1:-1])


def bilinear_error(section: str, rate_hz: int) -> float:
    """What an exact wave digital filter of the netlist scores, if nothing in it is corrected."""
    warped_hz = rate_hz / np.pi * np.tan(np.pi * _bins_hz(rate_hz) / rate_hz)
    return _rms_error(section, rate_hz, _netlists_magnitude(section)(np.log(warped_hz)))


def thesis() -> str:
    def ours(section: str, oversample: int | str) -> str:
        errors = ((our_error(section, hz, oversample), CELLS[section, hz]) for hz in RATES_HZ)
        return ", ".join(f"{e:.2e}" if e < theirs else f"**{e:.2e}**" for e, theirs in errors)

    rows = [
        (section, ", ".join(f"{e:.2e}" for e in errors), ours(section, "auto"), ours(section, 1))
        for section, errors in THESIS.items()
    ]
    return table(("Section", "The thesis", "Ours", "`oversample: 1`"), rows)


def _panels() -> dict[str, dict[str, Pultec]]:
    lows_hz = benches.LOW_CAPACITORS
    return {
        "Low boost at 10": {f"{f} Hz": Pultec(low_freq_hz=f, low_boost=10) for f in lows_hz},
        "Low cut at 10": {f"{f} Hz": Pultec(low_freq_hz=f, low_cut=10) for f in lows_hz},
        "High boost at 10, sharp": {
            f"{f // 1000} kHz": Pultec(high_freq_hz=f, high_boost=10, bandwidth=0)
            for f in benches.HIGH_FREQS_HZ
        },
        "High boost at 10 and 5 kHz, by bandwidth": {
            str(knob): Pultec(high_freq_hz=5000, high_boost=10, bandwidth=knob)
            for knob in (0, 5, 10)
        },
        "High cut at 10": {
            f"{f // 1000} kHz": Pultec(high_cut_freq_hz=f, high_cut=10)
            for f in benches.CUT_CAPACITORS
        },
        "The low-end trick: boost and cut together, at 60 Hz": {
            f"both at {knob}": Pultec(low_boost=knob, low_cut=knob) for knob in (5, 7, 10)
        },
    }


def sections() -> str:
    freqs_hz, errors_db = benches.RESPONSE_FREQS_HZ, []
    with picture("pultec-sections", rows=3) as grid:
        for axes, (title, effects) in zip(grid, _panels().items(), strict=True):
            spice_db = benches.pultec_responses_db(list(effects.values()))
            ours_db = np.array([measure.response_db(e, 48_000) for e in effects.values()])
            axes.plot(freqs_hz, ours_db.T, label=list(effects))
            axes.plot(freqs_hz[::10], spice_db.T[::10], **DOTS | {"markersize": 2})
            frequency_axis(axes, title)
            errors_db.append(np.abs(ours_db - spice_db).max())
    return f"These curves are within {max(errors_db):.2f} dB of ngspice."
