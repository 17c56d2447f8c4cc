"""The whole screen, as lines: a header, the meter bridge, the rack and a footer.

rich's tables and panels measure everything afresh in each frame, which costs far more than the
audio does. Here the faceplates are drawn once, and a frame only adds what moves.
"""

import math

from rich.segment import Segment

from .._effects import Effect, name_of
from .ballistics import Ballistics
from .card import LEAST_ROWS, card_rows
from .figures import clock_text, stream_facts
from .help import fits_on_a_page, full_height, help_rows
from .levels import level_rows, scale_row
from .lines import Line, fit, one_line, spread, width_of
from .loudness import loudness_row
from .notices import mute_bar, notice_rows, paragraph, selection_row
from .rack import Rack
from .route import has_route, route_row
from .status import Status
from .theme import Theme

LARGE_HEIGHT = 30
"""From here up there are dials, and air between the units."""
ROOMY_HEIGHT = 20
"""From here up there is a description."""
STEREO_HEIGHT = 14
"""From here up each channel has its own meter, and they have a scale."""
ROUTE_HEIGHT = 8
"""From here up a row names the input and the output."""
LOUDNESS_HEIGHT = 10
"""From here up a row gives the loudness."""
BRAND_FROM_WIDTH = 50
MIN_DEVICE_WIDTH = 12
MIN_NAME_WIDTH = 8
BOARD_ROWS = 2
HEAVY_LOAD = 0.75
REDRAW_S = 0.175
"""A knob that keeps moving is drawn this often. The selection row follows it in every frame."""


def _slots(effects: tuple[Effect, ...]) -> list[tuple[str, str]]:
    return [(name_of(effect), effect.id) for effect in effects]


