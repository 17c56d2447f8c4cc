"""Which card one end of the chain is on, as cards come and go and the default moves."""

from collections.abc import Sequence

from ...._errors import UsageError
from .cards import Card, Direction, default_card, find_card


class Choice:
    """A card that goes is still the choice: only the user can put another in its place."""

    def __init__(
        self, direction: Direction, wanted: str | None, channels: tuple[int, ...] | None
    ) -> None:
        self.direction = direction
        self.channels = channels
        self.card: Card | None = None
        self._wanted = wanted
        self._present: Sequence[Card] = ()
        self._default: Card | None = None
        self._picked: Card | None = None

    @property
    def sockets(self) -> tuple[str, ...]:
        """The card's ports, from channel 1."""
        return self.card.ports_meant_by(self._wanted) if self.card else ()

    @property
    def name(self) -> str:
        if self.card is None:
            return ""
        lacking = self._lacking_channel()
        return f"{self.card.label} (no channel {lacking})" if lacking else self.card.label

    def begin(self, cards: Sequence[Card]) -> None:
        """Raises UsageError if the named card, or a channel, is not there."""
        if self._wanted is not None:
            self.card = find_card(cards, self.direction, self._wanted)
        self.review(cards)
        if self.card and (lacking := self._lacking_channel()):
            raise UsageError(
                f'"{self.card.label}" has no {self.direction} channel {lacking}: '
                f"it has {len(self.sockets)}."
            )

    def forget_default(self) -> None:
        """A server that has just started tries several, as its cards arrive."""
        self._default, self._present = None, ()

    def review(self, cards: Sequence[Card]) -> None:
        if self.card:
            self.card = self.card.among(cards) or self.card
        if self._wanted is None and (default := default_card(cards)):
            if self.card is None or self._user_moved_to(default, cards):
                self.card = default
            self._default = default
            if default.node.chosen:
                self._picked = default
        self._present = cards

    def _user_moved_to(self, default: Card, cards: Sequence[Card]) -> bool:
        if default.node.chosen and not _same(self._picked, default):
            return True
        # With our own microphone as the default, `default` is merely the first of the others.
        if any(card.node.default for card in cards) and not default.node.default:
            return False
        if cards[0].is_virtual_mic and not default.node.default:
            return False
        if self._default is None or _same(self._default, default):
            return False
        if not self._default.among(cards):
            return False  # the desktop is only making up for a loss
        if default.among(self._present):
            return True
        # The desktop has moved to a card as it was plugged in. That must not end a wait for ours.
        return default.node.default and bool(self.card and self.card.among(cards))

    def _lacking_channel(self) -> int | None:
        highest = max(self.channels or (0,)) + 1
        return highest if highest > len(self.sockets) else None


def _same(card: Card | None, other: Card) -> bool:
    return card is not None and card.among([other]) is not None
