"""Cutting a card into words and `name=value` pairs. Brackets and quotes hold a word together."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..parts import Place

_PIECE = re.compile(r"""([\s,]+)|("[^"]*"|'[^']*'|[<>!=]=|[^\s,=(){}"'<>!]+|.)""")
_CLOSERS = {"(": ")", "{": "}"}


class Pair(NamedTuple):
    name: str
    text: str
    offset: int  # of the name


def _spans(text: str, place: Place) -> Iterator[tuple[int, int]]:
    start: int | None = None
    awaited: list[str] = []
    for found in _PIECE.finditer(text):
        piece = found[0]
        if not awaited and (found[1] or piece == "="):
            if start is not None:
                yield start, found.start()
            if piece == "=":
                yield found.span()
            start = None
            continue
        if piece == "(" and start is not None and not awaited and text[found.start() - 1] in ")}":
            yield start, found.start()
            start = None
        start = found.start() if start is None else start
        if piece in _CLOSERS:
            awaited.append(_CLOSERS[piece])
        elif piece in (")", "}") and (not awaited or awaited.pop() != piece):
            raise place.error(f'a "{piece}" has no bracket to close.')
    if awaited:
        raise place.error(f'a "{awaited[-1]}" is missing.')
    if start is not None:
        yield start, len(text)


def words(text: str, place: Place) -> list[str]:
    """What spaces and commas part. An equals sign is a word of its own."""
    return [text[start:end] for start, end in _spans(text, place)]


def words_and_pairs(text: str, place: Place) -> tuple[list[str], list[Pair]]:
    """The words before the first pair, and the pairs. A value runs on to the next pair's name."""
    spans = list(_spans(text, place))
    found = [text[start:end] for start, end in spans]
    names = [index - 1 for index, word in enumerate(found) if word == "="]
    pairs = []
    for name, following in zip(names, [*names[1:], len(found)], strict=False):
        if name < 0 or name + 2 >= following:
            raise place.error('an "=" needs a name before it and a value after it.')
        value = text[spans[name + 2][0] : spans[following - 1][1]]
        pairs.append(Pair(found[name].lower(), value, spans[name][0]))
    return found[: names[0]] if names else found, pairs


def opened(found: list[str], place: Place) -> list[str]:
    """The words with one level of parentheses gone: `sin(0 1)` and `sin (0,1)` are sin, 0, 1."""
    result: list[str] = []
    for word in found:
        if call := re.fullmatch(r"(\w*)\((.*)\)", word):
            result += filter(None, [call[1], *words(call[2], place)])
        else:
            result.append(word)
    return result


def shortened(text: str) -> str:
    """A user's word in quotes, cut to fit a message."""
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'
