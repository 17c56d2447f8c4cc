"""Small edits to a YAML text, which leave every other character as it was."""

import re

from .._yaml.source import normalised
from .layout import Place, lay_out

Route = tuple[str | int, ...]
"""From the root: keys, and indices among a place's children."""


class Document:
    """Each edit lays the text out afresh, so places are looked up by route and never kept."""

    def __init__(self, written: str) -> None:
        first_break = re.search("\r\n|\r|\n", written)
        self.newline = first_break[0] if first_break else "\n"
        self._load(written)

    def _load(self, written: str) -> None:
        self.written = written
        self.text = normalised(written)
        # For copying. It has the no-break spaces, which in a misread file are parts of letters.
        self._verbatim = re.sub("\r\n?", "\n", written)
        self.root = lay_out(self.text)

    def find(self, route: Route) -> Place | None:
        place: Place | None = self.root
        for step in route:
            if place is not None:
                place = place.children[step] if isinstance(step, int) else place.get(step)
        return place

    def at(self, route: Route) -> Place:
        place = self.find(route)
        assert place is not None, route
        return place

    def route_of(self, place: Place) -> Route:
        route, here = [], self.root
        while here is not place:
            route.append(next(n for n, each in enumerate(here.children) if place in each.walk()))
            here = here.children[route[-1]]
        return tuple(route)

    def aliases_of(self, place: Place) -> list[Place]:
        return [each for each in self.root.walk() if each.original is place]

    def replace(self, place: Place, new: str) -> None:
        """A comment further along the line stays in its column, if there is room."""
        start, end = place.start, place.end
        if start == end and self.text[start - 1] == ":":
            new = f" {new}"
        if "\n" not in new and (gap := re.compile(" {2,}(?=#)").match(self.text, end)):
            new, end = f"{new} ".ljust(gap.end() - start), gap.end()
        self.splice(start, end, new)

    def add(self, mapping: Place, entry: str) -> None:
        """After the mapping's last entry, in its style."""
        if mapping.is_bare_pair:
            self.replace(mapping, f"{{{self._verbatim[mapping.start : mapping.end]}, {entry}}}")
        elif mapping.flow:
            end = mapping.children[-1].end if mapping.children else mapping.end - 1
            while self._verbatim[end] == "\N{NO-BREAK SPACE}":
                end += 1
            self.splice(end, end, f", {entry}" if mapping.children else entry)
        else:
            self.add_below(mapping.end, self.column(mapping.children[0]), entry)

    def add_below(self, index: int, column: int, lines: str) -> None:
        end = self._line_end(index)
        self.splice(end, end, "".join(f"\n{' ' * column}{line}" for line in lines.split("\n")))

    def remove(self, mapping: Place, key: Place, value: Place) -> None:
        """A comment on the entry's line stays."""
        start, end = key.start, value.end
        if mapping.flow:
            comma = re.compile(r"(\s|#.*)*+,( *(?!\s|#))?").match(self.text, end)
            if comma and "#" in comma[0]:
                comments = self._verbatim[end : comma.end()]
                self.splice(start, comma.end(), comments.rstrip(" ").removesuffix(","))
            else:
                self.splice(start, comma.end() if comma else end, "")
        elif (rest := self.text[end : self._line_end(end)]).strip():
            self.splice(start, end + len(rest) - len(rest.lstrip()), "")
        else:
            self.splice(start - self.column(key) - 1, end + len(rest), "")

    def empty(self, key: Place, value: Place) -> None:
        """Make an entry's value null. The comments within it move above the key."""
        words = [key, *(place for place in value.walk() if place.kind in ("scalar", "alias"))]
        starts = [*(word.start for word in words[1:]), value.end]
        gaps = (self._verbatim[word.end : start] for word, start in zip(words, starts, strict=True))
        comments = [comment for gap in gaps for comment in re.findall("#.*", gap)]
        lines = [*comments, f"{self._verbatim[key.start : key.end]}: ~"]
        space = " " if comments and not self.text[key.start - 1].isspace() else ""
        self.splice(key.start, value.end, space + f"\n{' ' * self.column(key)}".join(lines))

    def copy(self, start: int, end: int) -> str:
        return self._verbatim[start:end]

    def column(self, place: Place) -> int:
        return place.start - self.text.rfind("\n", 0, place.start) - 1

    def _line_end(self, index: int) -> int:
        return (self.text + "\n").index("\n", index)

    def splice(self, start: int, end: int, new: str) -> None:
        # Where each character of `text` is in `written`, which may have CR before LF.
        starts = [found.start() for found in re.finditer(r"\r\n|.|\Z", self.written, re.DOTALL)]
        new = new.replace("\n", self.newline)
        self._load(self.written[: starts[start]] + new + self.written[starts[end] :])
