"""Where each thing stands in a YAML text. Unlike in _yaml.tree, an alias is not what it names."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

import yaml

from .._text import name_key
from .._yaml.tree import PARSER


@dataclass(eq=False)
class Place:
    kind: Literal["scalar", "alias", "list", "mapping"]
    start: int
    """In characters, from its anchor or tag if it has one."""
    end: int
    """Just after its last character: comments and blank lines below are not part of it."""
    text: str = ""
    anchor: str | None = None
    flow: bool = False
    """Whether it is in YAML's flow style, of brackets and braces."""
    in_flow: bool = False
    children: list["Place"] = field(default_factory=list)
    original: "Place | None" = None
    """What an alias names."""

    @property
    def pairs(self) -> list[tuple["Place", "Place"]]:
        return list(zip(self.children[::2], self.children[1::2], strict=True))

    @property
    def is_bare_pair(self) -> bool:
        """As in [effect: pultec], a mapping with no braces to hold a second key."""
        return self.flow and bool(self.children) and self.children[0].start == self.start

    def get(self, name: str) -> "Place | None":
        """The value of one of a mapping's own keys."""
        pairs = self.pairs if self.kind == "mapping" else []
        return next((value for key, value in pairs if name_key(key.text) == name), None)

    def lineage(self) -> Iterator["Place"]:
        """A mapping, and then those that it merges with "<<", in the order that they count."""
        place = self.original or self
        if place.kind == "list":
            for item in place.children:
                yield from item.lineage()
        elif place.kind == "mapping":
            yield place
            if merged := place.get("<<"):
                yield from merged.lineage()

    def inherited(self, name: str) -> "Place | None":
        return next(filter(None, (mapping.get(name) for mapping in self.lineage())), None)

    def walk(self) -> Iterator["Place"]:
        yield self
        for child in self.children:
            yield from child.walk()


def _closes(event: object) -> bool:
    return isinstance(event, yaml.CollectionEndEvent)


def lay_out(text: str) -> Place:
    """The root of a text that has loaded as a preset."""
    events: Iterator[Any] = yaml.parse(text, PARSER)
    anchors: dict[str, Place] = {}

    def place(event: Any, in_flow: bool) -> Place:
        here = Place("scalar", event.start_mark.index, event.end_mark.index, in_flow=in_flow)
        if isinstance(event, yaml.AliasEvent):
            here.kind, here.original = "alias", anchors[str(event.anchor)]
            here.text = here.original.text
            return here
        if isinstance(event, yaml.ScalarEvent):
            here.text = event.value
            here.end = here.start + len(text[here.start : here.end].rstrip())
        else:
            here.kind = "list" if isinstance(event, yaml.SequenceStartEvent) else "mapping"
            here.flow = bool(event.flow_style)
            while not _closes(inner := next(events)):
                here.children.append(place(inner, here.flow))
            bracketed = here.flow and not here.is_bare_pair
            here.end = inner.end_mark.index if bracketed else here.children[-1].end
        if event.anchor is not None:
            here.anchor, anchors[event.anchor] = event.anchor, here
        return here

    starts = (event for event in events if isinstance(event, yaml.DocumentStartEvent))
    roots = (place(next(events), False) for _ in starts)
    return next(root for root in roots if root.kind == "mapping")
