"""MIDI and OSC against the whole command. It plays a constant, so a sample shows the gain."""

import signal
import threading
from contextlib import ExitStack, contextmanager

import numpy as np
import pytest
import soundfile

from analogfx._presets import load_preset
from tests.support.alsa import without_sound
from tests.support.host import ending, finished, playing, wait_for_line, with_prelude
from tests.support.jack import jack_server, unique
from tests.support.pedal import pedal
from tests.support.pipewire import newer_pipewire_server, pipewire_server
from tests.support.remote import (
    control_change,
    free_port,
    osc,
    program_change,
    send,
    set_list,
    udp_socket,
)
from tests.support.terminal import Terminal, analogfx

LEVEL = 0.5
STOMP_MUTE = (control_change(81, 127), control_change(81, 0))
STOMP_BYPASS = (control_change(80, 127), control_change(80, 0))


def level_at(gain_db):
    return LEVEL * 10 ** (gain_db / 20)


@pytest.fixture
def show(tmp_path):
    """Starts `analogfx run` on a server, with a pedal listening to it."""
    soundfile.write(tmp_path / "constant.wav", np.full(4800, LEVEL), 48_000, "FLOAT")

    @contextmanager
    def start(server, listener, *options):
        name = unique("fx")
        arguments = (*set_list(tmp_path), "--play", tmp_path / "constant.wav", "--name", name)
        with playing(*arguments, *options, environment=server.environment) as host:
            host.midi_in = f"{name}:midi_in"
            server.run("jack_connect", f"{name}:out_1", listener.audio_in)
            listener.wait_to_hear(LEVEL)
            yield host
            host.terminate()
            result = ending(host)
        assert (result.returncode, result.stderr) == (0, "")

    return start


@pytest.mark.parametrize(
    ("make_server", "callback"),
    [
        (jack_server, "native"),
        (jack_server, "python"),
        (pipewire_server, "native"),
        pytest.param(newer_pipewire_server, "native", marks=pytest.mark.slow),
    ],
)
def test_midi_in_moves_a_knob_works_a_footswitch_and_changes_preset(show, make_server, callback):
    with (
        make_server() as server,
        pedal(server) as foot,
        show(server, foot, "--callback", callback) as host,
    ):
        server.run("jack_connect", foot.midi_out, host.midi_in)
        for messages, level in [
            ([b"\xf8", b"\xf0\x7e\x7f\x06\x01\xf7", control_change(7, 32)], level_at(-30)),
            (STOMP_BYPASS, LEVEL),
            (STOMP_BYPASS, level_at(-30)),
            ([program_change(1)], level_at(-20)),
            (STOMP_MUTE, 0),
        ]:
            foot.send(*messages)
            foot.wait_to_hear(level)


def test_an_rtmidi_input_moves_a_knob_and_does_so_again_after_being_unplugged(show):
    name = unique("pedal")
    with jack_server() as server, pedal(server) as ear, ExitStack() as socket:
        foot = socket.enter_context(pedal(server, name))
        with show(server, ear, "--midi", name.upper()) as host:
            foot.send(control_change(7, 32))
            ear.wait_to_hear(level_at(-30))
            socket.close()
            wait_for_line(host, "has gone")
            foot = socket.enter_context(pedal(server, name))
            wait_for_line(host, "is back")
            foot.send(control_change(7, 48))
            ear.wait_to_hear(level_at(-15))


def test_a_pedal_awaited_by_name_and_also_on_midi_in_counts_once(show):
    name = unique("pedal")
    with (
        jack_server() as server,
        pedal(server) as ear,
        show(server, ear, "--midi", name, "--wait") as host,
    ):
        wait_for_line(host, f'no MIDI input "{name}" yet')
        with pedal(server, name) as foot:
            wait_for_line(host, "is connected")
            server.run("jack_connect", foot.midi_out, host.midi_in)
            for value, gain_db in [(32, -30), (48, -15)]:
                foot.send(*STOMP_MUTE)
                ear.wait_to_hear(0)
                foot.send(*STOMP_MUTE, control_change(7, value))
                ear.wait_to_hear(level_at(gain_db))


