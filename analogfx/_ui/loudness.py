"""The output's loudness and true peak, as a row and as words."""

from .._loudness import Levels
from .figures import level_text
from .lines import Line, fit, width_of
from .theme import Theme

RED_OVER_DBTP = -1.0
"""The most that EBU R 128 allows."""
FIGURE_WIDTH = 5
WORDINGS = (
    ("  LUFS  short-term ", "   integrated ", "   true peak ", " dBTP"),
    ("  LUFS  S ", "  I ", "  TP ", ""),
    (" S ", " I ", " TP ", ""),
)
"""The first that fits is used. Each word but the last has a figure after it."""


def _figures(levels: Levels) -> list[str]:
    figures_db = levels.short_term_lufs, levels.loudness_lufs, levels.true_peak_db
    return ["--" if db is None else level_text(db) for db in figures_db]


def loudness_facts(levels: Levels) -> list[str]:
    short_term, integrated, true_peak = _figures(levels)
    return [f"S {short_term} LUFS", f"I {integrated} LUFS", f"TP {true_peak} dBTP"]


def loudness_row(theme: Theme, levels: Levels, width: int) -> Line:
    colours = "text", "text", "red" if round(levels.true_peak_db, 1) > RED_OVER_DBTP else "text"
    for *labels, unit in WORDINGS:
        line = []
        for label, figure, colour in zip(labels, _figures(levels), colours, strict=True):
            line.append(theme.ink(label, "label", "rack"))
            line.append(theme.ink(f"{figure:>{FIGURE_WIDTH}}", colour, "rack"))
        line.append(theme.ink(unit, "label", "rack"))
        if width_of(line) <= width:
            return fit(theme, line, width, "rack")
    line.pop()
    while width_of(line) > width:  # half a figure would mislead
        del line[-2:]
    return fit(theme, line, width, "rack")
