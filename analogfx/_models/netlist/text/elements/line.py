"""One part's card, read from left to right."""

from collections.abc import Collection, Mapping

from ....._errors import suggest
from ...expression import ONE, Expression
from ...parts import Model, NetlistError, Part
from ..cards import Card
from ..deck import names_in
from ..models import model_called
from ..scope import Scope
from ..words import shortened, words, words_and_pairs


class Line:
    def __init__(self, card: Card, scope: Scope) -> None:
        self.scope, self.place = scope, card.place
        self.label, *self._words = words(card.text, card.place)
        self.name = scope.prefix + self.label.lower()
        self.letter = self.label[0].upper()
        self._text = card.text

    def error(self, cause: str) -> NetlistError:
        return self.place.error(f"{self.label[:60]} {cause}")

    def split(self) -> tuple[list[str], dict[str, str]]:
        """The words between the name and the first `name=value`, and those pairs."""
        found, pairs = words_and_pairs(self._text, self.place)
        settings: dict[str, str] = {}
        for name, text, _ in pairs:
            if name in settings:
                raise self.error(f"sets {shortened(name)} twice.")
            settings[name] = text
        return self._with_nodes_opened(found[1:]), settings

    @property
    def words(self) -> list[str]:
        """All after the name, with each equals sign as a word."""
        return self._with_nodes_opened(self._words)

    @staticmethod
    def _with_nodes_opened(found: list[str]) -> list[str]:
        return [*names_in(found[0]), *found[1:]] if found and found[0][0] == "(" else found

    def nodes(self, found: list[str], count: int, usage: str) -> tuple[str, ...]:
        """The first words, as nodes. `usage` is how such a card goes on after its name."""
        if len(found) < count or any(word[0] in "{'=" for word in found[:count]):
            raise self.misshapen(usage)
        return tuple(map(self.scope.node, found[:count]))

    def misshapen(self, usage: str) -> NetlistError:
        return self.error(
            f'has too few or too many nodes or values. Write "{self.label[:60]} {usage}".'
        )

    def values(
        self, settings: Mapping[str, str], known: Collection[str], ignored: Collection[str] = ()
    ) -> dict[str, Expression]:
        for name in settings:
            if name not in known and name not in ignored:
                raise self.error(f"has no parameter {shortened(name)}. {suggest(name[:60], known)}")
        return {name: self.scope.value(text) for name, text in settings.items() if name in known}

    def copies(self, values: Mapping[str, Expression]) -> Expression:
        """How many of the part are in parallel."""
        return self.scope.multiplied(values.get("m", ONE))

    def model(self, name: str, kinds: Collection[str]) -> Model:
        model = model_called(self.scope, name, self.place)
        if model.kind not in kinds:
            raise self.error(
                f"needs a model of type {' or '.join(map(str.upper, kinds))}, "
                f"but {shortened(name)} at {model.place} is {model.kind[:60].upper()}."
            )
        return model

    def part(
        self, kind: str, nodes: tuple[str, ...], value: Expression | None, role: str = ""
    ) -> Part:
        """The part itself or, given a role, one that comes with it."""
        name = f"{self.name}#{role}" if role else self.name
        return Part(kind, name, nodes, value, place=self.place)

    def inner_node(self, role: str) -> str:
        return f"{self.name}#{role}"
