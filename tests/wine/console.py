"""Says what happens in a console of its own:  python -m tests.wine.console FILE"""

import ctypes
import json
import msvcrt
import struct
import sys
from pathlib import Path

from analogfx._control.keys.keyboard import Keyboard
from analogfx._ui import can_draw, open_display
from analogfx._ui.output import outlet_of
from analogfx._ui.screen import size_of
from tests.support.host import wait_until

kernel32, number = ctypes.windll.kernel32, ctypes.c_ulong()
keys, screen = (ctypes.c_void_p(msvcrt.get_osfhandle(fd)) for fd in (0, 1))


def modes():
    return [
        kernel32.GetConsoleMode(h, ctypes.byref(number)) and number.value for h in (keys, screen)
    ]


def press(units, key=0):
    for unit in units:
        for down in (True, False):
            event = struct.pack("<IiHHHHI", 1, down, 1, key, 0, ord(unit), 0)
            assert kernel32.WriteConsoleInputW(keys, event, 1, ctypes.byref(number))


def top_of_the_screen():
    text = ctypes.create_unicode_buffer(400)
    kernel32.ReadConsoleOutputCharacterW(screen, text, 399, 0, ctypes.byref(number))
    return text.value


report = {"before": modes(), "can draw": can_draw()}
with open_display(plain=False):
    report["during"] = modes()
    sys.stdout.write("■ é ━")
    outlet_of(sys.stdout).drain()
    report["screen"] = top_of_the_screen()
    keyboard = Keyboard()
    report["no keys"] = keyboard.read()
    press("à\ud83c\udfb8\t")
    press("\0", key=0x26)
    report["keys"] = keyboard.read()
    press("\x1b", key=0x1B)
    report["keys"] += wait_until(keyboard.read, "Escape")
    press("unseen")
    assert kernel32.SetConsoleWindowInfo(screen, True, struct.pack("<4h", 0, 0, 59, 14))
    report["size"] = size_of(1)
report |= {"after": modes(), "left over": Keyboard().read()}
Path(sys.argv[1]).write_text(json.dumps(report))
