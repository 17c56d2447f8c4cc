"""Hearing the saved sound, or none, in place of the player's and as loud as it."""

from typing import NamedTuple

from ..._effects import Effect
from ..._effects.interface import plain_gain
from ..._errors import PresetError, UsageError
from ..._host.engine import Engine
from ..._host.errand import Errand
from ..draft import Draft
from .matching import Excerpt, Match, match
from .owner import Owner

SAVED, BYPASS = "the saved sound", "bypass"
GAIN_ID = "loudness match"


class _Pair(NamedTuple):
    draft: Draft
    name: str
    own: tuple[Effect, ...]
    other: tuple[Effect, ...]


class Comparison:
    """The gain is added only to what the engine is sent, so nothing can save it.

    It ends when either sound changes: a knob that is turned must be heard.
    """

    def __init__(self, desk: Owner) -> None:
        self._desk = desk
        self._excerpt: Excerpt | None = None
        self._pair: _Pair | None = None
        self._errand: Errand[Match] | None = None
        self._known: tuple[_Pair, Match] | None = None  # so that to and fro takes no time
        self._is_measured = self._is_heard = False

    @property
    def name(self) -> str:
        """Of what the player has asked to hear. Empty for their own sound."""
        if self._pair and self._pair != self._pair_for(self._pair.name):
            self._pair = None
        return self._pair.name if self._pair else ""

    @property
    def sound(self) -> tuple[Effect, ...]:
        """What the engine should play."""
        if not (self.name and self._pair and self._is_heard):
            return self._desk.draft.effects
        gain_db = self._match.gain_db if self._match else 0
        return (*self._pair.other, plain_gain(GAIN_ID, gain_db))

    @property
    def caption(self) -> str:
        if not self.name:
            return ""
        if not self._is_heard:
            return f"Measuring {self.name}..."
        if not self._match:
            return f"HEARING {self.name.upper()}, not yet matched: play for a second"
        how = "as near as is safe" if self._match.is_limited else "to match the loudness"
        return f"HEARING {self.name.upper()}, at {self._match.gain_db:+z.1f} dB {how}"

    @property
    def _match(self) -> Match | None:
        return self._known[1] if self._known and self._known[0] == self._pair else None

    def attach(self, engine: Engine | None) -> None:
        self._excerpt, self._pair = Excerpt(engine) if engine else None, None

    def end(self) -> None:
        self._pair = None

    def toggle(self, name: str) -> None:
        pair = self._pair_for(name)
        if self.name == name:
            self._pair = None
        elif self._desk.bypassed:
            self._desk.say("Bypass all is on, so there is nothing to compare.")
        elif name == SAVED and pair.own == pair.other:
            self._desk.say("This is the saved sound.")
        elif self._excerpt:
            self._desk.say("")
            self._pair, self._errand, self._is_measured = pair, None, False
            self.poll()
            self._is_heard = bool(self._match) or not self._errand
        self._desk.retune()

    def poll(self) -> None:
        if not (self._excerpt and (engine := self._desk.engine)):
            return
        self._excerpt.listen()
        if not (self.name and (pair := self._pair)) or self._is_measured:
            return
        if not self._errand:
            if (dry := self._excerpt.audio()) is not None:
                self._errand = Errand(lambda: match(pair.other, pair.own, dry, engine.chain))
        elif self._errand.wait():
            try:
                self._known = pair, self._errand.result()
            except (PresetError, UsageError, MemoryError) as error:
                self._pair = None
                self._desk.say(f"Cannot compare. {error}", error=True)
            self._is_measured = self._is_heard = True
            self._desk.retune()

    def _pair_for(self, name: str) -> _Pair:
        draft = self._desk.draft
        return _Pair(draft, name, draft.effects, draft.stored.effects if name == SAVED else ())
