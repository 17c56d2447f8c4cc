"""A list or a prompt, in the rack's place."""

from rich.cells import cell_len

from .._effects.faceplate import PLAIN_PLATE as PLATE
from .._text import printable
from .lines import Line, fit, spread, width_of
from .status import Card
from .theme import Theme

MARGIN = 2
LEAST_ROWS = 5
"""For a title, a line to type on, two choices and the hint."""


def card_rows(theme: Theme, card: Card, width: int, height: int) -> list[Line]:
    """With little height the hint gives way, and then the title."""
    hint = [[theme.ink(f"  {card.hint}", "faint", PLATE)]] * (height >= LEAST_ROWS)
    top = [_title(theme, card, width)]
    if card.typed is not None:
        typed = _shortened(theme, card.typed, width - 3 * MARGIN - 1)
        top.append([theme.ink(f"  > {typed}_", "text", PLATE, bold=True)])
    room = max(height - len(top) - len(hint), int(card.at is not None))
    lines = top + _choices(theme, card, width, room)
    lines = lines[max(len(lines) - height, 0) :]
    lines += [[]] * (height - len(lines) - len(hint)) + hint
    return [fit(theme, line, width, PLATE) for line in lines]


def _title(theme: Theme, card: Card, width: int) -> Line:
    place = f"  {card.at + 1} of {len(card.rows)}  " if card.at is not None and card.rows else ""
    title = _shortened(theme, card.title, width - len(place) - MARGIN)
    left = [theme.ink(f"  {title}", "amber", PLATE, bold=True)]
    return spread(theme, left, [theme.ink(place, "faint", PLATE)], width, PLATE)


def _choices(theme: Theme, card: Card, width: int, height: int) -> list[Line]:
    """The picked one stays in the middle while the rest scroll."""
    rows = card.rows or [("Nothing matches.", "")]
    first = max(min((card.at or 0) - height // 2, len(rows) - height), 0)
    column = min(max((cell_len(name) for name, note in rows if note), default=0), width // 2)
    lines = []
    for n, (name, note) in enumerate(rows[first : first + height], first):
        lit = n == card.at and bool(card.rows)
        text = f"{'>' if lit else ' '} {_shortened(theme, name, width - 3 * MARGIN - 1)} "
        colour = "label" if card.at is None else "text"
        line = [theme.gap(MARGIN, PLATE), theme.ink(text, colour, PLATE, bold=lit, reverse=lit)]
        if note:
            line.append(theme.gap(max(column + 3 * MARGIN - width_of(line), 1), PLATE))
            line.append(theme.ink(_safe(theme, note), "label", PLATE))
        lines.append(line)
    return lines


def _safe(theme: Theme, text: str) -> str:
    return printable(text).encode(theme.encoding, "replace").decode(theme.encoding)


def _shortened(theme: Theme, text: str, width: int) -> str:
    """Paths, and the names of captures, differ most at their ends. So the middle is cut."""
    text = _safe(theme, text)
    if cell_len(text) <= width:
        return text
    head, tail = text[: width // 3] + theme.glyphs.ellipsis, text[-width:]
    while tail and cell_len(head + tail) > width:
        tail = tail[1:]
    return head + tail
