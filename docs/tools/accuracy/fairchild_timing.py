"""The Fairchild in time: attack, release, and what a delay in its sidechain costs."""

from collections.abc import Callable
from typing import cast

import numpy as np

from analogfx import Fairchild
from tests.spice import benches, cases, measure, ngspice, tables
from tests.support import signals

from .page import picture, table
from .tone import Tone

MANUAL = {
    1: ("0.2", "0.3"),
    2: ("0.2", "0.8"),
    3: ("0.4", "2"),
    4: ("0.4 or 0.8", "5"),
    5: ("", "2 to 10"),
    6: ("", "0.3 to 25"),
}
BURST_DBU, QUIET_DBU = 0, -60
SHORT_S, LONG_S = 0.02, 10
ATTACK_TONE, ATTACK_RATE_HZ = Tone(12_000, BURST_DBU, 0.003), 192_000
PAPERS_RATE_HZ = 352_800
DELAY_CASES = ("threshold3-dc1-time2", "threshold5-dc5-time3", "threshold10-dc1-time1")
Curve = tuple[np.ndarray, np.ndarray]
"""Times in seconds, and the gain reduction at each in dB."""


def _ours(effect: Fairchild) -> np.ndarray:
    return ATTACK_TONE.through(effect, ATTACK_RATE_HZ)


def spice(effect: Fairchild) -> np.ndarray:
    times_s = signals.times_s(ATTACK_TONE.seconds, ATTACK_RATE_HZ)
    return benches.fairchild(effect, [ATTACK_TONE], times_s, 2e-6)[:, 0]


def _levels_db(audio: np.ndarray, frames: int) -> np.ndarray:
    return 10 * np.log10(np.mean(np.square(audio, dtype=float).reshape(-1, frames), axis=1))


def attack(position: int, play: Callable[[Fairchild], np.ndarray] = _ours) -> Curve:
    """Each half cycle of a sudden tone, against the same with no limiting."""
    frames = round(ATTACK_RATE_HZ / ATTACK_TONE.freq_hz / 2)
    limited = play(Fairchild(threshold=10, time_constant=position))
    free = _ours(Fairchild(threshold=0))
    reduction_db = _levels_db(free, frames) - _levels_db(limited, frames)
    return (np.arange(len(reduction_db)) + 0.5) * frames / ATTACK_RATE_HZ, reduction_db


def attack_s(curve: Curve) -> float:
    """The time to 63% of 10 dB."""
    times_s, reduction_db = curve
    return float(np.interp(6.3, np.maximum.accumulate(reduction_db), times_s, right=np.nan))


def release(position: int, burst_s: float, seconds: float) -> Curve:
    """A very quiet tone after a burst. The circuit's gain for it is 0 dB at rest."""
    rate_hz, frames = 48_000, 480
    burst, quiet = (
        signals.tone(1000, level_dbu - tables.FAIRCHILD_FULL_SCALE_DBU, length_s, rate_hz)
        for level_dbu, length_s in ((BURST_DBU, burst_s), (QUIET_DBU, seconds))
    )
    effect = Fairchild(threshold=10, time_constant=position)
    wet = measure.process(effect, np.r_[burst, quiet], rate_hz)[len(burst) :]
    # Only the tone is measured, since the transformers are still settling from the burst.
    tones_db = [signals.level_db(block, 1000, rate_hz) for block in wet.reshape(-1, frames)]
    reduction_db = signals.peak_db(quiet) - np.array(tones_db)
    return ((np.arange(len(reduction_db)) + 0.5) * frames / rate_hz)[1:], reduction_db[1:]


def release_s(curve: Curve) -> float:
    times_s, reduction_db = curve
    if reduction_db[-1] > 1:
        raise ValueError(f"The release is not over after {times_s[-1]:.1f} s.")
    return float(np.interp(-1, np.maximum.accumulate(-reduction_db), times_s))


