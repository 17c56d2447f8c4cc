"""Faults of wiring that leave a circuit with no solution: floating nodes and loops of sources."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ..expression import ZERO, Current, Expression, Number, Voltage, leaves
from ..parts import GROUND, Netlist, Part
from .circuit import SOURCE

LEAK_OHMS = 1e12
"""Ties down a node whose DC level cannot be heard."""

_HOLD_A_VOLTAGE = ("V", "L", "E", "H", "BV")
_PUSH_A_CURRENT = ("I", "G", "F", "BI")
_CONDUCTING_PINS = {"Q": (0, 1, 2), "J": (0, 1, 2), "M": (0, 2, 3)}
_MEANT_TO_BE_OPEN = re.compile(r"(^|\.)(unconnected|nc(_|\d|$))")  # as KiCad and LTspice name them


class _Groups:
    """Which nodes have been joined."""

    def __init__(self, links: Iterable[Sequence[str]] = ()) -> None:
        self._leader: dict[str, str] = {}
        for nodes in links:
            self.join(nodes)

    def __getitem__(self, node: str) -> str:
        leader = self._leader
        while leader.setdefault(node, node) != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    def join(self, nodes: Sequence[str]) -> None:
        for node in nodes[1:]:
            self._leader[self[node]] = self[nodes[0]]

    def left_by(self, links: Iterable[Sequence[str]]) -> set[str]:
        """The groups that have one end of a link, but not the other."""
        ends = ({self[node] for node in link} for link in links)
        return {group for groups in ends if len(groups) > 1 for group in groups}


def sensed_currents(parts: Iterable[Part]) -> set[str]:
    """The names of the parts whose current sways another."""
    names: set[str] = set()
    for part in parts:
        names.update(part.refers_to if part.kind != "K" else ())
        names.update(leaf.source for leaf in _leaves(part) if isinstance(leaf, Current))
    return names


def checked(netlist: Netlist) -> Netlist:
    """Raises an error for a fault, or mends it with a warning where it cannot be heard."""
    _check_nodes_read(netlist.parts)
    holding = [part for part in netlist.parts if part.kind in _HOLD_A_VOLTAGE]
    sensed = sensed_currents(netlist.parts)
    # A loop has a solution only if one of its voltages can respond, and its current is sensed.
    warnings = [
        *_loops([part for part in holding if part.kind in ("V", "L")]),
        *_loops([part for part in holding if part.name not in sensed]),
    ]
    return _tied_down(replace(netlist, warnings=(*netlist.warnings, *warnings)))


def _check_nodes_read(parts: Sequence[Part]) -> None:
    connected = {GROUND, *(node for part in parts for node in part.nodes)}
    for part in parts:
        for node in sorted(set(part.nodes_read) - connected):
            raise part.place.error(f'{label(part)} reads node "{node}", but nothing is on it.')


def _tied_down(netlist: Netlist) -> Netlist:
    """Raises an error for a floating node, or gives it a leak where its level does not matter."""
    parts = netlist.parts
    groups = _Groups(map(_conducting_nodes, parts))
    sources = [part for part in parts if part.kind in _PUSH_A_CURRENT]
    fed = groups.left_by(part.nodes[:2] for part in sources)
    steered = groups.left_by(part.nodes[:2] for part in sources if part.kind != "I")
    sensed = groups.left_by(pair for part in parts for pair in _sensed_voltages(part))
    capacitors = Counter(g for p in parts if p.kind == "C" for g in groups.left_by([p.nodes]))
    settled = {groups[GROUND], *(steered & sensed)}  # feedback can hold an integrator
    leaks, warnings = [], list(_loose_ends(parts))
    for part in parts:
        for pin, node in enumerate(part.nodes):
            if (group := groups[node]) in settled:
                continue
            settled.add(group)
            cause = f'Node "{node}" of {label(part)} is floating: it has no DC path to ground.'
            is_spare = _MEANT_TO_BE_OPEN.search(node) or (part.kind, pin) == ("Q", 3)
            if group in fed or not (is_spare or (capacitors[group] and group not in sensed)):
                raise part.place.error(f"{cause} Check its name, or add a resistor to node 0.")
            if capacitors[group] > 1:
                warnings.append(part.place.says(f"{cause} It is taken to rest at 0 V."))
            leak = Part("R", f"r.leak.{node}", (node, GROUND), Number(LEAK_OHMS), place=part.place)
            leaks.append(leak)
    return replace(netlist, parts=(*parts, *leaks), warnings=(*netlist.warnings, *warnings))


def label(part: Part) -> str:
    return "the audio input" if part.name == SOURCE else part.name.upper()


def _loops(parts: Sequence[Part]) -> Iterator[str]:
    """A warning for the first loop of inductors with no DC voltage, and an error for others."""
    groups, shorted = _Groups(), _Groups()
    tree: list[Part] = []
    told = False
    for part in sorted(parts, key=lambda part: part.kind == "L"):
        plus, minus = part.nodes[:2]
        if groups[plus] != groups[minus]:
            groups.join((plus, minus))
            tree.append(part)
            if part.kind == "L" or part.value == ZERO:
                shorted.join((plus, minus))
        elif part.kind != "L" or shorted[plus] != shorted[minus]:
            raise part.place.error(_loop_cause([*_path(tree, plus, minus), part]))
        elif not told:
            told = True
            yield part.place.says(_loop_cause([*_path(tree, plus, minus), part]))


def _path(parts: Sequence[Part], start: str, end: str) -> list[Part]:
    """The one way between two nodes, through parts that have no loop."""
    onward = defaultdict(list)
    for part in parts:
        plus, minus = part.nodes[:2]
        onward[plus].append((minus, part))
        onward[minus].append((plus, part))
    ways: dict[str, list[Part]] = {start: []}
    waiting = [start]
    while end not in ways:
        node = waiting.pop()
        for other, part in onward[node]:
            if other not in ways:
                ways[other] = [*ways[node], part]
                waiting.append(other)
    return ways[end]


def _loop_cause(loop: Sequence[Part]) -> str:
    *others, last = loop
    nouns = sorted({"inductors" if part.kind == "L" else "voltage sources" for part in loop})
    cause = f"{label(last)} closes a loop of {' and '.join(nouns)}"
    if not others:
        return f'{cause}: both its ends are on node "{last.nodes[0]}". Move one.'
    named = ", ".join(f"{label(part)} (line {part.place.line})" for part in others[:6])
    remedy = ", or set source_ohms" if any(part.name == SOURCE for part in loop) else ""
    cause += f" with {named}, so nothing limits its direct current"
    return f"{cause}. Put a resistor in series{remedy}."


def _loose_ends(parts: Sequence[Part]) -> Iterator[str]:
    """They do no harm, but a misspelt node looks just like one."""
    uses = Counter(node for part in parts for node in part.nodes)
    uses.update(node for part in parts for pair in _sensed_voltages(part) for node in pair)
    for part in parts:
        for node in part.nodes if part.kind in ("R", "C", "L", "D") else ():
            if uses[node] == 1 and node != GROUND and not _MEANT_TO_BE_OPEN.search(node):
                yield part.place.says(
                    f'Only {label(part)} is on node "{node}", so that end is open.'
                )


def _conducting_nodes(part: Part) -> Sequence[str]:
    if part.kind == "C" or part.kind in _PUSH_A_CURRENT:
        return ()
    if pins := _CONDUCTING_PINS.get(part.kind):
        return [part.nodes[pin] for pin in pins]
    return part.nodes[:2]


def _sensed_voltages(part: Part) -> Iterator[Sequence[str]]:
    if part.kind in ("E", "G", "S"):
        yield part.nodes[2:]
    if part.kind == "M":
        yield part.nodes[1:3]
    yield from ((leaf.plus, leaf.minus) for leaf in _leaves(part) if isinstance(leaf, Voltage))


def _leaves(part: Part) -> Iterable[Expression]:
    return () if part.value is None else leaves(part.value)
