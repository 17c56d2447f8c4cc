"""Servers and devices that go away and come back, and running as a service."""

import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import numpy as np
import pytest

from analogfx import Chain
from tests.support.host import (
    ending,
    finished,
    playing,
    wait_for_line,
    wait_until,
    with_prelude,
)
from tests.support.signals import noise

# The stream stops, and the card is missing from the list, for as long as a file exists.
UNPLUGGABLE = """\
import os, sounddevice as s
unplugged = lambda: os.path.exists({flag!r})
active, query = s._StreamBase.active, s.query_devices
s._StreamBase.active = property(lambda self: active.fget(self) and not unplugged())
s.query_devices = lambda *a, **k: () if unplugged() and not (a or k) else query(*a, **k)
"""

# From SIGUSR1 on, a Python callback spends nearly all its time waiting for the GIL.
CROWDED = """\
import signal, threading
def spin():
    while True:
        pass
def crowd(*_):
    for _ in range(3):
        threading.Thread(target=spin, daemon=True).start()
    print("crowded", flush=True)
signal.signal(signal.SIGUSR1, crowd)
"""


def gain_db(server, name):
    dry = np.concatenate([np.zeros((4096, 1)), noise(-30, (4800, 1))])
    heard = server.loop_through(dry, [f"{name}:in_1"], [f"{name}:out_1"])
    return 20 * np.log10(heard.std() / dry.std())


@pytest.mark.parametrize(("callback", "rate_hz"), [("native", 48_000), ("python", 96_000)])
def test_it_resumes_on_a_restarted_server_with_its_settings_and_connections(
    any_server, wire, name, callback, rate_hz
):
    left, right = any_server.playback_ports
    arguments = (wire, "--name", name, "--callback", callback, "--rate", 48_000)
    with playing(*arguments, environment=any_server.environment) as host:
        any_server.run("jack_disconnect", f"{name}:out_2", right)
        any_server.run("jack_connect", f"{name}:out_1", right)
        wire.write_text("name: Edited\nchain:\n  - {effect: gain, gain_db: 6}\n")
        wait_for_line(host, "Edited")
        wait_for_line(host, "dropouts")  # a second of audio, in which it sees the new connections
        before = any_server.connections(name)
        assert (before["out_1"], before["out_2"]) == ([left, right], [])

        any_server.kill()
        wait_for_line(host, "The audio stopped")
        any_server.start(rate_hz)
        wait_for_line(host, f"The audio is back, at {rate_hz // 1000} kHz")
        wait_until(lambda: any_server.connections(name) == before, "the old connections")
        assert gain_db(any_server, name) == pytest.approx(6, abs=0.001)
        host.terminate()
        result = ending(host)
    assert (result.returncode, result.stderr) == (0, "")


def test_it_follows_pipewire_to_a_new_rate(pipewire, wire, name):
    with (
        playing(wire, "--name", name, environment=pipewire.environment) as host,
    ):
        pipewire.set_rate(44_100)
        wait_for_line(host, "The audio is back, at 44.1 kHz")
        wait_until(
            lambda: pipewire.connections(name).get("out_1") == ["card:playback_FL"], "a cable"
        )


@pytest.mark.parametrize("callback", ["native", "python"])
def test_it_plays_on_when_pipewire_changes_block_size_and_latency_at_once(
    pipewire, wire, name, callback
):
    with (
        playing(
            wire, "--name", name, "--callback", callback, environment=pipewire.environment
        ) as fx,
        playing("vocal", "--name", "earlier", "--no-connect", environment=pipewire.environment),
    ):
        fx.send_signal(signal.SIGSTOP)  # so that it gets both pieces of news together
        pipewire.set_block(1024)
        pipewire.run(
            "pw-cli", "create-link", "earlier", "out_1", name, "in_1", "object.linger=true"
        )
        time.sleep(0.1)  # for a cycle to fall due
        fx.send_signal(signal.SIGCONT)
        wait_for_line(fx, "block 1024,")
        frames = Chain.load("vocal", 48_000, 1).latency_frames
        wait_until(lambda: pipewire.latency_frames(f"{name}:out_1", "capture") == frames, "the sum")


