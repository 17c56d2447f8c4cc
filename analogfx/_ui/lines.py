"""Rows of styled text, cut and padded to an exact width."""

from collections.abc import Sequence
from functools import lru_cache

from rich.cells import cell_len
from rich.segment import Segment

from .._text import printable
from .theme import Paint, Theme

Line = list[Segment]


def width_of(line: Sequence[Segment]) -> int:
    return sum([len(text) if text.isascii() else cell_len(text) for text, _, _ in line])


@lru_cache(maxsize=16)
def one_line(text: str, encoding: str) -> str:
    """Text from a preset, a device or a file, made safe to print and to measure."""
    return printable(" ".join(text.split())).encode(encoding, "replace").decode(encoding)


def fit(theme: Theme, line: Line, width: int, on: Paint) -> Line:
    """Pad with a surface's colour, or cut and mark the cut."""
    spare = width - width_of(line)
    if spare >= 0:
        return [*line, theme.gap(spare, on)]
    if width <= 0:
        return []
    cut = Segment.adjust_line_length(line, width - 1)
    return [*cut, theme.ink(theme.glyphs.ellipsis, "faint", on)]


def spread(theme: Theme, left: Line, right: Line, width: int, on: Paint) -> Line:
    """One part at each end. The left gives way first."""
    room = width - width_of(right)
    return fit(theme, left, room, on) + right if room >= 0 else fit(theme, right, width, on)
