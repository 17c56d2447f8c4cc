"""The errors that a user can cause. The command line shows their text and no traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class UsageError(ValueError):
    """Bad arguments: exit status 2."""


class PresetError(UsageError):
    """A preset, or the setting of a control, is wrong. The message says where and why."""


class RunError(RuntimeError):
    """A job failed while running: exit status 1."""


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists them all."""
    names = list(known)
    if nearest := get_close_matches(name, names, n=1):
        return f'Did you mean "{nearest[0]}"?'
    return f"Choose from: {', '.join(names)}." if names else "There are none."
