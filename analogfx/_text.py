"""Showing text that came from a preset, a device or a file name."""

import unicodedata

_UNSAFE_CATEGORIES = ("Cc", "Cs", "Zl", "Zp")  # controls, undecodable bytes, line breaks
_DIRECTION_OVERRIDES = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"


def printable(text: object) -> str:
    """The text on one line, with whatever a terminal would obey spelled out, as in \\x1b.

    Square brackets stay as they are: give rich a `Text`, not a string.
    """
    return "".join(map(_harmless, str(text)))


def _harmless(character: str) -> str:
    if unicodedata.category(character) in _UNSAFE_CATEGORIES or character in _DIRECTION_OVERRIDES:
        return character.encode("unicode_escape").decode("ascii")
    return character
