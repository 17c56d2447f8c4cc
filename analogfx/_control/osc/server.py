"""OSC over UDP: /ID/PARAM, /preset and the actions. It never replies, and touches no file."""

import errno
import re
import socket
import time
from collections import deque
from typing import Self

from ..._actions import ACTIONS, Action
from ..._effects import control_of, value_of
from ..._effects.controls import Control, Toggle, Value
from ..._effects.targets import check_playable, find_target
from ..._errors import RunError, UsageError
from ..._presets.values import parse_value
from ..._text import printable
from ..desk import Desk
from .packet import BadPacket, Message, parse, split

LOOPBACK = "127.0.0.1"
MAX_PACKET_BYTES = 65_536
BUDGET_S = 0.002
"""A poll stops after this long, and the rest waits for the next: a flood cannot stall the keys."""

COMPLAINT_INTERVAL_S = 1.0

_ON_OR_OFF = Toggle(default=False, help="")
_ACTIONS = {f"/{name}": action for name, action in ACTIONS.items() if action.by_osc}


def parse_address(text: str) -> tuple[str, int]:
    """The host and the port of [HOST:]PORT. An IPv6 host goes in square brackets."""
    match = re.fullmatch(r"(?:\[([^]]+)]:|([^:]*):)?([0-9]{1,5})", text.strip())
    if not match or not 0 < int(match[3]) < 65_536:
        raise UsageError(
            printable(f'--osc takes PORT or HOST:PORT, with a port from 1 to 65535, not "{text}".')
        )
    return match[1] or match[2] or LOOPBACK, int(match[3])


class Osc:
    """An input source, which listens inside a `with` block. `address` is [HOST:]PORT."""

    def __init__(self, address: str) -> None:
        self._host, self._port = parse_address(address)
        self._waiting: deque[bytes] = deque()
        self._quiet_until_s = 0.0

    def __enter__(self) -> Self:
        self._socket = _listen(self._host, self._port)
        return self

    def __exit__(self, *exception: object) -> None:
        self._socket.close()

    def poll(self, desk: Desk) -> None:
        deadline_s = time.perf_counter() + BUDGET_S  # Windows' monotonic clock is too coarse
        preset = None  # of a run of choices, only the last could be heard
        while time.perf_counter() < deadline_s:
            try:
                if not self._waiting:
                    self._waiting += split(self._socket.recv(MAX_PACKET_BYTES))
                    if not self._waiting:
                        continue
                message = parse(self._waiting.popleft())
                if message.address == "/preset":
                    preset = _find_preset(desk, _argument(message))
                    continue
                if preset is not None:
                    chosen, preset = preset, None
                    desk.choose(chosen)
                _apply(desk, message)
            except (BadPacket, UsageError) as error:
                self._complain(desk, error)
            except OSError:  # usually, that nothing has come
                break
        if preset is not None:
            desk.choose(preset)

    def _complain(self, desk: Desk, error: Exception) -> None:
        if time.monotonic() >= self._quiet_until_s:
            self._quiet_until_s = time.monotonic() + COMPLAINT_INTERVAL_S
            desk.say(printable(f"OSC: {error}"), error=True)


def _listen(host: str, port: int) -> socket.socket:
    place = printable(f"port {port} of {host}")
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM)
    except (OSError, UnicodeError):
        raise UsageError(printable(f'--osc: there is no address "{host}".')) from None
    family, kind, _, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
    listener = None
    try:
        listener = socket.socket(family, kind)
        listener.bind(address)
    except OSError as error:
        if listener:
            listener.close()
        if error.errno == errno.EADDRINUSE:
            raise RunError(
                f"OSC cannot listen on {place}: it is in use. "
                "Stop the program that has it, or give --osc another port."
            ) from None
        raise RunError(
            f"OSC cannot listen on {place}: {error.strerror}. "
            "Give --osc an address of this computer, and a port from 1024 up."
        ) from None
    listener.setblocking(False)
    return listener


def _argument(message: Message) -> Value:
    if len(message.arguments) != 1:
        raise UsageError(f"{message.address} takes one value, not {len(message.arguments)}.")
    return message.arguments[0]


def _find_preset(desk: Desk, wanted: Value) -> int:
    """By number from 0, as in a MIDI program change, or by a loaded preset's name."""
    if isinstance(wanted, str):
        return desk.index_of(wanted)
    if wanted in range(len(desk.presets)) and not isinstance(wanted, bool):
        return int(wanted)
    raise UsageError(f"/preset takes a name, or 0 to {len(desk.presets) - 1}, not {wanted}.")


def _apply(desk: Desk, message: Message) -> None:
    if action := _ACTIONS.get(message.address):
        _act(desk, action, message)
        return
    parts = message.address.split("/")[1:]
    if len(parts) < 2 or not all(parts):
        raise UsageError(
            f"{message.address[:64]} is not /ID/PARAM, {', '.join(_ACTIONS)} or /preset."
        )
    target = ".".join(parts)
    slot, name = find_target(desk.effects, target)
    control = control_of(desk.effects[slot], name)
    check_playable(control, name, "OSC")
    value = _value(control, name, _argument(message))
    if value != value_of(desk.effects[slot], name):
        desk.set(target, value)


def _act(desk: Desk, action: Action, message: Message) -> None:
    """A button on a control surface sends 1 as it is pressed, and 0 as it is let go."""
    is_bare_press = not (message.arguments or action.is_on)
    on = is_bare_press or bool(_value(_ON_OR_OFF, message.address, _argument(message)))
    if action.is_on:
        action.turn(desk, on)
    elif on:
        action.press(desk)


def _value(control: Control, name: str, argument: Value) -> Value:
    if isinstance(argument, str):
        return parse_value(control, name, argument)
    if isinstance(argument, float):
        argument = float(f"{argument:.7g}")  # a 32-bit 0.1 is 0.1, and not a hair off a limit
    return control.check(name, argument)