class Dashboard:
    def __init__(self, theme: Theme) -> None:
        self._theme = theme
        self._ballistics = Ballistics()
        self._rack = Rack(theme, (), 0, 0)
        self._view: object = None
        self._effects: tuple[Effect, ...] = ()
        self._turned_s = -math.inf

    def frame(self, status: Status, now_s: float, width: int, height: int) -> list[Line]:
        """Exactly `height` lines, each of exactly `width` cells."""
        self._ballistics.advance(status, now_s)
        top = self._bridge(status, width, height) + self._board(status, width, height)
        bottom = [self._footer(status, width)]
        if status.selection or height >= ROOMY_HEIGHT:
            bottom.insert(0, selection_row(self._theme, status, width))
        if status.card and height - len(top) - len(bottom) < LEAST_ROWS:  # the meters give way
            top, bottom = top[:1] + notice_rows(self._theme, status, width)[:2], []
        rows = max(height - len(top) - len(bottom), 0)
        if status.card:
            middle = card_rows(self._theme, status.card, width, rows)
        elif not status.helping:
            middle = self._middle(status, now_s, width, rows, height >= LARGE_HEIGHT)
        elif fits_on_a_page(width, rows):
            middle = help_rows(self._theme, width, rows, 0)
        else:
            return self._full_help(status, width, height)
        return (top + middle + bottom)[:height]

    def _bridge(self, status: Status, width: int, height: int) -> list[Line]:
        """The header and the meters. No preset changes their rows."""
        theme, meters = self._theme, self._ballistics
        merged = height < STEREO_HEIGHT
        rows = [self._header(status, width)]
        if height >= ROUTE_HEIGHT and has_route(status):
            rows.append(route_row(theme, status, width))
        mark_db = status.expected_peak_db
        rows += level_rows(theme, "IN", meters.inputs, width, merged=merged, mark_db=mark_db)
        if not merged:
            rows.append(scale_row(theme, width))
        outputs = level_rows(theme, "OUT", meters.outputs, width, merged=merged)
        if status.muted:  # in the meters' place, where no notice can crowd it out
            outputs = [mute_bar(theme, width)] * len(outputs)
            del rows[max(height - 1, 0) :]
        rows += outputs
        if status.loudness and height >= LOUDNESS_HEIGHT:
            rows.append(loudness_row(theme, status.loudness, width))
        return rows

    def _board(self, status: Status, width: int, height: int) -> list[Line]:
        """Notices, in rows that the description lends them so that the rack stays where it is."""
        theme = self._theme
        rows = notice_rows(theme, status, width)
        if height < ROOMY_HEIGHT:
            return rows
        if len(rows) < BOARD_ROWS:
            rows = rows + paragraph(
                theme, status.description, "label", width, BOARD_ROWS - len(rows)
            )
        return rows + [[theme.gap(width, "rack")]] * (BOARD_ROWS - len(rows))

    def _full_help(self, status: Status, width: int, height: int) -> list[Line]:
        theme = self._theme
        card = help_rows(theme, width, full_height(height), status.help_page)
        if status.muted:
            rows = [mute_bar(theme, width), *card][:height]
        else:
            meter = level_rows(theme, "OUT", self._ballistics.outputs, width, merged=True)
            rows = (meter + card)[-height:]
        if len(rows) == height:
            return rows
        return [self._header(status, width), *rows, self._footer(status, width)]

    def _middle(
        self, status: Status, now_s: float, width: int, height: int, large: bool
    ) -> list[Line]:
        view = (width, height, status.selection, status.bypassed, large)
        if view != self._view or status.effects != self._effects:
            rearranged = view != self._view or _slots(status.effects) != _slots(self._effects)
            if rearranged or now_s - self._turned_s >= REDRAW_S:
                self._rack = Rack(self._theme, status.effects, *view, self._rack.first)
                self._view, self._effects = view, status.effects
                self._turned_s = -math.inf if rearranged else now_s
        return self._rack.lines(self._ballistics)

    def _header(self, status: Status, width: int) -> Line:
        """The device gives way first, then the brand, then the end of the name."""
        theme = self._theme
        name = theme.ink(f"  {one_line(status.name, theme.encoding)}", "text", "header", bold=True)
        marks = []
        if status.preset_count > 1:
            place = f"  {status.preset_number} of {status.preset_count}"
            marks.append(theme.ink(place, "label", "header"))
        if status.unsaved:
            marks.append(theme.ink("  * unsaved", "amber", "header"))
        right = self._lamps(status)
        right.append(theme.ink(f" {clock_text(status.seconds):>5}  ", "label", "header"))
        brand = theme.ink("  analogfx  ", "amber", "header", bold=True, reverse=True)
        room = width - width_of([name, *marks, *right])
        if room < 0 < name.cell_length + room - MIN_NAME_WIDTH:
            return fit(theme, [name], name.cell_length + room, "header") + marks + right
        left = [name, *marks]
        if width >= BRAND_FROM_WIDTH and room >= brand.cell_length:
            left.insert(0, brand)
            room -= brand.cell_length
        if room >= MIN_DEVICE_WIDTH:
            device = theme.ink(f"  {one_line(status.device, theme.encoding)}", "faint", "header")
            left.append(theme.gap(max(room - device.cell_length - 1, 0), "header"))
            left.append(device)
        return spread(theme, left, right, width, "header")

    def _lamps(self, status: Status) -> list[Segment]:
        theme = self._theme
        lit = [("BYPASS", "amber")] * status.bypassed + [("MUTE", "red")] * status.muted
        if status.recorded_s is not None:
            lit.append((f"{theme.glyphs.lamp_on} REC {clock_text(status.recorded_s)}", "red"))
        lamps = []
        for text, colour in lit:
            lamps.append(theme.gap(1, "header"))
            lamps.append(theme.ink(f" {text} ", colour, "header", bold=True, reverse=True))
        lamps += [theme.gap(1, "header")] * bool(lit)
        if self._ballistics.clipping:
            clip = f" {theme.glyphs.lamp_on} CLIP "
            return [*lamps, theme.ink(clip, "red", "header", bold=True, reverse=True)]
        return [*lamps, theme.ink(f" {theme.glyphs.lamp_off} clip ", "faint", "header")]

    def _footer(self, status: Status, width: int) -> Line:
        """The hint gives way first, then the facts from the left."""
        theme = self._theme
        facts = [(fact, "label") for fact in stream_facts(status)]
        facts.append((f"load {status.load:3.0%}", "red" if status.load >= HEAVY_LOAD else "label"))
        facts.append((f"dropouts {status.dropouts}", "red" if status.dropouts else "label"))
        if status.unconverged:
            facts.append((f"unconverged {status.unconverged}", "amber"))
        right = [theme.ink(f"  {fact}", colour, "header") for fact, colour in facts]
        right.append(theme.gap(2, "header"))
        while len(right) > 2 and width_of(right) > width:
            del right[0]
        hint = theme.ink("  ? for help" if status.has_keys else "  Ctrl-C stops", "faint", "header")
        left = [hint] if width_of([hint, *right]) <= width else []
        return spread(theme, left, right, width, "header")
