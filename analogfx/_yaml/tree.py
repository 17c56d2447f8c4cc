"""YAML as a tree of text that knows its lines.

The tree is built from the parser's events, so no constructor runs, YAML guesses no types, and a
limit stops the reading at the moment it is passed.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import yaml

from .._text import name_key
from .fault import Fault, quoted

MAX_DEPTH = 32
MAX_NODES = 50_000  # with every alias counted as a copy
MAX_KEY_LENGTH = 200

BACKSLASH_ADVICE = "In double quotes a \\ starts an escape. Put a Windows path in single quotes."
_TOO_DEEP = f"This is nested too deeply: the limit is {MAX_DEPTH} levels."
PARSER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_HARMLESS_TAGS = {
    f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "seq", "map")
}


@dataclass(kw_only=True, slots=True)
class Node:
    line: int
    size: int = 1  # in nodes, with aliases expanded
    height: int = 0
    reused: bool = False  # an alias refers to it


@dataclass(kw_only=True, slots=True)
class Scalar(Node):
    text: str
    plain: bool  # not in quotes
    span: tuple[int, int]  # in characters of the text


@dataclass(kw_only=True, slots=True)
class Sequence(Node):
    items: list[Node] = field(default_factory=list)


class Entry(NamedTuple):
    key: Scalar
    value: Node


@dataclass(kw_only=True, slots=True)
class Mapping(Node):
    entries: dict[str, Entry] = field(default_factory=dict)  # by the name_key of the key


def is_null(node: Node) -> bool:
    return isinstance(node, Scalar) and node.plain and node.text.lower() in ("", "~", "null")


def parse(text: str, kind: str = "preset") -> Node:
    try:
        return _Builder(yaml.parse(text, PARSER)).document(kind)
    except yaml.MarkedYAMLError as error:
        raise _syntax_fault(error, text) from None
    except (yaml.YAMLError, ValueError) as error:  # ValueError: an escape that is no character
        raise Fault(None, f"This is not valid YAML: {error}") from None


class _Builder:
    def __init__(self, events: Iterator[Any]) -> None:
        self._events = events
        self._anchors: dict[str, Node] = {}
        self._nodes = 0

    def document(self, kind: str) -> Node:
        root = None
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                node = self._node(next(self._events), 0)
                if is_null(node):
                    continue
                if root is not None:
                    raise Fault(node.line, f'A file holds one {kind}, but "---" starts a second.')
                root = node
        if root is None:
            advice = ' It needs a "chain:" with a list of effects.' if kind == "preset" else ""
            raise Fault(1, f"The {kind} is empty.{advice}")
        return root

    def _node(self, event: Any, depth: int) -> Node:
        line = event.start_mark.line + 1
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), line, depth)
        if event.tag is not None and event.tag not in _HARMLESS_TAGS:
            raise Fault(line, f"A preset takes no YAML tags, such as {quoted(event.tag)}.")
        before = self._nodes
        self._count(1, depth, line)
        node: Node
        if isinstance(event, yaml.ScalarEvent):
            node = _scalar(event, line)
        else:
            children = self._children(depth + 1)
            if isinstance(event, yaml.SequenceStartEvent):
                node = Sequence(line=line, items=children)
            else:
                node = Mapping(line=line, entries=_entries(children, bool(event.flow_style)))
            node.size = self._nodes - before
            node.height = 1 + max((child.height for child in children), default=0)
        if event.anchor is not None:
            self._anchors[event.anchor] = node  # only now, so that nothing can contain itself
        return node

    def _children(self, depth: int) -> list[Node]:
        children = []
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            children.append(self._node(event, depth))
        return children

    def _alias(self, anchor: str, line: int, depth: int) -> Node:
        if anchor not in self._anchors:
            raise Fault(line, f"The alias {quoted('*' + anchor)} has no finished anchor above it.")
        node = self._anchors[anchor]
        node.reused = True
        self._count(node.size, depth + node.height, line)
        return node

    def _count(self, nodes: int, depth: int, line: int) -> None:
        self._nodes += nodes
        if depth > MAX_DEPTH:
            raise Fault(line, _TOO_DEEP)
        if self._nodes > MAX_NODES:
            raise Fault(
                line, f"Too many keys and values: the limit is {MAX_NODES}, with aliases expanded."
            )


def _scalar(event: Any, line: int) -> Scalar:
    span = (event.start_mark.index, event.end_mark.index)
    return Scalar(line=line, text=event.value, plain=not event.style, span=span)


def _entries(children: list[Node], in_braces: bool) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    merged: dict[str, Entry] = {}
    for key, value in zip(children[::2], children[1::2], strict=True):
        if not isinstance(key, Scalar) or len(key.text) > MAX_KEY_LENGTH:
            raise Fault(key.line, f"A key is a name of at most {MAX_KEY_LENGTH} characters.")
        if in_braces and key.text[:1].isdigit() and is_null(value):
            raise Fault(key.line, "Inside { }, a comma ends a value. Write 2.5 for 2,5.")
        name = name_key(key.text)
        if name == "<<":
            for source in _merge_sources(key, value):
                for inherited, entry in source.entries.items():
                    merged.setdefault(inherited, entry)  # the first source to give a key wins
        elif name in entries:
            first = entries[name].key.line
            raise Fault(key.line, f"Duplicate key {quoted(key.text)}: it is on line {first} too.")
        else:
            entries[name] = Entry(key, value)
    return merged | entries


def _merge_sources(key: Scalar, value: Node) -> Iterator[Mapping]:
    for source in value.items if isinstance(value, Sequence) else [value]:
        if not isinstance(source, Mapping):
            raise Fault(key.line, '"<<" merges a mapping or a list of them, as in <<: *settings.')
        yield source


def _syntax_fault(error: yaml.MarkedYAMLError, text: str) -> Fault:
    lines = text.split("\n")
    problem = error.problem or "it cannot be read"
    mark = error.problem_mark
    # An open quote or bracket, or a key with no colon, is only noticed further down.
    if error.context_mark and re.search("quoted|flow seq|flow map|simple key", error.context or ""):
        mark = error.context_mark
    index = min(mark.line if mark else 0, len(lines) - 1)
    line = lines[index]
    if re.match(r" *\t", line):
        return Fault(index + 1, "This line is indented with a tab. YAML takes only spaces.")
    if "nesting depth" in problem:  # libyaml looks ahead, and may reach its own limit first
        return Fault(index + 1, _TOO_DEEP)
    if line.startswith("```"):
        advice = "Remove the lines of backticks."
    elif "simple key" in (error.context or ""):
        advice = 'Write "key: value", with a space after the colon.'
    elif re.search("escape|hex", problem):
        advice = BACKSLASH_ADVICE
    elif re.match(r"\s*(name|description)\s*:", line, re.IGNORECASE):
        advice = "Put the text in quotes."
    else:
        advice = "Check the indentation, colons, quotes and brackets here and just above."
    return Fault(index + 1, f"This is not valid YAML: {problem}. {advice}")
