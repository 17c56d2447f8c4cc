"""Lines to cards: comments come off, continuations are joined, and `.control` blocks go."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from ..parts import Place
from . import limits

# PSpice has nodes such as $N_0001, and a path may hold //, so those two need a space beside them.
_QUOTE_OR_COMMENT = re.compile(
    r'"[^"]*"|(;|(?<!\S)\$(?![^\s$])|(?<!\S)//|(?<=\s)\$(?![NnGgDd]_|\d))'
)
_KEYWORD = re.compile(r"\.\w+|\S*")


@dataclass(frozen=True)
class Comment:
    text: str
    place: Place


@dataclass(frozen=True)
class Card:
    """One statement, as it was spelled."""

    text: str
    place: Place
    comments: tuple[tuple[int, str], ...] = ()  # for each line: its start in `text`, its comment
    # The enclosing .if and .elseif cards, and what each must come to for this card to count.
    conditions: tuple[tuple["Card", bool], ...] = field(default=(), repr=False)

    @cached_property
    def keyword(self) -> str:
        """The first word in lower case: a part's name, or one such as `.model`."""
        return self.text[: self._keyword_end].lower()

    @property
    def rest(self) -> str:
        return self.text[self._keyword_end :].strip()

    @property
    def _keyword_end(self) -> int:
        found = _KEYWORD.match(self.text)
        return found.end() if found else 0

    def comment_at(self, offset: int) -> str:
        """The comment that ends the line which holds this character."""
        return next((text for start, text in reversed(self.comments) if start <= offset), "")


def cards(lines: list[str], file: str, first_line: int = 1) -> Iterator[Card | Comment]:
    """A file's cards, and the comments that have a line to themselves."""
    text, place = "", Place(file)
    beside: list[tuple[int, str]] = []
    below: list[Comment] = []
    for here, code, comment in _lines(lines, file, first_line):
        if not code:
            below.append(Comment(comment, here))
            continue
        if code[0] == "+" or text.endswith("\\\\"):
            if not text:
                raise here.error('a line that starts with "+" has no card above it to continue.')
            text = text.removesuffix("\\\\") + " " * (text != "\\\\")
            code = code.removeprefix("+")
        else:
            if text:
                yield Card(text, place, tuple(beside))
            yield from below
            text, place, beside, below = "", here, [], []
        beside.append((len(text), comment))
        text += code
        if len(text) > limits.CARD_CHARACTERS:
            raise place.error(f"this card exceeds {limits.CARD_CHARACTERS:,} characters.")
    if text:
        yield Card(text, place, tuple(beside))
    yield from below


def _lines(lines: list[str], file: str, first_line: int) -> Iterator[tuple[Place, str, str]]:
    """The place, code and comment of each line that has either, outside `.control` blocks."""
    control: Place | None = None
    for number, line in enumerate(map(str.strip, lines), first_line):
        if control:
            control = None if line[:5].lower() == ".endc" else control
        elif line[:8].lower() == ".control":
            control = Place(file, number)
        elif line.startswith(("*", "#")):
            yield Place(file, number), "", line[1:].strip()
        elif line:
            if line[1:2] == "§":  # LTspice's mark between a part's letter and its name
                line = line[0] + line[2:]
            yield Place(file, number), *_without_comment(line)
    if control:
        raise control.error("this .control block has no .endc.")


def _without_comment(line: str) -> tuple[str, str]:
    if ";" in line or "$" in line or "//" in line:
        for found in _QUOTE_OR_COMMENT.finditer(line, 0, limits.CARD_CHARACTERS + 1):
            if found[1]:
                return line[: found.start()].rstrip(), line[found.end() :].strip()
    return line, ""
