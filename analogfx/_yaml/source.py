"""From a preset's bytes to its text."""

import codecs
import re
import stat
from pathlib import Path
from typing import NamedTuple

from .._signatures import audio_format_name
from .fault import Fault

MAX_BYTES = 1 << 20

_FOR_AUDIO = {
    "preset": "The preset comes first, as in: analogfx render vocal take.wav -o out.wav",
    "capture": "Make one with: analogfx capture fit --pair DRY WET -o PRESET.yaml",
}
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # before UTF-16's, which it begins with
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_YAML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]")
_TABS_BEFORE_NOTHING = re.compile(r"^[ \t]++(?=#|$)", re.MULTILINE)


class Source(NamedTuple):
    """A file's text, just as it was written."""

    text: str
    encoding: str
    byte_order_mark: bytes
    guessed_from_line: int | None = None
    """The first line that is not UTF-8, if Windows-1252 was assumed."""

    def encode(self, text: str) -> bytes:
        return self.byte_order_mark + text.encode(self.encoding)


def is_pipe(path: Path) -> bool:
    """Such as <(...) or a terminal. It can be read only once, and a second try may never end."""
    try:
        mode = path.stat().st_mode
    except OSError:
        return False
    return stat.S_ISFIFO(mode) or stat.S_ISCHR(mode)


def read_bytes(path: Path, kind: str = "preset") -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise Fault(None, f"{error.strerror}.") from None
    if audio_format := audio_format_name(data):
        advice = _FOR_AUDIO.get(kind, "")
        raise Fault(1, f"This is an audio file ({audio_format}), not a {kind}. {advice}".rstrip())
    if len(data) > MAX_BYTES:
        raise Fault(None, f"The file is too large: the limit for a {kind} is {MAX_BYTES} bytes.")
    return data


def normalised(text: str) -> str:
    """The text for the parser. Only the dropping of CR before LF moves a character."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if found := _NOT_YAML.search(text):
        raise Fault(
            text.count("\n", 0, found.start()) + 1,
            f"A preset is plain text, but this holds the control character U+{ord(found[0]):04X}.",
        )
    # Neither can be seen in an editor, and YAML would stumble on both.
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    return _TABS_BEFORE_NOTHING.sub(lambda blank: " " * len(blank[0]), text)


def decode(data: bytes) -> Source:
    mark, encodings = _likely_encodings(data)
    line = None
    for encoding in encodings:
        try:
            return Source(data[len(mark) :].decode(encoding), encoding, mark, line)
        except UnicodeDecodeError as error:
            line = line or data.count(b"\n", 0, len(mark) + error.start) + 1
    raise Fault(line, "This is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def _likely_encodings(data: bytes) -> tuple[bytes, tuple[str, ...]]:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return mark, (encoding,)
    # A preset begins with an ASCII character, and in UTF-16 half of that is zero.
    if data[:2].count(0) == 1:
        return b"", ("utf-16-be" if data[0] == 0 else "utf-16-le",)
    return b"", ("utf-8", "cp1252")
