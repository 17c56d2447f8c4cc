"""The tests' own rigs leave nothing behind."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.host import wait_until
from tests.support.terminal import ROOT, Terminal

HOLD_A_SERVER = """\
from tests.support.jack import jack_server
with jack_server() as server:
    print(server._process.pid, flush=True)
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


def test_a_file_written_in_a_terminal_lands_outside_the_repository():
    with Terminal() as terminal:
        terminal.run(["touch", "take.wav"])
        wait_until(Path("take.wav").exists, "the file")
    assert not Path.cwd().is_relative_to(ROOT)
