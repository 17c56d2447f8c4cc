"""Tap tempo: from taps to a beat, and from a beat to the effects that follow it."""

import math
from collections import deque
from collections.abc import Sequence

from .._effects import Effect, control_of, value_of
from .._effects.interface import tempo_control_of

AVERAGED_BEATS = 4
PAUSE_S = 3.0
BOUNCE_S = 0.08
"""Anything sooner is a switch that bounces, or a key that is held."""
NEW_TEMPO_RATIO = 1.6
"""A beat that is this far from the others is not averaged with them."""


class Taps:
    def __init__(self) -> None:
        self._times_s: deque[float] = deque(maxlen=AVERAGED_BEATS + 1)
        self._heard_s = -math.inf

    @property
    def beat_s(self) -> float | None:
        """None until there are two taps in a row."""
        beats = len(self._times_s) - 1
        return (self._times_s[-1] - self._times_s[0]) / beats if beats > 0 else None

    def add(self, now_s: float) -> bool:
        """Whether that counted as a tap."""
        before_s, self._heard_s = self._heard_s, now_s
        if now_s - before_s < BOUNCE_S:
            return False
        gap_s = now_s - self._times_s[-1] if self._times_s else math.inf
        ratio = gap_s / (self.beat_s or gap_s)
        if gap_s > PAUSE_S or ratio > NEW_TEMPO_RATIO:
            self._times_s.clear()
        elif ratio < 1 / NEW_TEMPO_RATIO:
            self._times_s = deque([self._times_s[-1]], self._times_s.maxlen)
        self._times_s.append(now_s)
        return True


def followers(effects: Sequence[Effect]) -> list[tuple[Effect, str]]:
    """Each effect that follows a tempo, with its control. Those that are bypassed come last."""
    found = [(effect, name) for effect in effects if (name := tempo_control_of(effect))]
    return sorted(found, key=lambda each: each[0].bypass)


def times_ms(following: Sequence[tuple[Effect, str]], beat_s: float) -> dict[str, float]:
    """By target. The first takes the beat, and the others keep their rhythm against it."""
    scale = 1000 * beat_s / float(value_of(*following[0]))
    times = {}
    for effect, name in following:
        shortest, longest = (float(control_of(effect, name).at(end)) for end in (0, 1))
        time_ms = round(scale * float(value_of(effect, name)), 1)
        times[f"{effect.id}.{name}"] = min(max(time_ms, shortest), longest)
    return times
