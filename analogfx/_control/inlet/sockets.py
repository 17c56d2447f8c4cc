"""Which of a device's sockets to play, and noticing when the signal is on another."""

from collections.abc import Mapping

from ..._meters import Level

Sockets = tuple[int, ...]
"""One, or two for stereo. Counted from 0."""

SILENCE = 10 ** (-60 / 20)
"""A peak above the hiss of an empty socket."""
SIGNAL = 10 ** (-48 / 20)
SIGNAL_S = 0.3
"""Of signal elsewhere: more than the thump of a plug."""
FIRST_PATIENCE_S = 1.0
PATIENCE_S = 10.0
"""Once a socket has had signal, its player may only be resting while another plays."""


def alternatives(chosen: Sockets, present: Sockets) -> list[Sockets]:
    """The other sockets, or the other pairs, from the next one up and round."""
    size = len(chosen)
    groups = [present[n : n + size] for n in range(0, len(present) - size + 1, size)]
    others = [group for group in groups if set(group) != set(chosen)]
    return sorted(others, key=lambda group: group < chosen)


class SilenceWatch:
    """Watches one choice of sockets."""

    def __init__(self, chosen: Sockets) -> None:
        self._chosen = chosen
        self._patience_s = FIRST_PATIENCE_S
        self._silent_s = 0.0
        self._signal_s: dict[int, float] = {}  # by socket, during this silence

    def hear(self, levels: Mapping[int, Level], elapsed_s: float) -> None:
        # A socket too far up to have a meter is not known to be silent.
        if any(n not in levels or levels[n].peak > SILENCE for n in self._chosen):
            self._patience_s, self._silent_s, self._signal_s = PATIENCE_S, 0.0, {}
            return
        self._silent_s += elapsed_s
        for socket, level in levels.items():
            if level.peak > SIGNAL:
                self._signal_s[socket] = self._signal_s.get(socket, 0.0) + elapsed_s

    def better(self, others: list[Sockets]) -> Sockets:
        """The one that has had signal for longest while the chosen was silent, if any has."""
        if self._silent_s < self._patience_s:
            return ()
        best = max(others, key=self._heard_s, default=())
        return best if best and self._heard_s(best) >= SIGNAL_S else ()

    def _heard_s(self, sockets: Sockets) -> float:
        return max(self._signal_s.get(socket, 0.0) for socket in sockets)
