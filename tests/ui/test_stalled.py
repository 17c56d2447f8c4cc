"""`analogfx run` on a pseudo-terminal or a pipe that nobody reads."""

import fcntl
import os
import pty
import re
import subprocess
import sys
import termios
from contextlib import contextmanager, suppress

import numpy as np
import pytest
import soundfile

from analogfx._ui import Status, open_display
from analogfx._ui.outlet import BACKLOG_WRITES, Outlet
from analogfx._ui.screen import GIVE_BACK
from tests.support.host import TIMEOUT_S, wait_until, with_prelude
from tests.support.remote import free_port, osc, send
from tests.support.terminal import analogfx

CHATTY_LIBRARY = """\
import atexit, ctypes
atexit.register(ctypes.CDLL(None).perror, b"ALSA lib")
"""


@contextmanager
def ends(make):
    """The reader's end, which never blocks, and the writer's."""
    reader, writer = make()
    os.set_blocking(reader, False)
    try:
        yield reader, writer
    finally:
        os.close(reader)
        os.close(writer)


def fill(writer):
    """Through a description of its own, so that the writer's stays blocking."""
    other = os.open(f"/proc/self/fd/{writer}", os.O_WRONLY | os.O_NONBLOCK | os.O_NOCTTY)
    for size in (4096, 1):
        with suppress(BlockingIOError):
            while True:
                os.write(other, b"\0" * size)
    os.close(other)


def read_until(reader, wanted):
    seen = bytearray()

    def arrived():
        with suppress(BlockingIOError):
            while True:
                seen.extend(os.read(reader, 65536).replace(b"\0", b""))
        return wanted in seen

    wait_until(arrived, wanted)
    return bytes(seen)


@contextmanager
def running(writer, *arguments, environment=None):
    with subprocess.Popen(
        analogfx("run", "--backend", "null", *arguments),
        env=os.environ | {"TERM": "xterm-256color"} | (environment or {}),
        stdin=subprocess.DEVNULL,
        stdout=writer,
        stderr=writer,
    ) as host:
        try:
            yield host
        finally:
            host.kill()


@pytest.mark.parametrize("make", [pty.openpty, os.pipe], ids=["terminal", "pipe"])
def test_osc_recording_and_sigterm_work_while_nothing_is_read(tmp_path, make):
    preset, take, port = tmp_path / "wire.yaml", tmp_path / "take.wav", free_port()
    preset.write_text("chain: [gain]")
    soundfile.write(tmp_path / "constant.wav", np.full(4800, 0.5), 48_000, "FLOAT")
    options = ("--play", tmp_path / "constant.wav", "--record", take, "--osc", port)
    environment = with_prelude(tmp_path, CHATTY_LIBRARY)

    def record_a_while():
        before = take.stat().st_size
        wait_until(lambda: take.stat().st_size > before + 100_000, "the recording to grow")

    with ends(make) as (reader, writer):
        modes = os.isatty(writer) and termios.tcgetattr(writer)
        with running(writer, preset, *options, environment=environment) as host:
            read_until(reader, b"kHz")
            fill(writer)
            send(port, osc("/no/such", 1))  # which is complained of
            record_a_while()
            send(port, osc("/gain/gain_db", -20.0))
            record_a_while()
            assert not fcntl.fcntl(writer, fcntl.F_GETFL) & os.O_NONBLOCK
            host.terminate()
            assert host.wait(TIMEOUT_S) == 0
        if modes:
            assert termios.tcgetattr(writer) == modes
            assert GIVE_BACK in read_until(reader, b"take.wav")
    assert np.isclose(soundfile.read(take)[0], 0.05, rtol=1e-3).sum() > 4800


def test_an_error_ends_the_program_on_a_terminal_stopped_by_ctrl_s():
    with ends(pty.openpty) as (_, writer):
        termios.tcflow(writer, termios.TCOOFF)
        with running(writer, "no-such-preset") as host:
            assert host.wait(TIMEOUT_S) == 2


def test_stale_frames_are_dropped_and_the_picture_is_whole_afterwards(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    with ends(pty.openpty) as (reader, writer), open(writer, "w", closefd=False) as stream:
        monkeypatch.setattr("sys.stdout", stream)
        termios.tcflow(writer, termios.TCOOFF)
        with open_display(plain=False) as display:
            for _ in range(20):
                display.show(Status(name="Stale"))
            display.show(Status(name="Fresh"))
            termios.tcflow(writer, termios.TCOON)
            wait_until(lambda: not sys.stdout.buffer.busy, "the terminal to catch up")
            display.show(Status(name="Fresh"))
        seen = read_until(reader, GIVE_BACK)
    assert b"Fresh" in seen
    assert b"Stale" not in seen
    assert set(map(int, re.findall(rb"\x1b\[(\d+)H", seen))) == set(range(1, 25))


@pytest.mark.parametrize("blocking", [True, False])
def test_a_stalled_reader_later_gets_only_the_latest_lines_whole_and_in_order(blocking):
    with ends(os.pipe) as (reader, writer), Outlet(writer) as outlet:
        os.set_blocking(writer, blocking)
        fill(writer)
        for number in range(10_000):
            outlet.write(b"%d\n" % number)
        numbers = list(map(int, read_until(reader, b"9999\n").split()))
    assert len(numbers) <= BACKLOG_WRITES + 1
    assert numbers[-100:] == list(range(9900, 10_000))
