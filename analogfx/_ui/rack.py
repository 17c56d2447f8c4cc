"""Shares the rows among the chain's units, so that any chain fits any terminal."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import chain

from .._effects import Effect
from .._effects.targets import MAX_EFFECTS
from .ballistics import Ballistics
from .lines import Line, fit
from .status import Selection
from .theme import Theme
from .unit import Unit

MIN_UNIT_WIDTH = 16
TALLEST_METER = 8

_unit = lru_cache(maxsize=2 * MAX_EFFECTS)(Unit)
"""While a knob turns, only its own unit is drawn again."""


class Rack:
    def __init__(
        self,
        theme: Theme,
        effects: Sequence[Effect],
        width: int,
        height: int,
        selection: Selection | None = None,
        dark: bool = False,
    ) -> None:
        self._theme, self._width, self._height = theme, width, height
        self._blank = [theme.gap(width, "rack")]
        self._spaced = False
        # A chain longer than the rack is tall goes on in further bays, side by side.
        most_bays = max(width // MIN_UNIT_WIDTH, 1)
        self._bays = min(max(math.ceil(len(effects) / max(height, 1)), 1), most_bays)
        room = self._bays * height
        shown = effects if len(effects) <= room else effects[: max(room - 1, 0)]
        self._hidden = len(effects) - len(shown)
        picked = dict([selection]) if selection else {}
        self._units = [
            _unit(theme, effect, width // self._bays, picked.get(slot, ""), dark)
            for slot, effect in enumerate(shown)
        ]
        for unit in self._units:
            unit.height = 1
        if self._bays == 1 and not self._hidden:
            self._share_rows()

    def _share_rows(self) -> None:
        """Needs in order: history, every setting, curves, sliders, dials, air, taller windows."""
        units = self._units
        metered = [unit for unit in units if unit.wants_history]
        first = [unit for unit in units if unit.comes_first]
        self._grow(dict.fromkeys(metered, 2))
        self._grow({unit: unit.rows_wanted(sliders=False) for unit in units})
        curves = {unit: unit.rows_for_curve for unit in units if unit.rows_for_curve}
        self._grow_all_or_none(curves)
        self._grow({unit: unit.rows_wanted(sliders=True) for unit in first})
        self._grow({unit: unit.rows_wanted(sliders=True) for unit in units})
        self._grow_all_or_none({unit: unit.rows_for_dials for unit in first})
        self._spaced = self._spare_rows() >= len(units) - 1
        drawn = [unit for unit in curves if unit.shows_curve]
        self._grow(dict.fromkeys(metered + drawn, TALLEST_METER))

    def _spare_rows(self) -> int:
        gaps = len(self._units) - 1 if self._spaced else 0
        return self._height - gaps - sum(unit.height for unit in self._units)

    def _grow(self, wanted: Mapping[Unit, int]) -> None:
        for _ in range(self._spare_rows()):
            if short := [unit for unit, height in wanted.items() if unit.height < height]:
                min(short, key=lambda unit: unit.height).height += 1

    def _grow_all_or_none(self, wanted: Mapping[Unit, int]) -> None:
        if sum(max(rows - unit.height, 0) for unit, rows in wanted.items()) <= self._spare_rows():
            self._grow(wanted)

    def lines(self, meters: Ballistics) -> list[Line]:
        theme, height = self._theme, self._height
        if not height:
            return []
        rows: list[Line] = []
        for unit in self._units:
            if rows and self._spaced:
                rows.append(self._blank)
            rows += unit.lines(meters)
        if self._hidden:
            more = [theme.ink(f"  and {self._hidden} more", "label", "rack")]
            rows.append(fit(theme, more, self._width // self._bays, "rack"))
        if self._bays == 1:
            return rows + [self._blank] * (height - len(rows))
        return [self._side_by_side(rows[row::height]) for row in range(height)]

    def _side_by_side(self, parts: list[Line]) -> Line:
        spare = self._width - len(parts) * (self._width // self._bays)
        return [*chain.from_iterable(parts), self._theme.gap(spare, "rack")]
