"""Shares the rows among the chain's units, so that any chain fits any terminal.

The terminal's size sets each unit's form. It is given a plainer one only if the chain is too long.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import chain

from .._effects import Effect
from .._effects.interface import unmet_needs
from .._effects.targets import MAX_EFFECTS
from . import timeline
from .ballistics import Ballistics
from .lines import Line, fit
from .status import Selection
from .theme import Theme
from .unit import Unit

TWO_BAYS_FROM_WIDTH = 180
"""From here up units stand in pairs, left to right and then down."""
LARGE_ROWS = 3
"""The least height of a unit in a large terminal, if there is room."""
LARGE_WINDOW_ROWS = 6

_unit = lru_cache(maxsize=2 * MAX_EFFECTS)(Unit)
"""While a knob turns, only its own unit is drawn again."""

Need = Callable[[Unit], int]
"""The rows that a unit asks for."""


class Rack:
    """`large` allows dials. `first` is the shelf that was at the top, if the rack scrolls."""

    def __init__(
        self,
        theme: Theme,
        effects: Sequence[Effect],
        width: int,
        height: int,
        selection: Selection | None = None,
        dark: bool = False,
        large: bool = False,
        first: int = 0,
    ) -> None:
        self._theme, self._width, self._height = theme, width, height
        self._blank = [theme.gap(width, "rack")]
        self._spaced = False
        bays = 2 if width >= TWO_BAYS_FROM_WIDTH else 1
        shelves = [range(len(effects))[at : at + bays] for at in range(0, len(effects), bays)]
        room = height - 1 if len(shelves) > height > 1 else height
        if selection:
            shelf = selection.slot // bays
            first = min(max(first, shelf - room + 1), shelf)
        self.first = first = max(min(first, len(shelves) - room), 0)
        self._above = first * bays
        self._below = max(len(effects) - (first + room) * bays, 0)
        picked = dict([selection]) if selection else {}
        lacks = unmet_needs(effects)
        self._shelves = [
            [
                _unit(theme, effects[slot], share, picked.get(slot, ""), dark, lacks.get(slot, ""))
                for slot, share in zip(slots, _shares(width, len(slots)), strict=True)
            ]
            for slots in shelves[first : first + room]
        ]
        for unit in chain.from_iterable(self._shelves):
            unit.height, unit.has_dials = 1, False
        if len(shelves) <= height:
            self._share_rows(large)

    def _share_rows(self, large: bool) -> None:
        """Needs in order: history, every setting, curves, sliders, dials, air, taller windows."""
        self._grow(lambda unit: 2 * unit.wants_history)
        self._grow(lambda unit: unit.rows_wanted(sliders=False))
        self._grow_all_or_none(lambda unit: unit.rows_for_curve)
        self._grow(lambda unit: unit.comes_first * unit.rows_wanted(sliders=True))
        self._grow(lambda unit: unit.rows_wanted(sliders=True))
        if large:
            self._give_dials(lambda unit: unit.comes_first * unit.rows_for_dials)
            self._give_dials(lambda unit: unit.rows_for_dials)
            self._spaced = self._spare_rows() >= len(self._shelves) - 1
            self._grow_all_or_none(lambda _: LARGE_ROWS)
            self._grow(lambda unit: LARGE_WINDOW_ROWS * unit.has_graph)
        if self._spare_rows() <= timeline.MIN_HEIGHT:  # too few for it, with a gap above
            self._grow(lambda unit: self._height * unit.has_graph)
            self._grow(lambda _: self._height)

    def _spare_rows(self) -> int:
        gaps = max(len(self._shelves) - 1, 0) if self._spaced else 0
        return self._height - gaps - sum(shelf[0].height for shelf in self._shelves)

    def _wanted(self, need: Need) -> list[tuple[list[Unit], int]]:
        return [(shelf, max(map(need, shelf))) for shelf in self._shelves]

    def _grow(self, need: Need) -> None:
        wanted = self._wanted(need)
        for _ in range(self._spare_rows()):
            if not (short := [shelf for shelf, rows in wanted if shelf[0].height < rows]):
                return
            for unit in min(short, key=lambda shelf: shelf[0].height):
                unit.height += 1

    def _grow_all_or_none(self, need: Need) -> bool:
        more = sum(max(rows - shelf[0].height, 0) for shelf, rows in self._wanted(need))
        if fits := more <= self._spare_rows():
            self._grow(need)
        return fits

    def _give_dials(self, need: Need) -> None:
        if self._grow_all_or_none(need):
            for unit in filter(need, chain.from_iterable(self._shelves)):
                unit.has_dials = True

    def lines(self, meters: Ballistics) -> list[Line]:
        rows: list[Line] = []
        for shelf in self._shelves:
            if rows and self._spaced:
                rows.append(self._blank)
            if len(shelf) == 1:
                rows += shelf[0].lines(meters)
            else:
                left, right = (unit.lines(meters) for unit in shelf)
                gap = self._theme.gap(1, "rack")
                rows += [[*one, gap, *other] for one, other in zip(left, right, strict=True)]
        if (self._above or self._below) and len(rows) < self._height:
            rows.append(self._hidden_row())
        spare = self._height - len(rows)
        if spare > timeline.MIN_HEIGHT and self._width >= timeline.MIN_WIDTH:
            graph = timeline.timeline_rows(self._theme, meters, self._width, spare - 1)
            return [*rows, self._blank, *graph]
        return rows + [self._blank] * spare

    def _hidden_row(self) -> Line:
        counts = {"above": self._above, "below": self._below}
        text = ", ".join(f"{count} {side}" for side, count in counts.items() if count)
        line = [self._theme.ink(f"  {text}", "text", "rack")]
        hint = "  Up and Down scroll"
        if len(text) + 2 + len(hint) <= self._width:
            line.append(self._theme.ink(hint, "faint", "rack"))
        return fit(self._theme, line, self._width, "rack")


def _shares(width: int, units: int) -> list[int]:
    """The widths of a shelf's one or two units, which leave a column between them."""
    return [width] if units == 1 else [width // 2, (width - 1) // 2]
