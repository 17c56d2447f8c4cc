"""The messages in an OSC packet, which may hold any bytes at all."""

from typing import NamedTuple

from pythonosc import osc_message
from pythonosc.parsing import osc_types

MAX_MESSAGE_BYTES = 1024

_BUNDLE = b"#bundle\0"
_BUNDLE_HEAD_BYTES = 16  # with the time tag, which is ignored: nothing waits on a stage
_TYPES = frozenset("ihfdsTF")


class BadPacket(ValueError):
    pass


class Message(NamedTuple):
    address: str
    arguments: list[float | int | str | bool]


def split(packet: bytes) -> list[bytes]:
    """The packet's messages, in order and not yet parsed.

    python-osc's own reader of bundles loops for ever on a negative size, and recurses.
    """
    messages = []
    spans = [(0, len(packet))]
    while spans:
        start, end = spans.pop()
        if packet.startswith(_BUNDLE, start, end):
            spans += reversed(_elements(packet, start + _BUNDLE_HEAD_BYTES, end))
        else:
            messages.append(packet[start:end])
    return messages


def _elements(packet: bytes, start: int, end: int) -> list[tuple[int, int]]:
    spans = []
    while start < end:
        size = int.from_bytes(packet[start : start + 4], "big")
        spans.append((start + 4, start + 4 + size))
        start += 4 + size
    if start != end:
        raise BadPacket("a bundle is cut short.")
    return spans


def parse(message: bytes) -> Message:
    if not message.startswith(b"/") or len(message) % 4:
        raise BadPacket("a packet is not OSC.")
    if len(message) > MAX_MESSAGE_BYTES:
        raise BadPacket(f"a message is over {MAX_MESSAGE_BYTES} bytes long.")
    try:
        address, start = osc_types.get_string(message, 0)
        types, start = osc_types.get_string(message, start) if message[start:] else ("", start)
        # Checked first: python-osc logs a type that it does not know, and reads no bytes as 0.0.
        if not _TYPES.issuperset(types[1:]):
            raise BadPacket(f"{address} takes a number, a string, true or false.")
        if len(message) - start < 4 * sum(kind not in ",TF" for kind in types):
            raise BadPacket(f"a message to {address} is cut short.")
        return Message(address, osc_message.OscMessage(message).params)
    except (osc_message.ParseError, osc_types.ParseError, UnicodeDecodeError):
        raise BadPacket("a packet is not OSC.") from None
