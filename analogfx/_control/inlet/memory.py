"""The file of trims that are remembered from one run to the next.

It is read within a preset's limits of size and depth. One that cannot be read is never written.
"""

import os
import re
from pathlib import Path
from typing import NamedTuple

import yaml

from ..._effects.controls import Knob
from ..._errors import PresetError
from ..._presets import parse_value, user_folder
from ..._text import printable
from ..._yaml.entries import text_of, word_of
from ..._yaml.fault import Fault, at_line
from ..._yaml.source import decode, normalised, read_bytes
from ..._yaml.tree import Mapping, Node, Sequence, parse
from .sockets import Sockets

VERSION = 1
TRIM = Knob(default=0, low=-40, high=40, unit="dB", help="Gain ahead of every preset.")


class Plug(NamedTuple):
    """Where something is plugged in."""

    device: str
    sockets: Sockets

    @classmethod
    def on(cls, device: str, sockets: Sockets) -> "Plug":
        """With the device's name as the file can hold it."""
        return cls(printable(" ".join(device.split())), sockets)


def trims_path() -> Path:
    return user_folder().with_name("trims.yaml")


def read_trims() -> dict[Plug, float]:
    """In dB. Raises PresetError if the file is damaged."""
    path = trims_path()
    if not os.path.lexists(path):
        return {}
    try:
        return _trims(parse(normalised(decode(read_bytes(path)).text)))
    except Fault as fault:
        raise PresetError(printable(f"{fault.in_file(path)} Mend or delete that file.")) from None


def remember_trim(plug: Plug, trim_db: float) -> None:
    """Whole or not at all. Raises PresetError if the file is damaged or cannot be written."""
    from ..._files.staging import make_folder_for, staged

    trims = read_trims() | {plug: trim_db}  # afresh, since another run may have added one
    items = [
        {"device": device, "sockets": ",".join(str(n + 1) for n in sockets), "input_db": db}
        for (device, sockets), db in trims.items()
    ]
    text = yaml.safe_dump({"version": VERSION, "trims": items}, sort_keys=False)
    path = trims_path()
    try:
        make_folder_for(path)
        with staged(path, overwrite=True) as file:
            file.write(text.encode())
    except OSError as error:
        raise PresetError(printable(f"{path}: {error.strerror}.")) from None


def _trims(root: Node) -> dict[Plug, float]:
    if not (isinstance(root, Mapping) and "version" in root.entries):
        raise Fault(root.line, 'It has no "version:".')
    if word_of(version := root.entries["version"]) != str(VERSION):
        raise Fault(version.key.line, f"This analogfx reads only version {VERSION}.")
    trims = root.entries.get("trims")
    if not (trims and isinstance(trims.value, Sequence) and len(root.entries) == 2):
        raise Fault(root.line, 'It must have a list under "trims:", and no other key.')
    return dict(map(_trim, trims.value.items))


def _trim(item: Node) -> tuple[Plug, float]:
    if not (isinstance(item, Mapping) and item.entries.keys() == {"device", "sockets", "input_db"}):
        raise Fault(item.line, "Each trim must have just device, sockets and input_db.")
    sockets, gain = item.entries["sockets"], item.entries["input_db"]
    if not re.fullmatch(r"[1-9][0-9]*(, ?[1-9][0-9]*)?", word_of(sockets)):
        raise Fault(sockets.key.line, "sockets must be one number or two, from 1, as in 2 or 1,2.")
    numbers = tuple(int(word) - 1 for word in word_of(sockets).split(","))
    with at_line(gain.key.line):
        trim_db = float(parse_value(TRIM, "input_db", word_of(gain)))
    return Plug.on(text_of(item.entries["device"]), numbers), trim_db
