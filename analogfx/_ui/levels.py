"""The meter bridge: a ladder of lamps for each input and output channel."""

from functools import lru_cache
from itertools import pairwise

from .ballistics import LevelMeter
from .figures import level_text
from .lines import Line, fit
from .theme import Theme

FLOOR_DB = -60
MARKS_DB = (0, -60, -12, -24, -6, -36, -18, -48, -3)
"""In order of importance, for scales too short to hold them all."""
AMBER_FROM_DB = -12
RED_FROM_DB = -3
LABEL_WIDTH = 8
FIGURES_WIDTH = 15
MIN_LADDER_WIDTH = 8
MAX_CHANNELS = 2


def lamps_lit(level_db: float, lamps: int) -> int:
    """The scale opens out towards the top, where levels are set."""
    travel = min(max(1 - level_db / FLOOR_DB, 0.0), 1.0)
    return round(lamps * (travel + travel * travel) / 2)


def scale(marks: list[tuple[int, str]], width: int) -> str:
    """Each label centred on its column, unless it would touch an earlier one."""
    text = " " * width
    for column, label in marks:
        start = min(max(column - len(label) // 2, 0), width - len(label))
        end = start + len(label)
        if start >= 0 and text[max(start - 1, 0) : end + 1].isspace():
            text = text[:start] + label + text[end:]
    return text


@lru_cache(maxsize=4)
def _zones(lamps: int) -> tuple[list[str], set[int]]:
    """Each lamp's colour, and the lamps at which a colour starts or ends."""
    amber, red = lamps_lit(AMBER_FROM_DB, lamps), lamps_lit(RED_FROM_DB, lamps)
    colours = ["green"] * amber + ["amber"] * (red - amber) + ["red"] * (lamps - red)
    return colours, {0, amber, red, lamps}


def _ladder(theme: Theme, meter: LevelMeter, lamps: int, mark_db: float | None) -> Line:
    """Bright up to the RMS level, dim from there to the peak, and one lamp for the held peak.

    The lamp at `mark_db` has a shape of its own, and lights when the held peak reaches it.
    """
    glyphs, (colours, edges) = theme.glyphs, _zones(lamps)
    peak, held = lamps_lit(meter.peak_db, lamps), lamps_lit(meter.held_db, lamps)
    rms = min(lamps_lit(meter.rms_db, lamps), peak)
    mark = 0 if mark_db is None else max(lamps_lit(mark_db, lamps), 1)
    line = []
    for start, end in pairwise(
        sorted(edges | {rms, peak, max(held - 1, 0), held, max(mark - 1, 0), mark})
    ):
        if end == mark:
            glyph, colour = glyphs.mark, colours[start] if held >= mark else "text"
        elif end == held:
            glyph, colour = glyphs.held, colours[start]
        elif end <= rms:
            glyph, colour = glyphs.lit, colours[start]
        elif end <= peak:
            glyph, colour = glyphs.half_lit, f"dim {colours[start]}"
        else:
            glyph, colour = glyphs.unlit, "unlit"
        line.append(theme.ink(glyph * (end - start), colour, "rack"))
    return line


def _row(
    theme: Theme, side: str, channel: str, meter: LevelMeter, width: int, mark_db: float | None
) -> Line:
    label = [
        theme.ink(f"  {side:<4}", "text", "rack", bold=True),
        theme.ink(f"{channel:<2}", "faint", "rack"),
    ]
    figures = [
        theme.ink(f"{level_text(meter.held_db):>7}", _peak_colour(meter.held_db), "rack"),
        theme.ink(f"{level_text(meter.rms_db):>6}  ", "label", "rack"),
    ]
    lamps = width - LABEL_WIDTH - FIGURES_WIDTH
    if lamps < MIN_LADDER_WIDTH:
        return fit(theme, label + figures[:1], width, "rack")
    return label + _ladder(theme, meter, lamps, mark_db) + figures


def _peak_colour(peak_db: float) -> str:
    return "red" if peak_db >= RED_FROM_DB else "text"


def level_rows(
    theme: Theme,
    side: str,
    meters: list[LevelMeter],
    width: int,
    *,
    merged: bool,
    mark_db: float | None = None,
) -> list[Line]:
    """Two rows, one for each channel, or if `merged` one for the loudest.

    A mono meter is twice as thick, so that nothing moves when the channels change.
    """
    if len(meters) == MAX_CHANNELS and not merged:
        return [
            _row(theme, side, "L", meters[0], width, mark_db),
            _row(theme, "", "R", meters[1], width, mark_db),
        ]
    loudest = max(meters, key=lambda meter: meter.held_db, default=LevelMeter())
    row = _row(theme, side, "", loudest, width, mark_db)
    if merged:
        return [row]
    lamps = width - LABEL_WIDTH - FIGURES_WIDTH
    ladder = _ladder(theme, loudest, lamps, None) if lamps >= MIN_LADDER_WIDTH else []
    return [row, fit(theme, [theme.gap(min(LABEL_WIDTH, width), "rack"), *ladder], width, "rack")]


@lru_cache(maxsize=4)
def scale_row(theme: Theme, width: int) -> Line:
    lamps = width - LABEL_WIDTH - FIGURES_WIDTH
    text = ""
    if lamps >= MIN_LADDER_WIDTH:
        marks = [(lamps_lit(db, lamps) - 1, str(db)) for db in MARKS_DB]
        text = f"{'  dBFS':<{LABEL_WIDTH}}{scale(marks, lamps)}{'peak':>7}{'rms':>6}"
    return fit(theme, [theme.ink(text, "faint", "rack")], width, "rack")