def timing() -> str:
    rows = []
    with picture("fairchild-timing", rows=2) as (attacks, releases, fifth, sixth):
        for position, (manual_ms, manual_s) in MANUAL.items():
            ours = attack(position)
            seconds = {5: 12, 6: 30}.get(position, 1.5 * position)
            bursts_s = (SHORT_S, 0.3, 2, LONG_S) if position > 4 else (SHORT_S, LONG_S)
            after = {burst_s: release(position, burst_s, seconds) for burst_s in bursts_s}
            style = "--" if position in (2, 5, 6) else "-"  # these share an attack with another
            attacks.plot(1e3 * ours[0], ours[1], style, label=position)
            releases.plot(*after[LONG_S], style, label=position)
            if axes := {5: fifth, 6: sixth}.get(position):
                for burst_s, curve in after.items():
                    axes.plot(*curve, label=f"{burst_s} s")
                axes.set_title(f"Release in position {position}, by the burst's length")
            attack_ms = f"{1e3 * attack_s(ours):.2f}"
            both_s = (f"{release_s(after[burst_s]):.2f}" for burst_s in (SHORT_S, LONG_S))
            rows.append((position, attack_ms, manual_ms, *both_s, manual_s))
        attacks.set(title="Attack, by position", xlim=(0, 3))
        attacks.set(xlabel="Time, ms", ylabel="Gain reduction, dB")
        releases.set_title(f"Release after {LONG_S} s, by position")
        for axes in (releases, fifth, sixth):
            axes.set(xscale="log", xlim=(0.02, 30), xlabel="Time, s", ylabel="Gain reduction, dB")
            axes.set_xticks([0.1, 1, 10], ["0.1", "1", "10"])
    titles = ["Position", "Attack, ms", "The manual"]
    titles += [f"Release, s: {SHORT_S} s burst", f"{LONG_S} s burst", "The manual"]
    return table(titles, rows)


def _delayed_subcircuit(delay_s: float) -> str:
    """The netlist, with the grids and the rectifier seeing the control voltage late."""
    netlist = ngspice.subcircuits("fairchild")
    body = netlist[netlist.index(".subckt fairchild") : netlist.rindex(".ends")]
    if body.count("v(sc)") != 3:
        raise ValueError("fairchild.cir no longer reads v(sc) at two grids and one rectifier.")
    line = f"Eline early 0 sc 0 1\nTline early 0 late 0 z0=1k td={delay_s} rel=10\nRline late 0 1k"
    body = body.replace(".subckt fairchild", ".subckt delayed").replace("v(sc)", "v(late)")
    return f"{body}{line}\n.ends"


def delayed_difference_db(case: cases.Transient, delay_s: float) -> float:
    """How far the netlist with a delay line is from the netlist without.

    That is the delay's error alone. The paper's own program has other delays too.
    """
    effect, (swell,) = cast(Fairchild, case.effect), case.inputs
    pots = {"ac": (effect.threshold / 10) ** 2, "dc": effect.dc_threshold / 10}
    values = {**pots, "tubes": effect.tubes, **benches.TIME_CONSTANTS[effect.time_constant]}
    bench = [
        _delayed_subcircuit(delay_s),
        f"Bin in 0 V={swell.formula(benches.FAIRCHILD_FULL_SCALE_V)}",
        ngspice.instance(1, "in out sc", "delayed", values),
    ]
    step_s = min(case.step_s, delay_s)
    volts = ngspice.transient("fairchild", bench, ["out"], case.times_s, step_s, benches.RELTOL)
    full_scale_v = benches.FAIRCHILD_FULL_SCALE_V * benches.fairchild_rest_gain(effect.tubes)
    return signals.difference_db(volts / full_scale_v, case.reference())


def delay_cases() -> list[cases.Transient]:
    by_name = {case.name: case for case in cases.FAIRCHILD}
    return [by_name[f"fairchild-{name}-tubes2"] for name in DELAY_CASES]


def delay() -> str:
    figures_db = [
        (delayed_difference_db(case, 1 / PAPERS_RATE_HZ), measure.difference_db(case))
        for case in delay_cases()
    ]
    delayed, ours = (", ".join(f"{db:.0f}" for db in each) for each in np.transpose(figures_db))
    return (
        f"At three settings and the paper's {PAPERS_RATE_HZ / 1000:g} kHz, that alone costs "
        f"{delayed} dB. All our errors at 192 kHz come to {ours} dB."
    )
