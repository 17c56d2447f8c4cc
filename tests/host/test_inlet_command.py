"""`run` on a real server and in a real terminal, with the cable in the wrong socket."""

from contextlib import contextmanager

import pytest

from tests.support.host import finished, wait_until
from tests.support.signals import tone
from tests.support.terminal import Terminal, analogfx


@contextmanager
def steady_level(server, port, level):
    with server.client() as client:
        source = client.outports.register("out")
        client.set_process_callback(lambda _: source.get_array().fill(level))
        client.activate()
        client.connect(source, port)
        yield


@pytest.mark.parametrize(
    "driver",
    [
        ("--backend", "jack"),
        pytest.param(("--backend", "jack", "--callback", "python"), marks=pytest.mark.slow),
        pytest.param(("--backend", "portaudio"), marks=pytest.mark.slow),
    ],
    ids=["jack", "jack-python", "portaudio"],
)
def test_the_display_finds_the_signal_and_one_key_plays_it(server, wire, name, driver):
    second, output = f"{name}:in_2", f"{name}:out_1"
    if "portaudio" in driver:
        second, output = "PortAudio:in_1", "PortAudio:out_0"
    with Terminal() as terminal:
        command = analogfx("run", wire, "--name", name, "--input-db", "-20", *driver)
        terminal.run(command, **server.environment)
        terminal.wait_for("system, socket 1, trim -20.0 dB  →  system")
        with steady_level(server, second, 0.5), server.listening(output) as blocks:
            terminal.wait_for("Socket 1 is silent, but socket 2 has signal. Press i to switch.")
            terminal.press("i")
            assert "is silent" not in terminal.wait_for("system, socket 2")
            wait_until(lambda: blocks and abs(blocks[-1] - 0.05).max() < 1e-6, "the trimmed signal")
        terminal.press("q")
        assert terminal.exit_status() == 0


def test_the_trim_acts_on_a_played_file_too(wire, wav):
    file = wav(tone(1000, -30, 0.1, 48_000))
    options = ("--backend", "null", "--play", file, "--seconds", 0.2, "--input-db", "+12dB")
    assert "in -18.0 dBFS  out -18.0 dBFS" in finished("run", wire, *options).stdout


def test_a_trim_out_of_range_is_refused(wire):
    result = finished("run", wire, "--backend", "null", "--input-db", "nan")
    assert (result.returncode, "from -40 to 40 dB" in result.stderr) == (2, True)
