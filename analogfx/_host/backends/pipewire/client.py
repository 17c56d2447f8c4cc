"""What this process asks of PipeWire when its audio joins, whether through JACK or ALSA."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

USUAL_BLOCK_FRAMES = 256
"""Left to itself, the server picks 1024 or more."""


def ask_for_block(frames: int | None, rate_hz: int) -> None:
    """Before joining. With None, the user's own PIPEWIRE_LATENCY gives the frames, if it is set.

    The rate must be the server's: a JACK client reports this one until it is active.
    """
    theirs = os.environ.get("PIPEWIRE_LATENCY", "").partition("/")[0]
    os.environ["PIPEWIRE_LATENCY"] = f"{frames or theirs or USUAL_BLOCK_FRAMES}/{rate_hz}"


def add_properties(setting: str) -> None:
    """Ahead of the user's own, which may or may not be in braces."""
    theirs = os.environ.get("PIPEWIRE_PROPS", "").strip()
    if setting not in theirs:
        rest = theirs[1:] if theirs.startswith("{") else f"{theirs} }}"
        os.environ["PIPEWIRE_PROPS"] = f"{{ {setting} {rest}"


@contextmanager
def added_properties(setting: str) -> Iterator[None]:
    """For the streams that are opened meanwhile."""
    before = os.environ.get("PIPEWIRE_PROPS", "")
    add_properties(setting)
    try:
        yield
    finally:
        os.environ["PIPEWIRE_PROPS"] = before or "{ }"
