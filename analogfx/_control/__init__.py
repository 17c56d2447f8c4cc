"""Control while playing: a Desk, and the sources that move it (keys, file edits, MIDI, OSC)."""

from .desk import Desk, Source
from .keys.bindings import Keys
from .watch import Watcher

__all__ = ["Desk", "Keys", "Source", "Watcher"]
