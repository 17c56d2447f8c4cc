"""Every circuit's difference from ngspice, and its aliasing."""

from dataclasses import replace

import numpy as np

from analogfx import Fairchild, Flatline, Pultec
from tests.spice import cases, measure

from .page import table


def waveforms() -> str:
    groups = {
        "`fairchild`": [*cases.FAIRCHILD, *cases.FAIRCHILD_RELEASE, *cases.FAIRCHILD_LINKED],
        "`flatline`": cases.FLATLINE,
        "`pultec`, `amplifier: tube`": cases.PULTEC_TUBE,
    }
    rows = []
    for name, group in groups.items():
        differences_db = [measure.difference_db(case) for case in group]
        extremes = (f"{pick(differences_db):.0f}" for pick in (min, max))
        rows.append((name, len(group), f"{group[0].rate_hz / 1000:g}", *extremes))
    return table(("Circuit", "Settings", "kHz", "Best, dB", "Worst, dB"), rows)


def responses() -> str:
    errors_db = np.vstack([measure.response_errors_db(case, 48_000) for case in cases.PULTEC])
    worst_db = np.abs(errors_db).max(axis=1)
    return (
        f"Over {len(worst_db)} settings, the median is {np.median(worst_db):.2f} dB "
        f"and the worst {worst_db.max():.2f} dB."
    )


def aliasing() -> str:
    effects = {
        "`fairchild`, `threshold: 5`": Fairchild(threshold=5),
        "`flatline`, `sustain: 8`": Flatline(sustain=8),
        "`pultec`, `amplifier: tube`": Pultec(amplifier="tube"),
        "The same, clipping at `drive_db: 18`": Pultec(amplifier="tube", drive_db=18),
    }
    factors = ("auto", 1, 2, 4, 8)
    rows = [
        (name, *(f"{measure.alias_db(replace(effect, oversample=n)):.0f}" for n in factors))
        for name, effect in effects.items()
    ]
    return table(("`oversample`", *map(str, factors)), rows)
