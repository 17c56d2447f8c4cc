"""The card of keys that takes the rack's place, or in a small terminal the screen's."""

import math
import textwrap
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
    ("a x", "add, remove an effect"),
    ("< >", "move it up, down"),
    ("[ ] f", "step its file, or choose"),
    ("w", "save under a new name"),
    ("1-9 o", "pick a preset, list them"),
)
STAGE = (
    *((action.keys[0].replace("space", "Space"), action.help) for action in ACTIONS.values()),
    ("?", "more help, or close it"),
)
ARROWS_IN_WORDS = {"↑ ↓": "Up Dn", "← →": "Lt Rt"}
KEY_WIDTH = 7
GUTTER = 2
MIN_COLUMN_WIDTH = 36
MOST_COLUMNS = 3
FRAMED_FROM_HEIGHT = 8
"""From here up the header and the footer stay while the help fills the screen."""
PLATE = PLAIN_PLATE

Column = list[tuple[str, str]]
"""Its rows: keys, and their meaning. A long meaning runs on, under no key."""


def _pages(width: int, height: int) -> list[list[Column]]:
    """As few columns as hold every key, or else as many pages."""
    most = min(max(width // MIN_COLUMN_WIDTH, 1), MOST_COLUMNS)
    for across in range(1, most + 1):
        entries = _wrapped(width // across)
        for rows in range(math.ceil(sum(map(len, entries)) / across), height + 1):
            if len(columns := _columns(entries, rows)) <= across:
                return [columns]
    columns = _columns(entries, max(height - 1, 1))  # and a row for the page's number
    return [columns[first : first + most] for first in range(0, len(columns), most)]


def _wrapped(column_width: int) -> list[Column]:
    room = max(column_width - KEY_WIDTH - GUTTER, 1)
    return [
        list(zip_longest([keys], textwrap.wrap(meaning, room), fillvalue=""))
        for keys, meaning in KNOBS + STAGE
    ]


def _columns(entries: list[Column], rows: int) -> list[Column]:
    """An entry is split only if it is taller than a column."""
    columns: list[Column] = []
    for entry in entries:
        if columns and len(columns[-1]) + len(entry) <= rows:
            columns[-1] += entry
        else:
            columns += [entry[first : first + rows] for first in range(0, len(entry), rows)]
    return columns


def full_height(terminal_height: int) -> int:
    """The rows that the help may take. One always stays for the output's meter."""
    return max(terminal_height - (3 if terminal_height >= FRAMED_FROM_HEIGHT else 1), 1)


@lru_cache(maxsize=4)
def fits_on_a_page(width: int, height: int) -> bool:
    return len(_pages(width, height)) == 1


def page_count(width: int, terminal_height: int) -> int:
    return len(_pages(width, full_height(terminal_height)))


def _entry(theme: Theme, keys: str, meaning: str, width: int) -> Line:
    if not theme.glyphs.arrows:
        keys = ARROWS_IN_WORDS.get(keys, keys)
    key = theme.ink(keys.rjust(KEY_WIDTH) + " " * GUTTER, "amber", PLATE, bold=True)
    return fit(theme, [key, theme.ink(meaning, "text", PLATE)], width, PLATE)


@lru_cache(maxsize=1)
def help_rows(theme: Theme, width: int, height: int, page: int) -> list[Line]:
    """In the middle of whatever room there is. `page` counts from 0."""
    pages = _pages(width, height)
    page = min(page, len(pages) - 1)  # The terminal may have grown.
    across = len(pages[0])
    longest = max(len(meaning) for _, meaning in KNOBS + STAGE)
    column_width = min(KEY_WIDTH + 2 * GUTTER + longest, width // across)
    margin = theme.gap((width - column_width * across) // 2, PLATE)
    rows: list[Line] = [
        [margin, *(part for cell in cells for part in _entry(theme, *cell, column_width))]
        for cells in zip_longest(*pages[page], fillvalue=("", ""))
    ]
    if len(pages) == 1:
        rows = [[]] * ((height - len(rows)) // 2) + rows
    elif height > 1:
        then = "closes" if page == len(pages) - 1 else "for more"
        number = f"{page + 1} of {len(pages)}: ? {then}".center(width)
        rows += [[]] * (height - 1 - len(rows)) + [[theme.ink(number, "label", PLATE)]]
    return [fit(theme, row, width, PLATE) for row in (rows + [[]] * height)[:height]]
