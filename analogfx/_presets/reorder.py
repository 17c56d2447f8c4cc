"""Adding, removing and moving the items of a list in a YAML text. Each keeps its comments."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .document import Document, Route
from .layout import Place

Order = Sequence[int | str]
"""For each item, its old index; or if it is new, its entries, one on each line."""


def reorder(document: Document, route: Route, order: Order) -> None:
    items = document.at(route)
    if list(order) == list(range(len(items.children))):
        return
    if not items.flow:
        _reorder_block(document, items, order)
    elif items.children or items.in_flow or items.anchor:
        _reorder_flow(document, items, order)
    else:
        _fill_empty(document, items, order)


def _dashed(entries: str, column: int) -> str:
    return f"{' ' * column}- " + entries.replace("\n", f"\n{' ' * column}  ") + "\n"


def _reorder_block(document: Document, items: Place, order: Order) -> None:
    """An item owns the comments just above it, and those indented below it. What a blank line
    sets apart is about no one item, and stays where it is."""
    text = document.text + "\n"
    first = re.compile(r"^ *-(?=\s)", re.MULTILINE).search(text, _line_start(text, items.start))
    assert first
    column = len(first[0]) - 1
    start = end = _above_comments(text, first.start())
    below = re.compile(rf".*\n(( *\n)* {{{column + 1},}}#.*\n)*")
    apart = re.compile(r"(( *#.*\n)* *\n)*")
    gaps, blocks, loose = [], {}, ""
    for index, item in enumerate(items.children):
        gap, tail = apart.match(text, end), below.match(text, item.end)
        assert gap and tail
        loose += document.copy(end, gap.end()) if index in order or "#" in gap[0] else ""
        end = tail.end()
        blocks[index] = document.copy(gap.end(), end - 1) + "\n"
        if index in order:
            gaps.append(loose)
            loose = ""
    air = "\n" if gaps[1:] and all(gaps[1:]) else ""
    new = ""
    for each in order:
        gap_text = gaps.pop(0) if isinstance(each, int) else ""
        new += (gap_text or air) if new or "#" in gap_text else ""
        new += blocks[each] if isinstance(each, int) else _dashed(each, column)
    new += loose
    if order:
        document.splice(start, end - 1, new[:-1])
    elif text[start - 2] == ":" and "#" not in text[_line_start(text, start - 1) : start]:
        document.splice(start - 1, end - 1, f" []\n{new}"[:-1])
    else:
        document.splice(start, end - 1, f"{new}{' ' * column}  []")


def _line_start(text: str, index: int) -> int:
    return text.rfind("\n", 0, index) + 1


def _above_comments(text: str, start: int) -> int:
    while start and text[(above := _line_start(text, start - 1)) : start].lstrip().startswith("#"):
        start = above
    return start


class _Item(NamedTuple):
    text: str
    above: Sequence[str] = ()
    beside: str = ""


def _reorder_flow(document: Document, items: Place, order: Order) -> None:
    opening = document.text.index("[", items.start) + 1
    ends = [opening, *(item.end for item in items.children)]
    starts = [*(item.start for item in items.children), items.end - 1]
    gaps = [document.copy(*span) for span in zip(ends, starts, strict=True)]
    beside = ["".join(re.findall(" *#.*", gap.partition("\n")[0])) for gap in gaps]
    above = [re.findall("#.*", gap.partition("\n")[2]) for gap in gaps]
    old = [
        _Item(document.copy(item.start, item.end), above[n], beside[n + 1])
        for n, item in enumerate(items.children)
    ]
    new = [old[each] if isinstance(each, int) else _Item(_braced(each)) for each in order]
    if not any("\n" in gap for gap in gaps):
        document.splice(opening, items.end - 1, ", ".join(item.text for item in new))
        return
    line = document.text[_line_start(document.text, opening) : opening]
    margin = " " * (len(line) - len(line.lstrip()))
    lines = []
    for n, item in enumerate(new, 1):
        lines += [*item.above, f"{item.text}{',' * (n < len(new))}{item.beside}"]
    body = "".join(f"\n{margin}  {each}" for each in (*lines, *above[-1]))
    closing = gaps[-1].rpartition("\n")[2] if "\n" in gaps[-1] else margin
    document.splice(opening, items.end - 1, f"{beside[0]}{body}\n{closing}")


def _braced(entries: str) -> str:
    return "{" + entries.replace("\n", ", ") + "}"


def _fill_empty(document: Document, items: Place, order: Order) -> None:
    """`[]` becomes a list with dashes, as people write one."""
    text, column = document.text + "\n", document.column(document.root.children[0]) + 2
    start, end = len(text[: items.start].rstrip()), text.index("\n", items.end)
    comments = re.findall(" *#.*", document.copy(items.start, end))
    new = "".join(_dashed(str(entries), column) for entries in order)
    document.splice(start, end, "\n".join(comments) + f"\n{new[:-1]}")
