"""A private JACK server with no sound card, and clients that play into it and listen to it."""

import os
import re
import subprocess
import tempfile
import threading
import uuid
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

import numpy as np

from .alsa import without_sound
from .host import TIMEOUT_S, wait_until

TETHERED = ["setpriv", "--pdeathsig", "TERM"]
"""Before a server's command: it then dies with the tests, even if those are killed outright."""


def unique(prefix):
    """JACK's sockets are named after the client alone, so names must differ across servers too."""
    return f"{prefix}-{uuid.uuid4().hex[:8]}"


class Graph:
    """What a test can do on any server that speaks JACK."""

    name = None

    def __init__(self):
        self.environment = {}

    @property
    def variables(self):
        return os.environ | self.environment

    def run(self, *command):
        """What a command prints, as one of this server's clients."""
        return subprocess.run(
            list(map(str, command)),
            env=self.variables,
            cwd=Path(__file__).parents[2],
            stdout=subprocess.PIPE,
            text=True,
            timeout=2 * TIMEOUT_S,
        ).stdout

    def dismiss(self, process):
        """End a client's process, which waits for the end of its standard input."""
        process.stdin.close()

    def connections(self, client):
        """The ports of a client, without its name, and what each is connected to."""
        listing = self.run("jack_lsp", "-c", f"{client}:")
        found = re.findall(rf"(?m)^{client}:(.*)\n((?: +.*\n)*)", listing)
        return {port: sorted(peers.split()) for port, peers in found}

    def latency_frames(self, port, kind=""):
        """The most that `jack_lsp` gives for a port; `kind` is "capture" or "playback"."""
        listing = self.run("jack_lsp", "-l", port)
        return max(map(int, re.findall(rf"{kind} latency = \[ \d+ (\d+) \]", listing)))

    @contextmanager
    def client(self, prefix="probe", exact=None):
        import jack

        client = jack.Client(exact or unique(prefix), servername=self.name, no_start_server=True)
        try:
            yield client
        finally:
            client.close()

    def loop_through(self, audio, inputs, outputs, freewheel=True):
        """Send (frames, channels) into some ports, and return as many frames from others.

        Both start in the same cycle, and the server may freewheel meanwhile. Whatever else was
        connected to those ports is disconnected.
        """
        with self.taking(audio, inputs, outputs, freewheel) as take:
            return take.heard

    @contextmanager
    def taking(self, audio, inputs, outputs, freewheel):
        """Yields the finished take, while its clients are still open."""
        with self.client("source") as source, self.client("sink") as sink:
            loop = _Loop(source, sink, audio, len(outputs))
            for ours, theirs in zip(source.outports, inputs, strict=True):
                for other in source.get_all_connections(theirs):
                    source.disconnect(other, theirs)
                source.connect(ours, theirs)
            for theirs, ours in zip(outputs, sink.inports, strict=True):
                sink.connect(theirs, ours)
            if freewheel:
                source.set_freewheel(True)
            loop.idle_cycles = 0
            wait_until(lambda: loop.idle_cycles > 20, "the connections to take effect")
            loop.armed = True
            finished = loop.done.wait(TIMEOUT_S)
            if freewheel:
                source.set_freewheel(False)
            assert finished, "The audio never came back."
            yield loop

    @contextmanager
    def listening(self, port):
        """Yields a list that grows by each block from a port."""
        blocks = []
        with self.client("listener") as client:
            ours = client.inports.register("in")
            client.set_process_callback(lambda _: blocks.append(ours.get_array().copy()))
            client.activate()
            client.connect(port, ours)
            yield blocks


