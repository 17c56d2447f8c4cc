"""From a deck to a flat netlist."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ...._errors import suggest
from ..parts import GROUND, Netlist, NetlistError, Part, Place
from . import limits
from .cards import Card
from .deck import Deck, Instance, Subcircuit
from .elements import parts_on
from .keywords import DIRECTIVES, SPELLINGS, unknown_card
from .models import advice
from .references import linked
from .run import Run, blamed_on
from .scope import Scope
from .settings import node_volts, read_options, shunts
from .standins import stand_in
from .words import shortened


def flatten(
    deck: Deck,
    knobs: Mapping[str, str] | Iterable[str] = (),
    subcircuit: str | None = None,
    settings: Mapping[str, float] | None = None,
) -> Netlist:
    """Writes out the subcircuits, and works out every parameter but the knobs.

    `knobs` are paths to parameters: `drive` at the top level, or `x1.drive` in an instance. A
    mapping also gives the name that each is to have. `subcircuit` takes the place of the top
    level's parts, with its pins as plain nodes and its parameters as the top level's. A knob that
    is in `settings` gets that value, and is not left free.
    """
    paths = dict(knobs) if isinstance(knobs, Mapping) else {path: path for path in knobs}
    run = Run(deck, paths, settings or {})
    scope = Scope(run, deck.top)
    if subcircuit is not None:
        if not (chosen := deck.top.find(subcircuit.lower())):
            offer = suggest(subcircuit, list(deck.top.subcircuits)[:50])
            raise deck.top.place.error(f"no subcircuit is called {shortened(subcircuit)}. {offer}")
        scope = Scope(run, _unrivalled(chosen), scope)
    for outer in reversed(scope.lineage):
        for card in outer.subcircuit.directives:
            if _keyword(card) in (".temp", ".options") and outer.counts(card):
                run.count_text(card.text, card.place)
                read_options(card, outer)
    for outer in scope.lineage:
        outer.forget_values()
    flat = _Flat(run)
    flat.add(scope)
    return flat.netlist()


class _Flat:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._parts: dict[str, Part] = {}
        self._places: dict[str, Place] = {}  # of parts and instances
        self._volts: dict[str, dict[str, tuple[float, Place]]] = {".ic": {}, ".nodeset": {}}

    def add(self, scope: Scope) -> None:
        for card in scope.subcircuit.cards:
            self._run.count_text(card.text, card.place)
            if not scope.counts(card):
                continue
            if card.text[0] in "xX":
                self._add_instance(Instance.on(card), scope)
                continue
            for part in parts_on(card, scope):
                self._claim(part.name, card.place)
                self._parts[part.name] = part
        for card in filter(scope.counts, scope.subcircuit.directives):
            self._add_directive(card, scope)
        used = set(scope.used)
        for path in self._run.knob_names:  # even a knob that nothing uses has a value
            if path.startswith(scope.prefix):
                scope.get(path.removeprefix(scope.prefix))
        scope.used = used

    def _claim(self, name: str, place: Place) -> None:
        if name in self._places:
            raise place.error(
                f"{shortened(name)} is also the name of the part at {self._places[name]}."
            )
        if len(self._places) >= limits.PARTS:
            raise place.error(f"the circuit has more than {limits.PARTS:,} parts.")
        self._places[name] = place

    def _add_directive(self, card: Card, scope: Scope) -> None:
        keyword = _keyword(card)
        if keyword in self._volts:
            self._run.count_text(card.text, card.place)
            for node, volts in node_volts(card, scope).items():
                self._volts[keyword][node] = (volts, card.place)
        elif keyword not in DIRECTIVES:
            raise unknown_card(card)
        elif keyword == ".temp" and scope.prefix:
            self._run.warn(card.place, ".temp is ignored inside a subcircuit.")

    def _add_instance(self, instance: Instance, caller: Scope) -> None:
        name, place = caller.prefix + instance.name, instance.place
        self._claim(name, place)
        called = self._subcircuit(instance, caller)
        arguments, copies = dict(instance.arguments), caller.copies
        if "m" in arguments and "m" not in called.parameters:
            with blamed_on(place, instance.name):
                copies = caller.multiplied(caller.value(arguments.pop("m").text))
        pins = self._pins(instance, called, caller)
        scope = Scope(self._run, called, caller, f"{name}.", pins, arguments, copies)
        if called.is_stand_in:
            self._add_stand_in(scope, place)
        else:
            self.add(scope)
        # LTspice's subcircuits need not declare their parameters, so using one is enough.
        for unknown in sorted(arguments.keys() - called.parameters.keys() - scope.used):
            raise place.error(
                f"{shortened(instance.subcircuit)} has no parameter {shortened(unknown)}. "
                + suggest(unknown[:60], list(called.parameters)[:50])
            )

    def _add_stand_in(self, scope: Scope, place: Place) -> None:
        """Its own lines would mean nothing to the user, so all is laid at the instance's."""
        before = set(self._parts)
        try:
            self.add(scope)
        except NetlistError as error:
            cause = str(error).partition(": ")[2]
            raise place.error(f"in our stand-in op-amp, {cause}") from None
        for added in self._parts.keys() - before:
            self._parts[added] = replace(self._parts[added], place=place)

    def _subcircuit(self, instance: Instance, caller: Scope) -> Subcircuit:
        name, place = instance.subcircuit, instance.place
        called = caller.subcircuit.find(name)
        if called is None and (called := stand_in(name)):
            self._run.warn(
                place,
                f"{instance.name} plays our own stand-in for LTspice's {name}, "
                "with one pole and no noise.",
            )
        if called is None:
            known = [each for scope in caller.lineage for each in scope.subcircuit.subcircuits]
            offer = advice(caller, name, known, "subckt")
            raise place.error(f"no subcircuit is called {shortened(name)}. {offer}")
        if any(scope.subcircuit is called for scope in caller.lineage):
            raise place.error(f"subcircuit {shortened(name)} contains itself.")
        if len(caller.lineage) > limits.NESTING:
            raise place.error(f"subcircuits are nested more than {limits.NESTING} deep.")
        return _unrivalled(called)

    def _pins(self, instance: Instance, called: Subcircuit, caller: Scope) -> dict[str, str]:
        if len(instance.nodes) != len(called.pins):
            raise instance.place.error(
                f"{instance.name[:60]} has {len(instance.nodes)} nodes, but "
                f"{shortened(instance.subcircuit)} has {len(called.pins)} pins: "
                f"{' '.join(called.pins)[:200] or 'none'}."
            )
        pins: dict[str, str] = {}
        for pin, node in zip(called.pins, map(caller.node, instance.nodes), strict=True):
            if pins.setdefault(pin, node) != node:
                raise called.place.error(f"two pins are called {shortened(pin)}.")
            everywhere = pin in (GROUND, "gnd") or pin in self._run.deck.global_nodes
            if everywhere and node != caller.node(pin):
                self._run.warn(
                    instance.place,
                    f"{shortened(pin)} is a global node, so that pin is not joined to {node}.",
                )
        return pins

    def netlist(self) -> Netlist:
        run = self._run
        for path, knob in run.knob_names.items():
            if knob not in run.knob_values:
                raise run.deck.top.place.error(f"no parameter is called {shortened(path)}.")
        parts = tuple(linked(self._parts))
        nodes = Netlist(parts).nodes
        initial, guessed = (self._volts_at(nodes, keyword) for keyword in (".ic", ".nodeset"))
        return Netlist(
            (*parts, *shunts(run, nodes)),
            temperature_c=run.options["temp"],
            nominal_c=run.options["tnom"],
            gmin_siemens=run.options.get("gmin", Netlist.gmin_siemens),
            initial_volts=initial,
            guessed_volts=guessed,
            knobs={knob: run.knob_values[knob] for knob in run.knob_names.values()},
            settled_knobs=frozenset(run.settled_knobs),
            warnings=tuple(dict.fromkeys((*run.deck.warnings, *run.warnings))),
            files=run.deck.files,
        )

    def _volts_at(self, nodes: tuple[str, ...], keyword: str) -> dict[str, float]:
        known, result = set(nodes), {}
        for node, (volts, place) in self._volts[keyword].items():
            if node in known:
                result[node] = volts
            else:
                self._run.warn(place, f"{keyword} names {shortened(node)}, which is no node.")
        return result


def _keyword(card: Card) -> str:
    return SPELLINGS.get(card.keyword, card.keyword)


def _unrivalled(subcircuit: Subcircuit) -> Subcircuit:
    if subcircuit.rival:
        raise subcircuit.rival.error(
            f"subcircuit {shortened(subcircuit.name)} is also defined at {subcircuit.place}."
        )
    return subcircuit
