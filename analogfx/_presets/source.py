"""From a preset's bytes to its text."""

import codecs
import re
from pathlib import Path

from .._signatures import audio_format_name
from .fault import Fault

MAX_BYTES = 1 << 20

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16's, which it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NOT_YAML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]")
_TABS_BEFORE_NOTHING = re.compile(r"^[ \t]++(?=#|$)", re.MULTILINE)


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise Fault(None, f"{error.strerror}.") from None
    if audio_format := audio_format_name(data):
        raise Fault(
            1,
            f"This is an audio file ({audio_format}), not a preset. "
            "The preset comes first, as in: analogfx render vocal take.wav -o out.wav",
        )
    if len(data) > MAX_BYTES:
        raise Fault(None, f"The file is too large: the limit for a preset is {MAX_BYTES} bytes.")
    text = _decode(data).replace("\r\n", "\n").replace("\r", "\n")
    if found := _NOT_YAML.search(text):
        raise Fault(
            text.count("\n", 0, found.start()) + 1,
            f"A preset is plain text, but this holds the control character U+{ord(found[0]):04X}.",
        )
    # Neither can be seen in an editor, and YAML would stumble on both.
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    return _TABS_BEFORE_NOTHING.sub(lambda blank: " " * len(blank[0]), text)


def _decode(data: bytes) -> str:
    for encoding in _likely_encodings(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
    raise Fault(line, "This is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return (encoding,)
    # A preset begins with an ASCII character, and in UTF-16 half of that is zero.
    if data[:2].count(0) == 1:
        return ("utf-16-be" if data[0] == 0 else "utf-16-le",)
    return ("utf-8", "cp1252")
