"""A deck as the text of one file, with what it included written in."""

from collections.abc import Iterator

from .cards import Card, Comment
from .deck import Deck


def deck_text(deck: Deck) -> str:
    """It reads back as the same circuit, with the comments that state its knobs' ranges."""
    first = deck.items[0] if deck.items else None
    has_title = isinstance(first, Comment) and first.text.lstrip("* ") == deck.title
    lines = [] if has_title else [deck.title]
    for item in deck.items:
        if isinstance(item, Comment):
            lines.append(f"* {item.text}")
        elif item.keyword not in (".end", ".backanno"):
            lines += _lines(item)
    lines += [f'.lib "{name}"' for name in deck.absent_libraries]
    if deck.from_ltspice:
        lines.append(".backanno")
    return "\n".join([*lines, ".end\n"])


def _lines(card: Card) -> Iterator[str]:
    """Broken where it was, so that each comment stays beside its parameter."""
    ends = [*(start - 1 for start, _ in card.comments[1:]), len(card.text)]
    for (start, comment), end in zip(card.comments, ends, strict=True):
        code = card.text[start:end]
        if code[-1:].isspace():  # only PSpice's continuation mark keeps a space there
            code += "\\\\"
        yield ("+" if start else "") + code + (f" ; {comment}" if comment else "")
