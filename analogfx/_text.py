"""Showing and matching text that came from a preset, a device or a file name."""

import re

_UNSAFE = re.compile(
    r"""[\x00-\x1f\x7f-\x9f]          # controls
      | [\ud800-\udfff]               # undecodable bytes
      | [\u2028\u2029]                # line breaks
      | [\u202a-\u202e\u2066-\u2069]  # direction overrides
      | [\xad\u200b\u2060\ufeff]      # unseen, so a name with one would look right
    """,
    re.VERBOSE,
)


def printable(text: object) -> str:
    """The text on one line, with whatever a terminal would obey spelled out, as in \\x1b.

    Square brackets stay as they are: give rich a `Text`, not a string.
    """
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode("ascii"), str(text))


def name_key(name: str) -> str:
    """Names match whatever their letter case, and with hyphens or spaces for underscores."""
    return "_".join(name.casefold().replace("-", " ").split())
