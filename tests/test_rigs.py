"""The tests' own rigs leave nothing behind, and bear a busy machine."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.support.host import wait_until
from tests.support.pipewire import pipewire_server
from tests.support.signals import noise
from tests.support.terminal import ROOT, Terminal

HOLD_A_SERVER = """\
from tests.support.jack import jack_server
with jack_server() as server:
    print(server._process.pid, flush=True)
    input()
"""

WIRE_THAT_IS_LATE_ONCE = """\
import time, jack
client = jack.Client("wire", no_start_server=True)
source, sink, naps_s = client.inports.register("in"), client.outports.register("out"), [0.5]
@client.set_process_callback
def process(_):
    if source.get_array().any() and naps_s:
        time.sleep(naps_s.pop())
    sink.get_array()[:] = source.get_array()
with client:
    print(flush=True)
    input()
"""


def is_running(pid):
    try:
        return "(jackd) Z" not in Path(f"/proc/{pid}/stat").read_text()
    except (FileNotFoundError, ProcessLookupError):
        return False


@pytest.mark.xdist_group("jackd")
def test_jackd_dies_with_a_test_run_that_is_killed():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLD_A_SERVER], **pipes) as tests:
        pid = int(tests.stdout.readline())
        assert is_running(pid)
        tests.kill()
    wait_until(lambda: not is_running(pid), "jackd to die")


def test_a_loop_through_pipewire_is_whole_though_a_client_was_late():
    dry = noise(-15, (20_000, 1)).astype(np.float32)
    command = [sys.executable, "-c", WIRE_THAT_IS_LATE_ONCE]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with (
        pipewire_server() as server,
        subprocess.Popen(command, env=server.variables, **pipes) as wire,
    ):
        wire.stdout.readline()
        heard = server.loop_through(dry, ["wire:in"], ["wire:out"])
        server.dismiss(wire)
    np.testing.assert_array_equal(heard, dry)


def test_a_file_written_in_a_terminal_lands_outside_the_repository():
    with Terminal() as terminal:
        terminal.run(["touch", "take.wav"])
        wait_until(Path("take.wav").exists, "the file")
    assert not Path.cwd().is_relative_to(ROOT)
