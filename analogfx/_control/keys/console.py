"""A Windows console's key events, as the text that a terminal would send for them."""

import codecs
import ctypes
import struct
import sys

EVENT = struct.Struct("<H2xiHH2x2sI")
"""An INPUT_RECORD: its type and, for a key, down, repeats, key code, UTF-16 unit and modifiers."""
KEY_EVENT = 1
MOST_EVENTS = 1024
ALT_KEY, ESCAPE_KEY = 0x12, 0x1B
ALT, CTRL, SHIFT = 0x3, 0xC, 0x10
SPECIAL_KEYS = {0x21: "5~", 0x22: "6~", 0x25: "D", 0x26: "A", 0x27: "C", 0x28: "B"}
"""Page Up, Page Down and the arrows: each key's code, and the end of its escape code."""


class ConsoleKeys:
    def __init__(self) -> None:
        # A character such as an emoji comes as two events, and they may come in two reads.
        self._utf16 = codecs.getincrementaldecoder("utf-16-le")(errors="ignore")

    def typed(self) -> str:
        """Never blocks."""
        return self.decode(_waiting_events())

    def decode(self, events: bytes) -> str:
        text = ""
        for kind, down, repeats, key, unit, held in EVENT.iter_unpack(events):
            # A character typed by its number arrives as Alt is let go.
            if kind == KEY_EVENT and (down or key == ALT_KEY):
                text += self._text(key, unit, held) * max(repeats, 1)
        return text

    def _text(self, key: int, unit: bytes, held: int) -> str:
        if any(unit):
            character = self._utf16.decode(unit)
            with_alt = held & ALT and not held & CTRL and key != ALT_KEY  # both are AltGr
            return f"\x1b{character}" if character and with_alt else character
        if key not in SPECIAL_KEYS:
            return "\x1b" if key == ESCAPE_KEY else ""  # wine gives it no character
        modifiers = 1 + bool(held & SHIFT) + 2 * bool(held & ALT) + 4 * bool(held & CTRL)
        number, letter = SPECIAL_KEYS[key][:-1], SPECIAL_KEYS[key][-1]
        return (
            f"\x1b[{number or 1};{modifiers}{letter}" if modifiers > 1 else f"\x1b[{number}{letter}"
        )


def _waiting_events() -> bytes:
    if sys.platform == "win32":
        import msvcrt

        kernel32, count = ctypes.windll.kernel32, ctypes.c_ulong()
        console = ctypes.c_void_p(msvcrt.get_osfhandle(0))
        events = ctypes.create_string_buffer(MOST_EVENTS * EVENT.size)
        arguments = console, events, MOST_EVENTS, ctypes.byref(count)
        any_waiting = kernel32.PeekConsoleInputW(*arguments) and count.value
        if any_waiting and kernel32.ReadConsoleInputW(*arguments):
            return events.raw[: count.value * EVENT.size]
    return b""