def test_it_leaves_pipewire_while_the_python_callback_waits_for_the_gil(pipewire, wire, tmp_path):
    pipewire.set_block(64)
    environment = pipewire.environment | with_prelude(tmp_path, CROWDED)
    for _ in range(5):  # it is a race, which the fault wins about every other time
        with playing(wire, "--callback", "python", environment=environment) as host:
            host.send_signal(signal.SIGUSR1)
            wait_for_line(host, "crowded")
            host.terminate()
            assert ending(host).returncode == 0


def test_a_card_that_leaves_pipewire_is_reported_and_connected_again(pipewire, wire, name):
    with (
        playing(wire, "--name", name, environment=pipewire.environment) as host,
    ):
        wait_for_line(host, "dropouts")
        before = pipewire.connections(name)
        assert before["out_2"] == ["card:playback_FR"]
        pipewire.unplug_card()
        wait_for_line(host, "card has gone")
        pipewire.plug_card()
        wait_until(lambda: pipewire.connections(name) == before, "the old connections")


def test_a_client_that_leaves_and_returns_is_connected_again(server, wire, name):
    @contextmanager
    def pedal():
        with server.client(exact=f"{name}-pedal") as client:
            port = client.midi_outports.register("out")
            client.set_process_callback(lambda _: port.clear_buffer())
            client.activate()
            yield port

    with playing(wire, "--name", name, environment=server.environment) as host:
        with pedal() as port:
            port.connect(f"{name}:midi_in")
            wait_for_line(host, "dropouts")
        wait_for_line(host, "dropouts")
        with pedal() as port:
            wait_until(lambda: port.is_connected_to(f"{name}:midi_in"), "the pedal's cable")


def test_portaudio_hands_over_to_a_jack_client_when_its_server_restarts(server, wire):
    arguments = (wire, "--backend", "portaudio", "--set", "gain.gain_db=-6")
    with playing(*arguments, environment=server.environment) as host:
        server.kill()
        wait_for_line(host, "The audio stopped: system (JACK)")
        server.start(44_100)
        wait_for_line(host, "The audio is back, at 44.1 kHz")
        assert server.connections("analogfx")["out_2"] == ["system:playback_2"]
        assert gain_db(server, "analogfx") == pytest.approx(-6, abs=0.001)
        host.terminate()
        assert ending(host).returncode == 0


def test_it_resumes_when_an_unplugged_card_returns(card, wire, tmp_path):
    flag = tmp_path / "unplugged"
    card.discard_output()
    environment = card.environment | with_prelude(tmp_path, UNPLUGGABLE.format(flag=str(flag)))
    with playing(wire, environment=environment) as host:
        flag.touch()
        wait_for_line(host, "The audio stopped: filecard (ALSA)")
        flag.unlink()
        wait_for_line(host, "The audio is back")


@pytest.mark.parametrize("backend", ["jack", "portaudio"])
@pytest.mark.parametrize("fault", ["SIGKILL", "SIGSTOP"])
def test_a_dead_or_frozen_server_is_reported_and_does_not_hang_the_exit(server, backend, fault):
    with playing("vocal", "--backend", backend, environment=server.environment) as host:
        server.signal(signal.Signals[fault])
        try:
            wait_for_line(host, "The audio stopped")
            host.terminate()
            result = ending(host)
        finally:
            server.kill()
    assert result.returncode == 0


def test_a_server_that_stays_away_until_the_time_is_up_is_a_failure(server, wire):
    with playing(wire, "--seconds", 3, environment=server.environment) as host:
        server.kill()
        result = ending(host)
    assert result.returncode == 1
    assert "The audio stopped: analogfx (JACK)" in result.stderr


def test_a_server_that_is_frozen_at_the_start_is_an_error(server, wire):
    server.signal(signal.SIGSTOP)
    try:
        result = finished("run", wire, environment=server.environment)
    finally:
        server.kill()
    assert result.returncode == 1
    assert "does not answer" in result.stderr


@pytest.mark.parametrize("closed", ["<&-", "<&- >&- 2>&-"])
def test_it_plays_as_a_service_with_no_terminal_and_closed_streams(server, wire, name, closed):
    command = [sys.executable, "-m", "analogfx", "run", wire, "--name", name]
    with subprocess.Popen(
        ["sh", "-c", f'exec "$@" {closed}', "sh", *command, "--set", "gain.gain_db=3"],
        env=server.variables,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
    ) as host:
        try:
            wait_until(lambda: server.connections(name).get("out_2"), "its connections")
            assert gain_db(server, name) == pytest.approx(3, abs=0.001)
        finally:
            host.terminate()
    assert host.returncode == 0
