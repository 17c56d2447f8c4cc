"""One effect as a unit in the rack: a faceplate that is drawn once, and a window that moves."""

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment

from .._effects import Effect, faceplate_of, name_of
from .._effects.faceplate import PLAIN_PLATE, Panel, Reduction, Response
from . import curve
from .ballistics import Ballistics
from .dials import dial_height, dial_rows
from .lines import Line, fit, one_line, width_of
from .reduction import FIGURE_WIDTH, bar, window
from .settings import fewest_rows, settings_of, settings_rows
from .theme import Paint, Theme

EAR_WIDTH = 2
NAME_WIDTH = 11
KEPT_ENDING = 2
MIN_SETTINGS_WIDTH = 12
MIN_TITLE_WIDTH = 8
WINDOW_SHARE = 0.36
MAX_WINDOW_WIDTH = 64
FRAMED_FROM_WIDTH = 40
METER_ROWS = 4
"""The scale, the bar and two rows of history."""


class Unit:
    """`picked` is the control that the keys turn, if that is in this unit. `lacks` is what it
    needs later in the chain, and has not got."""

    def __init__(
        self, theme: Theme, effect: Effect, width: int, picked: str, dark: bool, lacks: str = ""
    ) -> None:
        self.effect = effect
        self._state = "bypassed" if effect.bypass else lacks and f"needs {lacks}"
        self.height = 1
        self.has_dials = False
        self._face = face = faceplate_of(effect)
        meter = face.picture if isinstance(face.picture, Reduction) else None
        self.wants_history = bool(meter and meter.history)
        self.comes_first = face.panel is Panel.DIALS
        self._marks_db = meter.marks_db if meter else ()
        self._theme = theme
        self._settings = settings_of(effect, picked)
        self._picked = picked
        self._faceplates: dict[tuple[int, bool], list[Line]] = {}
        self._rows_wanted: dict[tuple[bool, bool], int] = {}
        self._name = one_line(effect.id.upper(), theme.encoding)
        dark |= effect.bypass
        self._plate = PLAIN_PLATE if dark else face.plate
        self._accent: Paint = "faint" if dark else face.accent
        self._width = width
        self._share = max(min(int(width * WINDOW_SHARE), MAX_WINDOW_WIDTH), FIGURE_WIDTH + 1)
        self._has_meter = bool(meter) and width > EAR_WIDTH + FIGURE_WIDTH + 1
        self._frame = [theme.gap(1, self._plate)] if width >= FRAMED_FROM_WIDTH else []
        self.rows_for_curve = 0
        """The height at which a response curve fits beside every setting; 0 if it never does."""
        beside_window = self._width_for_settings(self._share)
        if isinstance(face.picture, Response) and self._share >= curve.MIN_WIDTH:
            rows = fewest_rows(self._settings, beside_window, sliders=False)
            self.rows_for_curve = max(1 + rows, curve.MIN_HEIGHT) if rows else 0
        self.rows_for_dials = 0
        """The height at which it has rotary knobs; 0 if it never does."""
        if face.panel is not Panel.SLIDERS and theme.glyphs.braille:
            room = beside_window if self.rows_for_curve else self._inner_width
            rows = dial_height(self._settings, room)
            self.rows_for_dials = max(1 + rows, self.rows_for_curve) if rows else 0

    @property
    def shows_curve(self) -> bool:
        return 0 < self.rows_for_curve <= self.height

    @property
    def has_graph(self) -> bool:
        return self.wants_history or self.shows_curve

    @property
    def _window_width(self) -> int:
        return self._share if self._has_meter or self.shows_curve else 0

    @property
    def _face_width(self) -> int:
        return self._width - self._window_width - len(self._frame)

    @property
    def _inner_width(self) -> int:
        return self._width_for_settings(self._window_width)

    def _width_for_settings(self, window_width: int) -> int:
        return self._width - len(self._frame) - EAR_WIDTH - window_width - bool(window_width)

    def rows_wanted(self, *, sliders: bool) -> int:
        """The height at which every setting shows."""
        key = (sliders, self.shows_curve)
        if key not in self._rows_wanted:
            self._rows_wanted[key] = self._count_rows(sliders)
        return self._rows_wanted[key]

    def _count_rows(self, sliders: bool) -> int:
        settings, width = self._settings, self._inner_width
        beside_title = width - width_of(self._title())
        wants_more = self.wants_history or (sliders and self._face.title)  # for its legend
        if not wants_more and fewest_rows(settings, beside_title, sliders=sliders) == 1:
            return 1
        rows = 1 + (fewest_rows(settings, width, sliders=sliders) or len(settings))
        return max(rows, METER_ROWS) if self.wants_history and sliders else rows

    def lines(self, meters: Ballistics) -> list[Line]:
        form = (self.height, self.has_dials)
        if form not in self._faceplates:
            self._faceplates[form] = self._drawn()
        faceplate = self._faceplates[form]
        if self.height == 1 and self._has_meter:  # the short way, as a rack can hold dozens
            meter = meters.reductions[self.effect.id]
            return [
                faceplate[0] + bar(self._theme, meter, self._marks_db, self._share) + self._frame
            ]
        if not (width := self._window_width):
            return [face + self._frame for face in faceplate]
        rows = zip(faceplate, self._window(meters, width), strict=True)
        return [face + part + self._frame for face, part in rows]

    def _window(self, meters: Ballistics, width: int) -> list[Line]:
        if self.shows_curve:
            response = meters.responses.of(self.effect)
            return curve.curve_window(self._theme, response, self._accent, width, self.height)
        return window(
            self._theme, meters.reductions[self.effect.id], self._marks_db, width, self.height
        )

    def _title(self) -> Line:
        theme, plate = self._theme, self._plate
        state = [theme.ink(f"{self._state}  ", "amber", plate)] if self._state else []
        name = self._short_name(max(self._inner_width - width_of(state) - 2, NAME_WIDTH))
        start = [name, theme.gap(max(NAME_WIDTH - name.cell_length, 2), plate)]
        return [*start, *self._loaded(self._inner_width - width_of(start + state)), *state]

    def _loaded(self, room: int) -> Line:
        """The faceplate's title, in no more than half of the room."""
        theme, plate, width = self._theme, self._plate, room // 2
        if not self._face.title or width < MIN_TITLE_WIDTH:
            return []
        text = one_line(self._face.title, theme.encoding)
        title = fit(theme, [theme.ink(text, "text", plate)], min(cell_len(text), width), plate)
        return [*title, theme.gap(2, plate)]

    def _legend(self, width: int) -> str:
        """What the hardware is, or what an id stands for."""
        name, model, kind = name_of(self.effect), self._face.model, self._face.kind
        named = self.effect.id == name
        model = model.removeprefix(f"{name.title()} ") if named else model or name
        both = f" {self._theme.glyphs.dot} ".join(filter(None, [model, kind]))
        if not (self._face.model or kind):
            return both
        options = [
            one_line(text, self._theme.encoding) for text in (both, kind if named else model)
        ]
        return next((option for option in options if cell_len(option) <= width), "")

    def _short_name(self, width: int) -> Segment:
        """Cut in the middle: the ids in a long chain tend to differ only at the end."""
        name = self._name
        if cell_len(name) > width > KEPT_ENDING + 1:
            start = set_cell_size(name, max(width - cell_len(name[-KEPT_ENDING:]) - 1, 0))
            name = start + self._theme.glyphs.ellipsis + name[-KEPT_ENDING:]
        return self._nameplate(name)

    def _nameplate(self, name: str) -> Segment:
        picked = bool(self._picked)
        return self._theme.ink(name, self._accent, self._plate, bold=True, reverse=picked)

    def _panel_rows(self) -> list[Line]:
        theme, settings, width = self._theme, self._settings, self._inner_width
        if self.has_dials:
            return dial_rows(theme, settings, width, self._accent, self._plate)
        rows = min(self.height - 1, len(settings))
        return settings_rows(theme, settings, width, rows, self._accent, self._plate)

    def _drawn(self) -> list[Line]:
        theme, plate, width = self._theme, self._plate, self._inner_width
        title = self._title()
        room = width - width_of(title)
        if self.height > 1:
            rows = [[*title, theme.ink(self._legend(room), "faint", plate)]]
            controls = self._panel_rows()
            rows += [[]] * ((self.height - 1 - len(controls)) // 2)
            rows += controls
            rows += [[]] * (self.height - len(rows))
        elif room >= MIN_SETTINGS_WIDTH:
            rows = [title + settings_rows(theme, self._settings, room, 1, self._accent, plate)[0]]
        else:
            rows = [title if room >= 0 else [self._short_name(self._face_width - EAR_WIDTH)]]
        ear = theme.ink(theme.glyphs.ear.ljust(EAR_WIDTH), self._accent, plate)
        return [fit(theme, [ear, *row], self._face_width, plate) for row in rows]
