"""`run` on the null back end."""

import re
import signal
import time

import pytest

from tests.support.host import ending, finished, playing, without_portaudio
from tests.support.signals import tone
from tests.support.terminal import Terminal, analogfx

NULL = ("--backend", "null")


def test_the_null_back_end_plays_a_file_with_no_portaudio(tmp_path, wav):
    arguments = ("vocal", *NULL, "--play", wav(tone(1000, -12, 1, 48_000)), "--seconds", 0.3)
    result = finished("run", *arguments, environment=without_portaudio(tmp_path))
    assert (result.returncode, result.stderr) == (0, "")
    assert "in -12.0 dBFS" in result.stdout
    assert float(re.search(r"fairchild (\S+) dB", result.stdout)[1]) < -1
    assert "\x1b" not in result.stdout


def test_the_null_back_end_never_runs_ahead_of_the_clock(wire):
    began_s = time.monotonic()
    result = finished("run", wire, *NULL, "--seconds", 2, "--rate", 96_000, "--block", 100)
    assert time.monotonic() - began_s > 2
    assert "96 kHz, block 100" in result.stdout
    assert result.stdout.splitlines()[-1].startswith("0:02")


@pytest.mark.linux
def test_a_hang_up_ends_the_run_cleanly(wire):
    with playing(wire, *NULL) as host:
        host.send_signal(signal.SIGHUP)
        result = ending(host)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.linux
@pytest.mark.parametrize(
    "stop",
    [lambda terminal: terminal.press("C-c"), lambda terminal: terminal.signal(signal.SIGTERM)],
    ids=["Ctrl-C", "SIGTERM"],
)
def test_stopping_gives_the_terminal_back_as_it_was(stop):
    with Terminal() as terminal:
        terminal.run(analogfx("run", "vocal", *NULL))
        terminal.wait_for("48 kHz")
        assert not terminal.is_restored()
        stop(terminal)
        assert terminal.exit_status() == 0
        assert terminal.is_restored()


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("--seconds", "0"),
        ("--seconds", "nan"),
        ("--input-channels", "0"),
        ("--input-channels", "1,2,3"),
        ("--input-channels", "left"),
        ("--rate", "100"),
        ("--block", "0"),
        ("--input", "usb"),
        ("--name", ""),
        ("--name", "a:b"),
        ("--name", 64 * "x"),
    ],
)
def test_a_bad_option_exits_with_2_and_is_named(option, value):
    result = finished("run", "vocal", *NULL, option, value)
    assert result.returncode == 2
    assert option in result.stderr
