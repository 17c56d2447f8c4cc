"""The card of keys that takes the rack's place."""

from functools import lru_cache
from itertools import zip_longest

from .._actions import ACTIONS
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
    ("1-9", "pick a preset"),
)
STAGE = (
    *((action.keys[0].replace("space", "Space"), action.help) for action in ACTIONS.values()),
    ("?", "close this help"),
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
    entries = [_entry(theme, *entry) for entry in KNOBS + STAGE]
    half = (len(entries) + 1) // 2
    columns = [entries[:half], entries[half:]]
    if width < 2 * COLUMN_WIDTH and height > half:
        columns = [entries]
    column_width = min(COLUMN_WIDTH, width // len(columns))
    margin = theme.gap((width - column_width * len(columns)) // 2, PLATE)
    rows: list[Line] = [
        [margin, *(part for cell in cells for part in fit(theme, cell, column_width, PLATE))]
        for cells in zip_longest(*columns, fillvalue=[])
    ]
    rows = [[]] * ((height - len(rows)) // 2) + rows + [[]] * height
    return [fit(theme, row, width, PLATE) for row in rows[:height]]
