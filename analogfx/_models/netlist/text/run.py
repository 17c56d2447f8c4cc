"""What all the scopes of one flattening share."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from ..expression import Expression, ExpressionError, evaluate, names
from ..parts import Place
from . import limits
from .deck import Deck


@dataclass
class Run:
    deck: Deck
    knob_names: Mapping[str, str]  # by the parameter's path
    settings: Mapping[str, float] = field(default_factory=dict)  # for knobs that are not left free
    settled_knobs: set[str] = field(default_factory=set)
    knob_values: dict[str, float] = field(default_factory=dict)
    options: dict[str, float] = field(default_factory=lambda: {"temp": 27.0, "tnom": 27.0})
    warnings: list[str] = field(default_factory=list)
    chain: list[object] = field(default_factory=list)  # the parameters being worked out
    _characters: int = 0
    _terms: int = 0

    def warn(self, place: Place, text: str) -> None:
        self.warnings.append(place.says(text))

    def count_text(self, text: str, place: Place) -> None:
        self._characters += len(text)
        if self._characters > limits.EXPANDED_CHARACTERS:
            raise place.error(
                "with its subcircuits written out, the netlist exceeds "
                f"{limits.EXPANDED_CHARACTERS:,} characters."
            )

    def count_terms(self, terms: int) -> None:
        self._terms += terms
        if self._terms > limits.EXPANDED_TERMS:
            raise ExpressionError(
                f"written out, the netlist's expressions exceed {limits.EXPANDED_TERMS:,} terms."
            )

    def fixed(self, tree: Expression, place: Place, what: str) -> float:
        """The value of something that cannot follow a knob."""
        self.settled_knobs.update(names(tree))
        for knob in names(tree):
            self.warn(place, f'{what} is set once, and does not follow the knob "{knob}".')
        with blamed_on(place):
            return evaluate(tree, self.knob_values)


@contextmanager
def blamed_on(place: Place, subject: str = "") -> Iterator[None]:
    """Gives an expression's error its file and line."""
    try:
        yield
    except ExpressionError as error:
        raise place.error(f"{subject[:60]}: {error}" if subject else str(error)) from None
    except RecursionError:
        raise place.error("the parameters and functions here are nested too deeply.") from None
