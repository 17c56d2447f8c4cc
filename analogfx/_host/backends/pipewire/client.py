"""What this process asks of PipeWire when its audio joins, whether through JACK or ALSA."""

import os

from ..base import USUAL_RATE_HZ
from .graph import Graph

USUAL_BLOCK_FRAMES = 256
"""Left to itself, the server picks 1024 or more."""


def ask_for_block(frames: int | None, graph: Graph) -> None:
    """Before joining. With None, what was asked before stands, be it by the user's variables."""
    if frames or not os.environ.keys() & {"PIPEWIRE_LATENCY", "PIPEWIRE_QUANTUM"}:
        rate_hz = graph.rate_hz or USUAL_RATE_HZ
        os.environ["PIPEWIRE_LATENCY"] = f"{frames or USUAL_BLOCK_FRAMES}/{rate_hz}"
