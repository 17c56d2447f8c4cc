"""Which of a server's MIDI ports to listen to, so that no pedal is heard twice.

JACK merges all that is connected to a port, so copies cannot be told apart afterwards.
"""

import re
from typing import Any

_THROUGH = "midithrough"
"""ALSA's loop-back port. It is no pedal, and only repeats what is sent to it."""
_A2J_DEVICE = re.compile(r"a2j[^:]*:(.+?)(?: \[\d+\])? \(capture\)")


def one_port_each(ports: list[Any]) -> list[str]:
    """The names to connect. a2jmidid's port is left out where the server bridges the same pedal."""
    labels = {port.name: _plain(" ".join([port.name, *port.aliases])) for port in ports}
    own = [label for name, label in labels.items() if not _A2J_DEVICE.match(name)]

    def is_a_copy(name: str) -> bool:
        device = _A2J_DEVICE.match(name)
        return device is not None and any(_plain(device[1]) in label for label in own)

    return [name for name, label in labels.items() if not (_THROUGH in label or is_a_copy(name))]


def _plain(name: str) -> str:
    """Each bridge has its own way with spaces and punctuation."""
    return re.sub(r"[\W_]", "", name.casefold())
