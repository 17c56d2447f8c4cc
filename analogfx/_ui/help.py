"""The card of keys that takes the rack's place."""

from functools import lru_cache

from .._effects.faceplate import PLAIN_PLATE
from .lines import Line, fit
from .theme import Theme

KNOBS = (
    ("↑ ↓", "pick an effect"),
    ("← →", "pick a knob"),
    ("- +", "turn it"),
    (", .", "turn it finely"),
    ("d", "set it to its default"),
    ("l", "learn a MIDI controller"),
    ("b", "bypass this effect"),
    ("?", "close this help"),
)
STAGE = (
    ("Space", "bypass all"),
    ("m", "mute"),
    ("p n", "previous, next preset"),
    ("1-9", "that preset"),
    ("r", "record, or stop"),
    ("s", "save"),
    ("u", "undo all that is unsaved"),
    ("Ctrl-C", "fade out and stop"),
)
ARROWS_IN_WORDS = {"↑ ↓": "Up Dn", "← →": "Lt Rt"}
KEY_WIDTH = 8
COLUMN_WIDTH = 36
PLATE = PLAIN_PLATE


def _entry(theme: Theme, keys: str, meaning: str) -> Line:
    if not theme.glyphs.arrows:
        keys = ARROWS_IN_WORDS.get(keys, keys)
    key = theme.ink(f"{keys:>{KEY_WIDTH}}  ", "amber", PLATE, bold=True)
    return [key, theme.ink(meaning, "text", PLATE)]


@lru_cache(maxsize=1)
def help_rows(theme: Theme, width: int, height: int) -> list[Line]:
    """Two columns, unless one fits better. In the middle of whatever room there is."""
    columns = [[_entry(theme, *entry) for entry in group] for group in (KNOBS, STAGE)]
    if width < 2 * COLUMN_WIDTH and height > len(KNOBS):
        columns = [columns[0] + columns[1]]
    column_width = min(COLUMN_WIDTH, width // len(columns))
    margin = theme.gap((width - column_width * len(columns)) // 2, PLATE)
    rows: list[Line] = [
        [margin, *(part for cell in cells for part in fit(theme, cell, column_width, PLATE))]
        for cells in zip(*columns, strict=True)
    ]
    rows = [[]] * ((height - len(rows)) // 2) + rows + [[]] * height
    return [fit(theme, row, width, PLATE) for row in rows[:height]]