def test_an_rtmidi_input_returns_with_its_server_and_a_frozen_one_does_not_hang_the_exit(tmp_path):
    name = unique("pedal")
    with jack_server() as server, ExitStack() as socket:
        socket.enter_context(pedal(server, name))
        arguments = (*set_list(tmp_path), "--name", unique("fx"), "--midi", name)
        with playing(*arguments, environment=server.environment) as host:
            socket.close()
            server.kill()
            wait_for_line(host, "The audio stopped")
            server.start()
            with pedal(server, name) as foot:
                wait_for_line(host, f'"{foot.midi_out}" is back')
                foot.send(program_change(1))
                wait_for_line(host, "quiet")
            server.signal(signal.SIGSTOP)
            host.terminate()
            try:
                assert ending(host).returncode == 0
            finally:
                server.kill()


def test_a_controller_learned_on_the_display_moves_the_knob_and_is_saved(tmp_path):
    preset, name = set_list(tmp_path)[1], unique("fx")
    with jack_server() as server, pedal(server) as foot, Terminal() as terminal:
        terminal.run(analogfx("run", preset, "--name", name), **server.environment)
        terminal.wait_for("-20")
        server.run("jack_connect", foot.midi_out, f"{name}:midi_in")
        terminal.press("l")
        terminal.wait_for(lambda screen: "controller" in screen.lower())
        foot.send(control_change(20, 0), control_change(20, 48))
        terminal.wait_for(lambda screen: "Controller 20 now moves" in screen and "-45" in screen)
        terminal.press("s")
        terminal.wait_for("Saved")
        terminal.press("C-c")
        assert terminal.exit_status() == 0
    assert load_preset(preset).midi[20] == "gain.gain_db"


def test_an_unknown_or_ambiguous_midi_input_is_refused_with_the_choices():
    with jack_server() as server, server.client() as client:
        ports = [client.midi_outports.register(f"foot_{n}").name for n in (1, 2)]
        for name, complaint in [("hand", "There is no MIDI input"), ("foot", "Several")]:
            result = finished("run", "vocal", "--midi", name, environment=server.environment)
            assert result.returncode == 2
            assert all(text in result.stderr for text in (complaint, *ports))


@pytest.mark.parametrize(
    ("prelude", "advice"),
    [("", "modprobe snd-seq"), ("import sys; sys.modules['rtmidi'] = None", "pip install")],
)
def test_midi_without_a_sequencer_or_its_library_says_what_to_do(tmp_path, prelude, advice):
    environment = without_sound(tmp_path) | with_prelude(tmp_path, prelude)
    result = finished("run", "vocal", "--backend", "null", "--midi", "x", environment=environment)
    assert result.returncode == 1
    assert advice in result.stderr
    assert len(result.stderr.splitlines()) == 1


@pytest.mark.parametrize(
    "make_server",
    [jack_server, pipewire_server, pytest.param(newer_pipewire_server, marks=pytest.mark.slow)],
)
def test_osc_moves_a_knob_bypasses_and_changes_preset(show, make_server):
    port = free_port()
    with make_server() as server, pedal(server) as ear, show(server, ear, "--osc", port) as host:
        send(port, osc("/gain/gain_db", float("nan")))
        wait_for_line(host, "OSC: gain_db must be a number")
        for packet, level in [
            (osc("/gain/gain_db", -6.0), level_at(-6)),
            (osc("/preset", "quiet"), level_at(-20)),
            (osc("/bypass", 1), LEVEL),
        ]:
            send(port, packet)
            ear.wait_to_hear(level)


def test_a_footswitch_and_the_sound_carry_on_through_a_flood_of_osc(show):
    port, over = free_port(), threading.Event()

    def flood():
        packets = [b"junk", osc("/no/such", 1), osc("/preset", 0), osc("/gain/gain_db", -6)]
        while not over.wait(0.001):
            send(port, *packets * 50)

    with jack_server() as server, pedal(server) as foot, show(server, foot, "--osc", port) as host:
        server.run("jack_connect", foot.midi_out, host.midi_in)
        sender = threading.Thread(target=flood)
        sender.start()
        try:
            foot.wait_to_hear(level_at(-6))
            foot.send(*STOMP_MUTE)
            foot.wait_to_hear(0)
        finally:
            over.set()
            sender.join()


def test_an_osc_port_in_use_is_a_clear_error():
    with udp_socket() as holder:
        port = holder.getsockname()[1]
        result = finished("run", "vocal", "--backend", "null", "--osc", port)
    assert result.returncode == 1
    assert f"port {port} of 127.0.0.1: it is in use" in result.stderr