class JackServer(Graph):
    """Run the product with `environment` added to its own."""

    playback_ports = ("system:playback_1", "system:playback_2")

    def __init__(self, name, folder):
        self.name = name
        self.environment = without_sound(folder) | {
            "JACK_DEFAULT_SERVER": name,
            "JACK_NO_AUDIO_RESERVATION": "1",
        }
        self._log = folder / "jackd.log"
        self._process = None

    def start(self, rate_hz=48_000, block_frames=256, channels=2):
        # Synchronous, with a long time-out: on a busy machine it waits for a late client
        # and loses no block.
        server = [*TETHERED, "jackd", "-n", self.name, "-R", "-S", "-t", "2000"]
        driver = ["-d", "dummy", "-r", str(rate_hz), "-p", str(block_frames)]
        driver += ["-C", str(channels), "-P", str(channels)]
        with self._log.open("a") as log:
            self._process = subprocess.Popen(
                server + driver, env=self.variables, stdout=log, stderr=log
            )
        wait_until(self._answers, "the JACK server to start")

    def stop(self):
        if self._process is None:  # it never started, and that error should be the one shown
            return
        self._process.terminate()
        try:
            self._process.wait(10)
        except subprocess.TimeoutExpired:
            self.kill()

    def kill(self):
        self._process.kill()
        self._process.wait()

    def signal(self, number):
        self._process.send_signal(number)

    def set_block(self, frames):
        self.run("jack_bufsize", frames)

    def _answers(self):
        assert self._process.poll() is None, self._log.read_text()
        check = ["jack_wait", "-s", self.name, "-n", unique("wait"), "-c"]
        answer = subprocess.run(check, env=self.variables, capture_output=True)
        return answer.stdout.strip() == b"running"


class _Loop:
    """Two clients, because one that feeds itself hears its own output a cycle late."""

    def __init__(self, source, sink, audio, output_count):
        self.armed = False
        self.idle_cycles = 0
        self.done = threading.Event()
        self.heard = np.zeros((len(audio), output_count), np.float32)
        self._source, self._sink, self._audio = source, sink, audio
        self._sent = self._received = 0
        self._turns = []  # whose callback ran, in order
        self._first_turn = self._last_turn = 0
        for number in range(audio.shape[1]):
            source.outports.register(f"out_{number + 1}")
        for number in range(output_count):
            sink.inports.register(f"in_{number + 1}")
        source.set_process_callback(self._send)
        sink.set_process_callback(self._receive)
        source.activate()
        sink.activate()

    @property
    def in_step(self):
        """Whether the server finished every cycle, from a few before the audio to its end."""
        turns = self._turns[max(self._first_turn - 8, 0) : self._last_turn]
        return all(one is not other for one, other in pairwise(turns))

    def _send(self, frames):
        self._turns.append(self._source)
        if not self._sent:
            self._first_turn = len(self._turns)
        if not self.armed:
            self.idle_cycles += 1
        block = self._audio[self._sent : self._sent + frames * self.armed]
        for port, samples in zip(self._source.outports, block.T, strict=True):
            port.get_array()[:] = np.pad(samples, (0, frames - len(samples)))
        self._sent += len(block)

    def _receive(self, frames):
        self._turns.append(self._sink)
        count = min(frames, self._sent - self._received)
        for channel, port in enumerate(self._sink.inports):
            self.heard[self._received : self._received + count, channel] = port.get_array()[:count]
        self._received += count
        if count and self._received == len(self.heard):
            self._last_turn = len(self._turns)
            self.done.set()


@contextmanager
def jack_server(rate_hz=48_000, block_frames=256, channels=2):
    """One at a time on a machine, since every PortAudio client has the same name.

    The server's name is fixed because JACK has room for only eight, and a killed server keeps its
    place until another takes the same name.
    """
    import fcntl

    name = f"analogfx-test-{os.getuid()}"
    lock_path = Path(tempfile.gettempdir()) / f"{name}.lock"
    with lock_path.open("w") as lock, tempfile.TemporaryDirectory(prefix="analogfx-") as folder:
        fcntl.flock(lock, fcntl.LOCK_EX)
        server = JackServer(name, Path(folder))
        try:
            server.start(rate_hz, block_frames, channels)
            yield server
        finally:
            server.stop()
