"""Puts the cards of other files in place of `.include` and `.lib`."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from ...._errors import suggest
from . import limits
from .cards import Card, Comment, cards
from .files import Files, comes_with_ltspice, find
from .keywords import SPELLINGS
from .words import shortened

_QUOTED = re.compile(r"""(?:"([^"]*)"|'([^']*)')\s*(\S*)""")


class Includes:
    def __init__(self) -> None:
        self.files = Files()
        self.absent: list[str] = []
        self._count = self._cards = 0
        self._open: list[tuple[Path, str]] = []
        self._sections: dict[Path, dict[str, list[Card | Comment]]] = {}

    def expand(self, items: Iterable[Card | Comment], path: Path) -> Iterator[Card | Comment]:
        """The main file's cards, with those of its includes."""
        return self._expand(_sections(items)[""], path, "")

    def _expand(
        self, items: list[Card | Comment], path: Path, section: str
    ) -> Iterator[Card | Comment]:
        self._open.append((path.resolve(), section))
        for item in items:
            if isinstance(item, Card) and _keyword(item) in (".include", ".lib"):
                yield from self._include(item, path)
            else:
                yield item
        self._open.pop()

    def _include(self, card: Card, including: Path) -> Iterator[Card | Comment]:
        self._count += 1
        if self._count > limits.INCLUDES:
            raise card.place.error(f"there are more than {limits.INCLUDES} includes.")
        name, section, path = self._locate(card, including)
        if path is None:
            if not comes_with_ltspice(name):
                raise card.place.error(f'cannot find "{name[-200:]}". Put it beside the netlist.')
            self.absent.append(re.split(r"[\\/]", name)[-1])
            return
        if (path.resolve(), section) in self._open:
            raise card.place.error(f'"{path.name}" includes itself.')
        if len(self._open) > limits.INCLUDE_DEPTH:
            raise card.place.error(f"includes are nested more than {limits.INCLUDE_DEPTH} deep.")
        if path not in self._sections:
            self._sections[path] = _sections(cards(self.files.read(path, card.place), str(path)))
        sections = self._sections[path]
        if section not in sections:
            raise card.place.error(
                f'"{path.name}" has no section {shortened(section)}. '
                + suggest(section[:60], list(sections)[1:20])
            )
        self._cards += len(sections[section])
        if self._cards > limits.LINES:
            raise card.place.error(f"the includes add up to more than {limits.LINES:,} lines.")
        yield from self._expand(sections[section], path, section)

    def _locate(self, card: Card, including: Path) -> tuple[str, str, Path | None]:
        """The name, the section and the file. LTspice leaves names with spaces unquoted."""
        if quoted := _QUOTED.fullmatch(card.rest):
            readings = [(quoted[1] or quoted[2] or "", quoted[3])]
        elif card.keyword == ".lib" and len(parts := card.rest.rsplit(None, 1)) == 2:
            readings = [(card.rest, ""), (parts[0], parts[1])]
            if re.search(r"[\\/.]", parts[1]):
                readings.pop()
        else:
            readings = [(card.rest, "")]
        if not readings[0][0] or len(card.rest) > limits.PATH_CHARACTERS:
            raise card.place.error(f"{card.keyword} needs a file's name.")
        for name, section in readings:
            for folder in dict.fromkeys([including.parent, self._open[0][0].parent]):
                if path := find(name, folder):
                    return name, section.lower(), path
        return name, section, None


def _keyword(card: Card) -> str:
    return SPELLINGS.get(card.keyword, card.keyword) if card.text[0] == "." else ""


def _sections(items: Iterable[Card | Comment]) -> dict[str, list[Card | Comment]]:
    """What lies in each `.lib NAME` ... `.endl`, and under "" the rest.

    `.lib NAME` also includes a whole file. Only an `.endl` after it shows it to be a heading.
    """
    rest: list[Card | Comment] = []
    sections = {"": rest}
    heading: tuple[int, str] | None = None
    for item in items:
        keyword = _keyword(item) if isinstance(item, Card) else ""
        if isinstance(item, Card) and keyword == ".endl":
            if heading is None:
                raise item.place.error("this .endl has no .lib heading.")
            start, name = heading
            sections.setdefault(name, rest[start + 1 :])
            del rest[start:]
            heading = None
            continue
        if isinstance(item, Card) and keyword == ".lib" and re.fullmatch(r"[\w+-]+", item.rest):
            heading = (len(rest), item.rest.lower())
        rest.append(item)
    return sections
