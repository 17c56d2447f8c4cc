"""The Fairchild on steady tones: its static curves, harmonics and response.

`time_constant` is 1. The static curves are of a 1 kHz tone, after 0.1 s.
"""

import numpy as np

from analogfx import Fairchild
from tests.spice import measure, tables

from .page import DOTS, picture, table
from .tone import Tone, thd_percent

RATE_HZ = 48_000
PAPERS_TONE = Tone(250, -3.8, 1)
PAPERS_THIRDS_DB = {0.1: -21, 1: -14}  # by the AC threshold's division ratio


def steady(tone: Tone, threshold: float, dc_threshold: float = 1) -> tuple[float, dict[int, float]]:
    effect = Fairchild(threshold=threshold, dc_threshold=dc_threshold, time_constant=1)
    return tone.analyse(tone.through(effect, RATE_HZ), RATE_HZ)


def output_dbu(input_dbu: float, threshold: float, dc_threshold: float) -> float:
    gain_db, _ = steady(Tone(1000, input_dbu, tables.FAIRCHILD_SECONDS), threshold, dc_threshold)
    return input_dbu + gain_db + tables.FAIRCHILD_REST_GAIN_DB


def static_curves() -> str:
    inputs_dbu = np.arange(-20, 20.5)
    with picture("fairchild-static") as (left, right):
        for axes, title, settings in (
            (left, "threshold, at dc_threshold 1", {n: (n, 1) for n in (0, 3, 5, 7, 10)}),
            (right, "dc_threshold, at threshold 10", {n: (10, n) for n in (9, 7, 5, 3, 1)}),
        ):
            for knob, both in settings.items():
                axes.plot(inputs_dbu, [output_dbu(at, *both) for at in inputs_dbu], label=knob)
                if spice_dbu := tables.FAIRCHILD_OUTPUTS_DBU.get(both):
                    axes.plot(tables.FAIRCHILD_INPUTS_DBU, spice_dbu, **DOTS)
            axes.set(title=f"By {title}", xlabel="Input, dBu", ylabel="Output, dBu")
    errors_db = [
        np.subtract(measure.fairchild_outputs_dbu(*both, RATE_HZ), spice_dbu)
        for both, spice_dbu in tables.FAIRCHILD_OUTPUTS_DBU.items()
    ]
    return (
        f"At the {np.size(errors_db)} points simulated in ngspice, ours is within "
        f"{np.abs(errors_db).max():.2f} dB."
    )


def harmonics() -> str:
    by_input = [steady(Tone(250, level_dbu, 1), 10) for level_dbu in np.arange(-20, 20.5)]
    by_threshold = [steady(Tone(250, 10, 1), knob) for knob in np.linspace(0, 10, 41)]
    rest_db, _ = steady(Tone(250, -60, 1), 0)
    with picture("fairchild-harmonics") as (left, right):
        for axes, title, points in (
            (left, "Input rising from -20 to +20 dBu, at threshold 10", by_input),
            (right, "Threshold rising from 0 to 10, at +10 dBu", by_threshold),
        ):
            reductions_db = [rest_db - gain_db for gain_db, _ in points]
            for order, name in ((3, "3rd"), (5, "5th"), (7, "7th")):
                axes.plot(reductions_db, [levels[order] for _, levels in points], label=name)
            axes.set(title=title, xlabel="Gain reduction, dB", ylabel="Harmonic of 250 Hz, dB")
            axes.set_ylim(-110, 0)
    even_db = max(levels[n] for _, levels in by_input + by_threshold for n in (2, 4, 6, 8))
    papers_db, thresholds = PAPERS_THIRDS_DB.values(), 10 * np.sqrt(list(PAPERS_THIRDS_DB))
    theirs, ours, loud = (
        " and ".join(f"{third_db:.0f}" for third_db in thirds_db)
        for thirds_db in (
            papers_db,
            (steady(PAPERS_TONE, threshold)[1][3] for threshold in thresholds),
            (steady(Tone(250, 20, 1), threshold)[1][3] for threshold in thresholds),
        )
    )
    return (
        f"The largest even harmonic is {even_db:.0f} dB. At -3.8 dBm and AC thresholds of 0.1 "
        f"and 1, the paper's third is {theirs} dB.\n"
        f"Ours is only {ours} dB there, and {loud} dB at +20 dBu."
    )


def manual() -> str:
    _, harmonics_db = steady(Tone(1000, 18 - tables.FAIRCHILD_REST_GAIN_DB, 0.1), 0)
    low_db, high_db = (measure.steady_gain(Fairchild(threshold=0), f, -60)[0] for f in (40, 15e3))
    rise_db = output_dbu(20, 10, 9) - output_dbu(10, 10, 9)
    rows = [
        ("Gain with no limiting", "7 dB", f"{output_dbu(-40, 0, 1) + 40:.1f} dB"),
        ("Distortion at +18 dBu out, no limiting", "under 1%", f"{thd_percent(harmonics_db):.2f}%"),
        ("Response at 40 Hz and 15 kHz", "within 1 dB", f"{low_db:+.1f} dB, {high_db:+.1f} dB"),
        (
            "Ratio, +10 to +20 dBu, `threshold: 10, dc_threshold: 9`",
            "up to 20:1 or 30:1",
            f"{10 / rise_db:.0f}:1",
        ),
    ]
    return table(("", "The manual", "Ours"), rows)
