"""A Windows console's key events, laid out as wincon.h has them."""

import struct

import pytest

from analogfx._control.keys.console import ConsoleKeys
from analogfx._control.keys.keyboard import Keyboard

RIGHT_ALT, LEFT_ALT, LEFT_CTRL, SHIFT, NUM_LOCK, ENHANCED = 0x1, 0x2, 0x8, 0x10, 0x20, 0x100


def event(unit="\0", key=0, held=0, down=True, repeats=1, kind=1):
    return struct.pack("<IiHHHHI", kind, down, repeats, key, 0, ord(unit), held)


def stroke(*arguments, **keywords):
    return event(*arguments, **keywords) + event(*arguments, **keywords, down=False)


def named(text):
    keyboard = Keyboard()
    return keyboard.decode(text, 0) + keyboard.decode("", 1)


@pytest.mark.parametrize(
    ("events", "as_in_xterm"),
    [
        (stroke("à", 0x30) + stroke("H", 0x48, SHIFT), "àH"),
        (stroke(key=0xDE) + stroke("ê", 0x45), "ê"),
        (stroke("\ud83c") + stroke("\udfb8"), "🎸"),
        (stroke("\udfb8") + stroke("\ud83c") + stroke("m"), "m"),
        (stroke(key=0x12, held=RIGHT_ALT) + stroke("[", 0x38, RIGHT_ALT | LEFT_CTRL), "["),
        (stroke("q", 0x51, LEFT_ALT), "\x1bq"),
        (event(key=0x12, held=LEFT_ALT) + event("é", 0x12, down=False), "é"),
        (stroke(key=0x26, held=ENHANCED | NUM_LOCK) + stroke(key=0x25), "\x1b[A\x1b[D"),
        (stroke(key=0x27, held=SHIFT) + stroke(key=0x22, held=LEFT_CTRL), "\x1b[1;2C\x1b[6;5~"),
        (stroke("\t", 0x09) + stroke("\r", 0x0D) + stroke("\x1b", 0x1B), "\t\r\x1b"),
        (event("+", repeats=3), "+++"),
        (stroke(key=0x10) + stroke(key=0x70) + event("x", kind=2) + event("x", kind=4), ""),
    ],
    ids=[
        "a grave", "dead key", "emoji", "stray halves", "altgr", "alt", "by number", "arrows",
        "modified", "controls", "held down", "shift f1 mouse resize",
    ],
)  # fmt: skip
def test_each_key_gives_what_a_terminal_would_send(events, as_in_xterm):
    assert ConsoleKeys().decode(events) == as_in_xterm


def test_the_halves_of_a_character_may_come_in_two_reads():
    keys = ConsoleKeys()
    assert [keys.decode(stroke(half)) for half in "\ud83c\udfb8"] == ["", "🎸"]


def test_the_special_keys_get_their_names():
    events = b"".join(stroke(key=key) for key in (0x21, 0x22, 0x25, 0x26, 0x27, 0x28))
    text = ConsoleKeys().decode(events + stroke("\b", 0x08) + stroke(key=0x1B))
    names = ["page up", "page down", "left", "up", "right", "down", "backspace", "escape"]
    assert named(text) == names
