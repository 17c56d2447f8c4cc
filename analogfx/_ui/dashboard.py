"""The whole screen, as lines: a header, the meter bridge, the rack and a footer.

rich's tables and panels measure everything afresh in each frame, which costs far more than the
audio does. Here the faceplates are drawn once, and a frame only adds what moves.
"""

import textwrap
from functools import lru_cache

from .ballistics import Ballistics
from .figures import clock_text, stream_facts
from .levels import level_rows, scale_row
from .lines import Line, fit, one_line, spread, width_of
from .rack import Rack
from .status import Status
from .theme import Theme

ROOMY_HEIGHT = 20
"""From here up there is a description, and air around the meters."""
STEREO_HEIGHT = 14
"""From here up each channel has its own meter, and they have a scale."""
BRAND_FROM_WIDTH = 50
MIN_DEVICE_WIDTH = 12
MAX_DESCRIPTION_ROWS = 2
MAX_MESSAGE_ROWS = 3
HEAVY_LOAD = 0.75


@lru_cache(maxsize=8)
def _paragraph(theme: Theme, text: str, colour: str, width: int, most_rows: int) -> list[Line]:
    """At least one row. What is left over joins the last, and is cut there."""
    rows = textwrap.wrap(one_line(text, theme.encoding), max(width - 4, 1)) or [""]
    rows[most_rows - 1 :] = filter(None, [" ".join(rows[most_rows - 1 :])])
    return [fit(theme, [theme.ink(f"  {row}", colour, "rack")], width, "rack") for row in rows]


class Dashboard:
    def __init__(self, theme: Theme) -> None:
        self._theme = theme
        self._ballistics = Ballistics()
        self._rack = Rack(theme, (), 0, 0)
        self._rack_key: object = None

    def frame(self, status: Status, now_s: float, width: int, height: int) -> list[Line]:
        """Exactly `height` lines, each of exactly `width` cells."""
        theme, meters = self._theme, self._ballistics
        meters.advance(status, now_s)
        merged = height < STEREO_HEIGHT
        top = [self._header(status, width)]
        if height >= ROOMY_HEIGHT:
            top += _paragraph(theme, status.description, "label", width, MAX_DESCRIPTION_ROWS)
        top += level_rows(theme, "IN", meters.inputs, width, merged=merged)
        if not merged:
            top.append(scale_row(theme, width))
        top += level_rows(theme, "OUT", meters.outputs, width, merged=merged)
        if height >= ROOMY_HEIGHT:
            top.append([theme.gap(width, "rack")])
        bottom: list[Line] = []
        if status.message or height >= ROOMY_HEIGHT:
            bottom += _paragraph(theme, status.message, "amber", width, MAX_MESSAGE_ROWS)
        bottom.append(self._footer(status, width))

        rack_height = max(height - len(top) - len(bottom), 0)
        key = (status.effects, width, rack_height)
        if key != self._rack_key:
            self._rack, self._rack_key = Rack(theme, status.effects, width, rack_height), key
        return (top + self._rack.lines(meters.reductions) + bottom)[:height]

    def _header(self, status: Status, width: int) -> Line:
        theme = self._theme
        name = one_line(status.name, theme.encoding)
        left = [theme.ink(f"  {name}", "text", "header", bold=True)]
        if width >= BRAND_FROM_WIDTH:
            left.insert(0, theme.ink("  analogfx  ", "amber", "header", bold=True, reverse=True))
        if self._ballistics.clipping:
            lamp = f" {theme.glyphs.lamp_on} CLIP "
            light = theme.ink(lamp, "red", "header", bold=True, reverse=True)
        else:
            light = theme.ink(f" {theme.glyphs.lamp_off} clip ", "faint", "header")
        clock = theme.ink(f" {clock_text(status.seconds):>5}  ", "label", "header")
        room = width - width_of([*left, light, clock])
        if room >= MIN_DEVICE_WIDTH:
            device = theme.ink(f"  {one_line(status.device, theme.encoding)}", "faint", "header")
            left.append(theme.gap(max(room - device.cell_length - 1, 0), "header"))
            left.append(device)
        return spread(theme, left, [light, clock], width, "header")

    def _footer(self, status: Status, width: int) -> Line:
        """The hint gives way first, then the facts from the left."""
        theme = self._theme
        facts = [(fact, "label") for fact in stream_facts(status)]
        facts.append((f"load {status.load:3.0%}", "red" if status.load >= HEAVY_LOAD else "label"))
        facts.append((f"dropouts {status.dropouts}", "red" if status.dropouts else "label"))
        right = [theme.ink(f"  {fact}", colour, "header") for fact, colour in facts]
        right.append(theme.gap(2, "header"))
        while len(right) > 2 and width_of(right) > width:
            del right[0]
        hint = theme.ink("  Ctrl-C stops", "faint", "header")
        left = [hint] if width_of([hint, *right]) <= width else []
        return spread(theme, left, right, width, "header")
