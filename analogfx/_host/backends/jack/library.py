"""Loads libjack, jackd's or PipeWire's, and sets it up for a client that must never stop."""

import os
from typing import Any

from ...._errors import RunError

UNLOCKED_CALLBACKS = "jack.locked-process = false"
"""PipeWire otherwise holds one lock around every callback. It then skips a block that comes during
the latency callback, and version 0.3.65 deadlocks if another notification does. Ours need no lock.
"""


class NoServerError(RunError):
    """JACK is not installed, or not running."""


def load_jack() -> Any:
    try:
        import jack
    except OSError as error:
        raise NoServerError("JACK is not installed. On Debian: sudo apt install jackd2") from error
    # Its failures also raise, and its remarks would be printed over the meters.
    jack.set_error_function(_ignore)
    jack.set_info_function(_ignore)
    _add_pipewire_property(UNLOCKED_CALLBACKS)
    return jack


def _add_pipewire_property(setting: str) -> None:
    """Ahead of the user's own, which may or may not be in braces."""
    theirs = os.environ.get("PIPEWIRE_PROPS", "").strip()
    if setting not in theirs:
        rest = theirs[1:] if theirs.startswith("{") else f"{theirs} }}"
        os.environ["PIPEWIRE_PROPS"] = f"{{ {setting} {rest}"


def _ignore(message: str) -> None:
    pass
