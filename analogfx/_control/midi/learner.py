"""Which controller a player means, among all that one movement sends."""

from collections.abc import Mapping

from ..desk import Desk
from .controller import TOP, Controller

UNASKED = frozenset({0, 32, *range(120, 128)})
"""Bank select and the channel modes, which devices send by themselves."""

SELECTORS = frozenset({98, 99, 100, 101})
"""They choose an NRPN or an RPN, or with 127 twice they choose none."""
DATA_ENTRY = frozenset({6, 38, 96, 97})
"""They move the chosen one. While there is none, they are controllers like any other."""

FINE = range(33, 64)
"""Each is an ordinary controller, or the fine byte of the one that is FINE_OFFSET below it."""
FINE_OFFSET = 32
PAIR_S = 0.05
"""The two bytes of a 14-bit value come within this time, in either order."""
PATIENCE_S = 0.25
"""A slow pedal sends fine bytes alone for a while, so one of FINE is learned only after this."""


class Learner:
    """It hears every control change, so that it knows the devices before it is asked."""

    def __init__(self, controllers: Mapping[int, Controller]) -> None:
        self._controllers = controllers
        self._selected: dict[int, tuple[int, int]] = {}  # the last two selectors, by channel
        self._fine: set[int] = set()
        self._candidate: tuple[int, str, float] | None = None  # its target, and when it is due

    def hear(self, desk: Desk, channel: int, number: int) -> bool:
        """Call it once the controller has moved. Returns whether learning has used the move up."""
        controller = self._controllers[number]
        self._note_pair(number)
        before = self._selected.get(channel, (TOP, TOP))
        if number in SELECTORS:
            self._selected[channel] = (before[1], controller.value)
        if not desk.learning or not controller.touched or number in UNASKED | self._fine:
            return False
        if number in SELECTORS or (number in DATA_ENTRY and before != (TOP, TOP)):
            return False
        if number not in FINE:
            desk.learn(number)
        elif self._candidate is None:
            self._candidate = number, desk.learning, controller.heard_s + PATIENCE_S
        return True

    def settle(self, desk: Desk, now_s: float) -> None:
        """Learn a controller that no coarse byte has claimed."""
        if self._candidate and now_s >= self._candidate[2]:
            (number, target, _), self._candidate = self._candidate, None
            if desk.learning == target and number not in self._fine:
                desk.learn(number)

    def _note_pair(self, number: int) -> None:
        fine = number if number in FINE else number + FINE_OFFSET
        if fine in FINE and {fine, fine - FINE_OFFSET} <= self._controllers.keys():
            apart_s = (
                self._controllers[fine].heard_s - self._controllers[fine - FINE_OFFSET].heard_s
            )
            if abs(apart_s) < PAIR_S:
                self._fine.add(fine)
