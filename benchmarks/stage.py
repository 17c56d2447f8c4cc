"""What the live benchmarks share: a JACK server of their own."""

import os
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from analogfx._host.backends.base import Request
from analogfx._host.backends.jack.backend import JackBackend
from tests.support.host import wait_until
from tests.support.jack import JackServer, unique

RATE_HZ = 48_000


@contextmanager
def server(block_frames):
    """A server with no sound card, and the name of a client that plays notes on it."""
    with tempfile.TemporaryDirectory() as folder:
        jack = JackServer(f"analogfx-bench-{os.getuid()}", Path(folder))
        os.environ.update(jack.environment)
        jack.start(RATE_HZ, block_frames)
        name = unique("metro")
        ticks = ["jack_metro", "-n", name, "-b", "120", "-f", "220", "-A", "0.3", "-D", "400"]
        metronome = subprocess.Popen(ticks, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        try:
            with jack.client() as client:
                wait_until(lambda: client.get_ports(name), "the metronome")
            yield jack, name
        finally:
            metronome.terminate()
            metronome.wait()
            jack.stop()


def backend(source, native=True):
    return JackBackend(Request(input=source, client_name=unique("bench"), native=native))
