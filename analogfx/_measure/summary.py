"""The figures in words: a title, a table and notes, for the terminal and for pictures alike."""

from collections.abc import Sequence

import numpy as np

from .._effects import gating_of, without_echoes
from .._text import printable
from .bench import Bench, Conditions
from .burst import LEAST_CHANGE_DB, LONGEST_RELEASE_S, Move
from .steady import TONE_HZ
from .subjects import Subject
from .suite import Measurement

HEADINGS = ("Gain", "Change", "Attack", "Release", "THD", "Latency", "Load")


def title(measurements: Sequence[Measurement]) -> str:
    names = ", ".join(dict.fromkeys(each.subject.name for each in measurements))
    varied = measurements[0].subject.varied
    return printable(f"{names}: {varied[0]}" if varied else names)


def labels(measurements: Sequence[Measurement]) -> list[str]:
    """What tells each curve from the others."""
    subjects = [each.subject for each in measurements]
    presets = {subject.preset for subject in subjects}
    names_differ = len({subject.name for subject in subjects}) == len(presets)

    def label(subject: Subject) -> str:
        preset = subject.name if names_differ else subject.preset
        if not subject.varied:
            return preset
        control, value = subject.varied
        shown = f"{value:g}" if isinstance(value, float) else str(value).lower()
        return f"{preset}, {shown}" if len(presets) > 1 else f"{control.partition('.')[2]} {shown}"

    return [printable(label(subject)) for subject in subjects]


def figures(measured: Measurement, conditions: Conditions) -> list[str]:
    """One for each of HEADINGS."""
    attack, thd_percent = measured.burst.attack, measured.harmonics.thd_percent
    return [
        _signed(float(np.interp(TONE_HZ, measured.response.freq_hz, measured.response.gain_db))),
        _signed(attack.to_db - attack.from_db),
        _time(attack, shortest_s=1 / measured.burst.freq_hz),
        _time(measured.burst.release, shortest_s=1 / measured.burst.freq_hz),
        "<0.001%" if thd_percent < 0.001 else f"{_two_digits(thd_percent)}%",
        f"{1000 * measured.latency_frames / conditions.rate_hz:.2f} ms",
        f"{measured.load_percent:.1f}%",
    ]


def notes(measurements: Sequence[Measurement], conditions: Conditions) -> list[str]:
    lines = [
        f"{conditions.rate_hz / 1000:g} kHz, {conditions.channel} channel. "
        f"Change, times (to 63%) and THD are at {conditions.level_db:g} dBFS."
    ]
    dynamics = [Bench(each.subject.effects, conditions).dynamics for each in measurements]
    gates = [[gating_of(effect) is not None for effect in effects] for effects in dynamics]
    if any(any(each) and not all(each) for each in gates):
        lines.append("Gates are held open for the response and a compressor's times.")
    elif any(map(any, gates)):
        lines.append("Gates are held open for the response.")
    if any(without_echoes(effect) for each in measurements for effect in each.subject.effects):
        lines.append("Echoes are left out: this is the dry sound, or at mix 1 the first echo.")
    if not all(each.static_curve.settled and each.harmonics.settled for each in measurements):
        lines.append("Some steady levels were still moving when they were read.")
    return lines


def _signed(level_db: float) -> str:
    return f"{round(level_db, 1) + 0.0:+.1f} dB"


def _two_digits(value: float) -> str:
    return f"{float(f'{value:.2g}'):g}"


def _time(move: Move, shortest_s: float) -> str:
    if abs(move.to_db - move.from_db) < LEAST_CHANGE_DB:
        return "-"
    if move.time_63_s is None:
        return f">{LONGEST_RELEASE_S} s"
    if move.time_63_s < shortest_s:
        return f"<{1000 * shortest_s:.1g} ms"
    if move.time_63_s < 0.995:
        return f"{_two_digits(1000 * move.time_63_s)} ms"
    return f"{move.time_63_s:.1f} s"
