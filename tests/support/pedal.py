"""A JACK client that sends MIDI and listens to audio. It is a process of its own, so that it can
load PipeWire's libjack as well as jackd's."""

import subprocess
import sys
from collections import deque
from contextlib import contextmanager
from pathlib import Path

import pytest

from .host import wait_until
from .jack import Graph, unique


class Pedal:
    def __init__(self, process, name):
        self._process = process
        self.midi_out, self.audio_in = f"{name}:out", f"{name}:in"

    def send(self, *messages):
        """All in one cycle. Returns the latest sample heard."""
        print(*(message.hex() for message in messages), file=self._process.stdin, flush=True)
        return float(self._process.stdout.readline())

    def wait_to_hear(self, level):
        wait_until(lambda: self.send() == pytest.approx(level, rel=1e-4), f"a level of {level}")


@contextmanager
def pedal(server, name=None):
    name = name or unique("pedal")
    with subprocess.Popen(
        [sys.executable, "-m", __name__, name],
        env=server.variables,
        cwd=Path(__file__).parents[2],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            plugged = Pedal(process, name)
            plugged.send()
            yield plugged
        finally:
            server.dismiss(process)


def _serve(name):
    waiting, heard, outputs = deque(), [], []

    def process(frames):
        for midi_out in outputs:
            midi_out.clear_buffer()
            for message in waiting.popleft() if waiting else ():
                midi_out.write_midi_event(0, message)
        heard.append(audio_in.get_array()[-1])

    with Graph().client(exact=name) as client:
        audio_in = client.inports.register("in")
        client.set_process_callback(process)
        client.activate()
        # As a bridge does for hardware: until a client is active, JACK refuses its connections.
        outputs.append(client.midi_outports.register("out"))
        for line in sys.stdin:
            heard.clear()
            wait_until(lambda: len(heard) > 3, "any new connection to take effect")
            waiting.append([bytes.fromhex(word) for word in line.split()])
            wait_until(lambda: not waiting, "the messages to leave")
            print(heard[-1], flush=True)


if __name__ == "__main__":
    _serve(sys.argv[1])
