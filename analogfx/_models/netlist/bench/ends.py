"""Which nodes are the input and the output, and which source the audio replaces."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from ..expression import TIME, ZERO, leaves
from ..parts import GROUND, Netlist, Part, Place

MOST_LISTED = 24

INPUT_NAMES = (
    re.compile(r"in(put)?"),
    re.compile(r"(v|sig|signal|audio|guitar|line|jack)_?in(put)?|in(put)?_?(1|jack|sig|signal)"),
)
OUTPUT_NAMES = (
    re.compile(r"out(put)?"),
    re.compile(r"(v|sig|signal|audio|line|jack)_?out(put)?|out(put)?_?(jack|sig|signal)|vo"),
)
"""Each has the plainest names first."""


def named(patterns: Iterable[re.Pattern[str]], names: Sequence[str]) -> list[str]:
    """Those that fit the first pattern that any does. KiCad puts a / before a label."""
    fits = ([name for name in names if each.fullmatch(name.lstrip("/"))] for each in patterns)
    return next(filter(None, fits), [])


def is_signal(part: Part) -> bool:
    """Whether it is a source that plays by itself."""
    if part.kind in ("BV", "BI"):
        return part.value is not None and list(leaves(part.value)) == [TIME]
    return part.kind in ("V", "I") and (part.waveform is not None or "ac" in part.parameters)


class Ends:
    """`place` is blamed when they cannot be found."""

    def __init__(self, netlist: Netlist, place: Place) -> None:
        self._nodes, self._place = netlist.nodes, place
        self._signals = [part for part in netlist.parts if is_signal(part)]
        self._parts_on: dict[str, list[Part]] = defaultdict(list)
        for part in netlist.parts:
            for node in part.nodes:
                self._parts_on[node].append(part)

    def given(self, setting: str, written: str) -> str:
        """The node that the user means."""
        name = written.strip().lower()
        if name in (GROUND, "gnd"):
            raise self._place.error(f"{setting} cannot be ground.")
        spellings = (name, f"/{name}", name.lstrip("/"))
        if node := next((each for each in spellings if each in self._nodes), None):
            return node
        nearest = get_close_matches(name, self._nodes, n=1)
        advice = f'Did you mean "{nearest[0]}"?' if nearest else self._choice(self._nodes)
        raise self._place.error(f'There is no node "{written}" for {setting}. {advice}')

    def input(self, by_pins: Sequence[str]) -> str:
        """`by_pins` has the nodes that a subcircuit's pins point to."""
        driven = [_hot_node(part) for part in self._signals]
        sources = named(INPUT_NAMES, [part.name for part in self._signals])
        return self._first_plain(
            "input",
            named(INPUT_NAMES[:1], self._nodes),
            driven if len(driven) == 1 else [],
            [_hot_node(part) for part in self._signals if part.name in sources],
            [node for node in named(INPUT_NAMES, self._nodes) if not self._is_supply(node)],
            by_pins,
            driven,
        )

    def output(self, by_pins: Sequence[str]) -> str:
        return self._first_plain("output", named(OUTPUT_NAMES, self._nodes), by_pins)

    def source_on(self, node: str) -> Part | None:
        parts = self._parts_on[node]
        sources = [part for part in parts if is_signal(part)]
        sources += [part for part in parts if part.kind == "V" and GROUND in part.nodes]
        return next(iter(sources), None)

    def signal_behind(self, node: str, output_node: str) -> tuple[Part, str] | None:
        """A source that feeds the node through a pickup or the like, and the end that does."""
        seen, waiting = {node, output_node, GROUND}, [node]
        for here in waiting:
            parts = self._parts_on[here]
            if signal := next(filter(is_signal, parts), None):
                return signal, here
            links = [part for part in parts if part.kind in ("R", "L", "C", "V")]
            if here == node or (len(links) == len(parts) and not self._is_supply(here)):
                onward = [end for part in links for end in part.nodes if end not in seen]
                seen.update(onward)
                waiting += dict.fromkeys(onward)
        return None

    def _is_supply(self, node: str) -> bool:
        source = self.source_on(node)
        return source is not None and not is_signal(source) and source.value != ZERO

    def _first_plain(self, end: str, *guesses: Sequence[str]) -> str:
        known = [[node for node in dict.fromkeys(each) if node in self._nodes] for each in guesses]
        if plain := next((each for each in known if len(each) == 1), None):
            return plain[0]
        likely = [node for each in known for node in each]
        likely += [node for node in self._nodes if end.removesuffix("put") in node]
        choice = self._choice([*dict.fromkeys([*likely, *self._nodes])])
        raise self._place.error(
            f'Which node is the {end}? Call it "{end.removesuffix("put")}", '
            f"or give it as {end}_node. {choice}"
        )

    @staticmethod
    def _choice(nodes: Sequence[str]) -> str:
        outer = [node for node in nodes if "." not in node and "#" not in node] or nodes
        more = f" and {len(outer) - MOST_LISTED} more" if len(outer) > MOST_LISTED else ""
        return f"Choose from: {', '.join(outer[:MOST_LISTED])}{more}."


def _hot_node(source: Part) -> str:
    plus, minus = source.nodes[::-1] if source.kind in ("I", "BI") else source.nodes
    return minus if plus == GROUND else plus
