"""What names mean inside one instance of a subcircuit, or at the top level."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Iterator, Mapping
from typing import cast

from ..expression import (
    ONE,
    TIME,
    Current,
    Dialect,
    Expression,
    ExpressionError,
    Function,
    Name,
    Number,
    Voltage,
    evaluate,
    leaves,
    names,
    parse,
    resolve,
)
from ..parts import GROUND, Model, Place
from . import limits
from .cards import Card
from .deck import Parameter, Subcircuit, declared_on
from .keywords import FUNCTION
from .run import Run, blamed_on
from .words import shortened

# Tube models for PSpice add pwr() to pwrs(), which makes sense only if pwr() drops the sign.
_NOT_NGSPICE = re.compile(r"\b(pwrs|if)\s*\(", re.IGNORECASE)


class Scope(Mapping[str, Expression]):
    """Maps parameters to their values, each worked out when it is first needed.

    As in ngspice, a parameter or function that a subcircuit lacks is its caller's.
    """

    def __init__(
        self,
        run: Run,
        subcircuit: Subcircuit,
        caller: Scope | None = None,
        prefix: str = "",
        pins: Mapping[str, str] | None = None,
        arguments: Mapping[str, Parameter] | None = None,
        copies: Expression = ONE,
    ) -> None:
        self.run, self.subcircuit, self.prefix = run, subcircuit, prefix
        self.copies = copies  # in parallel, by the m= of the instances around it
        self.lineage: tuple[Scope, ...] = (self, *(caller.lineage if caller is not None else ()))
        self.functions: dict[str, Function] = {} if caller is None else dict(caller.functions)
        self.models: dict[str, Model] = {}
        self.used: set[str] = set()
        self._pins = pins or {}
        self._arguments = arguments or {}
        self._parameters = {**subcircuit.parameters, **self._arguments}
        self._values: dict[str, Expression] = {}
        self._verdicts: dict[Place, bool] = {}
        run.count_text(" " * (len(self._parameters) + len(subcircuit.directives)), subcircuit.place)
        for card in subcircuit.directives:
            if card.keyword.startswith(".func") and self.counts(card):
                self._define_function(card)
        for card in subcircuit.directives:
            if card.keyword.startswith(".param") and self.counts(card):
                run.count_text(card.text, card.place)
                self._parameters |= {each.name: each for each in declared_on(card)}
                self._parameters |= self._arguments
                self._values.clear()

    def __getitem__(self, name: str) -> Expression:
        for scope in self.lineage:
            if (value := scope.own(name)) is not None:
                return value
        if name in ("temper", "temp"):
            return Number(self.run.options["temp"])
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        return iter({name: None for scope in self.lineage for name in scope.declared})

    def __len__(self) -> int:
        return len(list(iter(self)))

    @property
    def declared(self) -> Mapping[str, Parameter]:
        return self._parameters

    def own(self, name: str) -> Expression | None:
        """The value of a parameter that this very scope declares."""
        if name in self._parameters and name not in self._values:
            self.used.add(name)
            self._values[name] = self._work_out(self._parameters[name])
        return self._values.get(name)

    def forget_values(self) -> None:
        """For when the temperature has changed."""
        self._values.clear()

    def _work_out(self, parameter: Parameter) -> Expression:
        name, place, chain = parameter.name, parameter.place, self.run.chain
        if (id(self), name) in chain:
            # In a subcircuit, gain={gain} means the caller's.
            if chain[-1] == (id(self), name) and self.lineage[1:] and name in self.lineage[1]:
                return self.lineage[1][name]
            raise place.error(f"{shortened(name)} is defined in terms of itself.")
        if len(chain) >= limits.PARAMETER_CHAIN:
            raise place.error(f"over {limits.PARAMETER_CHAIN} parameters each depend on the next.")
        chain.append((id(self), name))
        self.run.count_text(parameter.text, place)
        with blamed_on(place, name):
            value = self._home_of(parameter).signal(parameter.text, Dialect.PARAMETER)
            if knob := self.run.knob_names.get(self.prefix + name):
                self.run.knob_values.setdefault(knob, evaluate(_still(value), self.run.knob_values))
                setting = self.run.settings.get(knob)
                value = Name(knob) if setting is None else Number(setting)
        chain.pop()
        return value

    def _home_of(self, parameter: Parameter) -> Scope:
        """Who works it out. In an argument, ngspice prefers our names and LTspice the caller's."""
        if parameter.name not in self._arguments:
            return self
        caller = self.lineage[1]
        ours = (self._parameters.keys() & names(parse(parameter.text))) - {parameter.name}
        shared = sorted(name for name in ours if name in caller)
        if len(shared) == len(ours) and (self.run.deck.from_ltspice or not ours):
            return caller
        for name in shared:
            if self[name] != caller[name]:
                self.run.warn(
                    parameter.place,
                    f"{shortened(name)} here is the subcircuit's own, as in ngspice. "
                    "If you mean the one outside it, rename that.",
                )
        return self

    def _define_function(self, card: Card) -> None:
        self.run.count_text(card.text, card.place)
        if not (found := FUNCTION.fullmatch(card.rest.lower())):
            raise card.place.error("write a function as .func name(a, b) {expression}.")
        with blamed_on(card.place, found[1]):
            arguments = tuple(found[2].replace(",", " ").split())
            self.functions[found[1]] = Function(arguments, parse(found[3]))

    def value(self, text: str) -> Expression:
        """A number, or an expression of parameters."""
        return _still(self.signal(text, Dialect.PARAMETER))

    def signal(
        self, text: str, dialect: Dialect = Dialect.SOURCE, **extra: Expression
    ) -> Expression:
        """An expression that may also depend on voltages, currents and time."""
        if text[:1] == text[-1:] == '"':
            text = text[1:-1]
        if self.run.deck.from_ltspice or _NOT_NGSPICE.search(text):
            dialect = Dialect.LTSPICE
        known = ChainMap(cast(dict[str, Expression], self), extra) if extra else self
        tree = resolve(parse(text), known, _Functions(self), dialect, self.probe)
        self.run.count_terms(tree.terms)
        return tree

    def multiplied(self, m: Expression) -> Expression:
        """How many are in parallel, of something here that has this m=."""
        if isinstance(m, Number) and m.value <= 0:
            raise ExpressionError("m must be above zero.")
        return m * self.copies

    def probe(self, leaf: Expression) -> Expression:
        """A voltage or current by its local name."""
        if isinstance(leaf, Voltage):
            return Voltage(self.node(leaf.plus), self.node(leaf.minus))
        assert isinstance(leaf, Current)
        return Current(self.prefix + leaf.source) / self.copies

    def node(self, word: str) -> str:
        name = word.strip('"').lower()
        if name in (GROUND, "gnd"):
            return GROUND
        if name in self.run.deck.global_nodes or name.startswith("$g_"):
            return name
        return self._pins.get(name, self.prefix + name)

    def counts(self, card: Card) -> bool:
        """Whether a card is in the chosen branch of each .if around it."""
        return all(self._holds(condition) == wanted for condition, wanted in card.conditions)

    def _holds(self, card: Card) -> bool:
        if card.place not in self._verdicts:
            self.run.count_text(card.text, card.place)
            with blamed_on(card.place):
                value = self.run.fixed(self.value(card.rest), card.place, "this condition")
            self._verdicts[card.place] = value != 0
        return self._verdicts[card.place]


class _Functions(Mapping[str, Function]):
    """Those in reach. Each operation looks itself up here, which bounds the work on all of them."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope

    def __getitem__(self, name: str) -> Function:
        self._scope.run.count_terms(2)
        return self._scope.functions[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._scope.functions)

    def __len__(self) -> int:
        return len(self._scope.functions)


def varies(tree: Expression) -> bool:
    """Whether it depends on a voltage, a current or time."""
    return any(leaf == TIME or not isinstance(leaf, Name) for leaf in leaves(tree))


def _still(tree: Expression) -> Expression:
    if varies(tree):
        raise ExpressionError("this value cannot depend on a voltage, a current or time.")
    return tree
