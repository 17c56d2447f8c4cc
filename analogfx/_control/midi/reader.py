"""Reads one MIDI input through python-rtmidi, as a program of its own, until its input closes.

python-rtmidi keeps the GIL while it waits for a JACK server, for ever if that is frozen, so it
cannot share a process with the show. It imports nothing of analogfx, to start quickly.

Each line that it prints is a JSON pair: "midi" and a message's bytes, "open" or "gone" and the
input's name, "absent" or "several" and the names to choose from, "unready" and a sentence about
what may pass, or "missing" and why python-rtmidi could not be imported.
"""

import json
import os
import sys
import threading
import time
from contextlib import suppress
from typing import Any

QUEUE_MESSAGES = 4096
POLL_S = 0.002
RESCAN_S = 1.0


def main(wanted: str) -> None:
    try:
        import rtmidi
    except ImportError as error:
        _tell("missing", str(error))
        return
    client = f"analogfx-midi-{os.getpid()}"  # JACK's sockets clash if an old reader has the name
    systems: dict[int, Any] = {}  # on Linux, ALSA and JACK
    parent = threading.Thread(target=sys.stdin.read, daemon=True)
    parent.start()
    while parent.is_alive():
        apis = rtmidi.get_compiled_api()
        for api in apis:
            if api not in systems:  # A JACK server may start after us.
                with suppress(rtmidi.RtMidiError):
                    systems[api] = rtmidi.MidiIn(api, client, QUEUE_MESSAGES)
        try:
            _follow([systems[api] for api in apis if api in systems], wanted, parent)
        except (rtmidi.RtMidiError, ValueError) as error:
            _tell("unready", f"could not open its input: {error}")
        parent.join(RESCAN_S)
    for system in systems.values():
        system.delete()


def _follow(systems: list[Any], wanted: str, parent: threading.Thread) -> None:
    """Pass on the input's messages for as long as it is plugged in."""
    if not systems:
        advice = "On Linux, load ALSA's sequencer: sudo modprobe snd-seq"
        _tell("unready", f"found no MIDI sequencer and no JACK server. {advice}")
        return
    for system in systems:
        if names := _matches(wanted, system.get_ports()):
            break
    else:
        _tell("absent", [name for each in systems for name in each.get_ports()])
        return
    if len(names) > 1:
        _tell("several", names)
        return
    system.open_port(system.get_ports().index(names[0]), "midi_in")
    _tell("open", names[0])
    while names[0] in system.get_ports():
        rescan_s = time.monotonic() + RESCAN_S
        while time.monotonic() < rescan_s:
            while event := system.get_message():
                _tell("midi", event[0])
            time.sleep(POLL_S)  # on Windows, a wait for a thread takes 16 ms at least
            if not parent.is_alive():
                return
    system.close_port()
    _tell("gone", names[0])


def _matches(wanted: str, names: list[str]) -> list[str]:
    exact = [name for name in names if wanted.casefold() == name.casefold()]
    return exact or [name for name in names if wanted.casefold() in name.casefold()]


def _tell(kind: str, content: object) -> None:
    print(json.dumps([kind, content]), flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
