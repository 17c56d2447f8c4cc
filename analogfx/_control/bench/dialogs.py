"""A list to choose from, and a line to type on. They take a key at a time, and never wait."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..._ui.status import Card

PAGE_ROWS = 10
MOVES = {"up": -1, "down": 1, "page up": -PAGE_ROWS, "page down": PAGE_ROWS}
MOST_CHARACTERS = 200
ERASE_LINE = "\x15"


class Choice(NamedTuple):
    name: str
    note: str
    take: Callable[[], object]


class Menu:
    def __init__(self, title: str, choices: Sequence[Choice], at: int = 0) -> None:
        self._title, self._choices, self._at = title, choices, at
        self._shown = choices
        self._search: str | None = None

    @property
    def is_typing(self) -> bool:
        return self._search is not None

    @property
    def card(self) -> Card:
        hint = "Enter chooses, " + ("" if self.is_typing else "/ searches, ") + "Esc closes"
        rows = [choice[:2] for choice in self._shown]
        return Card(self._title, hint, rows, self._at, self._search)

    def press(self, key: str) -> Callable[[], object] | None:
        """What to do, if that key has decided it."""
        if key == "enter" and self._shown:
            return self._shown[self._at].take
        if key in MOVES and self._shown:
            at, last = self._at + MOVES[key], len(self._shown) - 1
            self._at = at % (last + 1) if key in ("up", "down") else min(max(at, 0), last)
        elif self._search is None:
            self._search = "" if key == "/" else None
        elif (search := _typed(self._search, key)) != self._search:
            self._search, self._at, words = search, 0, search.casefold().split()
            found = (c for c in self._choices if _has(f"{c.name} {c.note}", words))
            self._shown = sorted(found, key=lambda choice: _rank(choice.name, words))
        return None


def _rank(name: str, words: Sequence[str]) -> tuple[bool, bool]:
    """So that "ir" finds ir before circuit, and both before a note that has those letters."""
    return not name.casefold().startswith(" ".join(words)), not _has(name, words)


def _has(text: str, words: Sequence[str]) -> bool:
    return all(word in text.casefold() for word in words)


class Prompt:
    is_typing = True

    def __init__(
        self, title: str, explain: Callable[[str], str], take: Callable[[str], object], text: str
    ) -> None:
        self._title, self._explain, self._take, self._text = title, explain, take, text

    @property
    def card(self) -> Card:
        rows = [(self._explain(self._text), "")]
        return Card(self._title, "Enter saves, Esc cancels", rows, None, self._text)

    def press(self, key: str) -> Callable[[], object] | None:
        if key == "enter" and self._text.strip():
            return lambda: self._take(self._text)
        self._text = _typed(self._text, key)
        return None


def _typed(text: str, key: str) -> str:
    if key in ("backspace", ERASE_LINE):
        return text[:-1] if key == "backspace" else ""
    key = " " if key == "space" else key
    return (text + key)[:MOST_CHARACTERS] if len(key) == 1 and key.isprintable() else text
