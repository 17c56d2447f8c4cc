"""What is connected to what on real servers, as cards and pedals come and go."""

import signal
from pathlib import Path

import numpy as np
import pytest

from tests.support.desktop import private_desktop
from tests.support.host import ending, finished, playing, started, wait_for_line, wait_until
from tests.support.jack import jack_server
from tests.support.pipewire import CARD, pipewire_server


@pytest.fixture
def pipewire():
    with pipewire_server() as server:
        yield server


def plug(server, card, positions="FL FR"):
    spec = CARD.replace("= card", f"= {card}").replace("FL FR", positions)
    spec = spec.replace("mode = dsp", "mode = dsp monitor = true")
    server.run("pw-cli", "create-node", "adapter", " ".join(spec.split()))
    wait_until(lambda: f"{card}:playback" in server.run("jack_lsp"), "the card")


def await_outputs(server, name, left, right):
    def connected():
        found = server.connections(name)
        return (found.get("out_1"), found.get("out_2")) == (left, right)

    wait_until(connected, f"connections to {left} and {right}")


def test_output_channels_picks_the_sockets_and_a_late_pedal_is_connected(wire, name):
    arguments = (wire, "--name", name, "--output-channels", "4,3")
    with (
        jack_server(channels=4) as server,
        playing(*arguments, environment=server.environment),
        server.client() as pedal,
    ):
        await_outputs(server, name, ["system:playback_4"], ["system:playback_3"])
        port = pedal.midi_outports.register("capture_1", is_physical=True)
        pedal.set_process_callback(lambda _: port.clear_buffer())
        pedal.activate()
        wait_until(lambda: port.is_connected_to(f"{name}:midi_in"), "the pedal's cable")


@pytest.mark.parametrize(
    ("sockets", "options", "port"),
    [(2, ["--output-channels", "2"], "system:playback_2"), (1, [], "system:playback_1")],
)
def test_a_single_socket_gets_the_mean_of_left_and_right(wire, wav, name, sockets, options, port):
    loop = wav(np.tile([0.5, -0.25], (4800, 1)))
    with (
        jack_server(channels=sockets) as server,
        playing(wire, "--name", name, "--play", loop, *options, environment=server.environment),
    ):
        await_outputs(server, name, [port], [])
        with server.listening(f"{name}:out_1") as blocks:
            wait_until(lambda: blocks and np.all(blocks[-1] == 0.125), "the mean")


def test_a_mono_headset_is_waited_for_and_nothing_goes_to_the_speakers(pipewire, wire, name):
    arguments = ("run", wire, "--name", name, "--output", "headset", "--wait")
    with started(*arguments, environment=pipewire.environment) as host:
        assert '"headset"' in wait_for_line(host, "Waiting")
        plug(pipewire, "headset", "MONO")
        await_outputs(pipewire, name, ["headset:playback_MONO"], [])
        assert pipewire.connections(name)["in_1"] == []  # there are only monitors


def test_a_late_card_is_connected_and_no_other_stands_in_for_it(pipewire, wire, name):
    pipewire.unplug_card()
    phones = ["phones:playback_FL"], ["phones:playback_FR"]
    with playing(wire, "--name", name, environment=pipewire.environment) as host:
        plug(pipewire, "phones")
        await_outputs(pipewire, name, *phones)
        plug(pipewire, "speakers")
        pipewire.run("pw-cli", "destroy", "phones")
        wait_for_line(host, "phones has gone")
        wait_for_line(host, "dropouts")  # time in which to go wrong
        await_outputs(pipewire, name, [], [])
        plug(pipewire, "phones")
        await_outputs(pipewire, name, *phones)


def test_a_desktops_choice_is_followed_but_not_its_making_up_for_a_loss(wire, name):
    with (
        private_desktop() as desktop,
        playing(wire, "--name", name, environment=desktop.environment) as host,
    ):

        def microphones():
            return {source for source, sink in desktop.links() if sink == name}

        desktop.choose_default("source", "webcam")
        wait_until(lambda: microphones() == {"webcam"}, "the user's choice")
        desktop.unplug("webcam")
        wait_for_line(host, "Webcam Microphone has gone")
        wait_for_line(host, "dropouts")  # time in which to go wrong
        assert (desktop.default("source"), microphones()) == ("usbmic", set())
        desktop.choose_default("source", "usbmic")
        wait_until(lambda: microphones() == {"usbmic"}, "the user's next choice")


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (["--input", "phones", "--output", "phones"], "could feed the output back in"),
        (["--output", "playback", "--wait"], "Several output devices match"),
        (["--output", "card", "--output-channels", "2,3"], "no output channel 3: it has 2"),
    ],
)
def test_what_cannot_be_wired_safely_is_refused(pipewire, wire, options, complaint):
    plug(pipewire, "phones")
    result = finished("run", wire, *options, environment=pipewire.environment)
    assert result.returncode == 2
    assert complaint in result.stderr


def test_a_server_is_waited_for(pipewire, wire, name):
    pipewire.kill()
    arguments = ("run", wire, "--name", name, "--backend", "jack", "--wait")
    with started(*arguments, environment=pipewire.environment) as host:
        wait_for_line(host, "Waiting")
        pipewire.start()
        await_outputs(pipewire, name, ["card:playback_FL"], ["card:playback_FR"])


def test_a_portaudio_device_is_waited_for(card, wire):
    arguments = ("run", wire, "--output", "late", "--input", "late", "--wait", "--seconds", 30)
    with started(*arguments, environment=card.environment) as host:
        wait_for_line(host, "Waiting")
        with Path(card.environment["ALSA_CONFIG_PATH"]).open("a") as configuration:
            configuration.write("pcm.late { type null }\n")
        wait_for_line(host, "late (ALSA)")


def test_a_signal_ends_the_wait_without_an_error(wire):
    with started("run", wire, "--backend", "jack", "--wait") as host:
        wait_for_line(host, "Waiting")
        host.send_signal(signal.SIGTERM)
        result = ending(host)
    assert (result.returncode, result.stderr) == (0, "")


def test_the_wait_is_announced_once_and_fails_when_the_seconds_run_out(wire):
    result = finished("run", wire, "--backend", "jack", "--wait", "--seconds", 0.7)
    assert result.returncode == 1
    assert result.stdout.count("Waiting") == 1
    assert "Gave up waiting after 0.7 s" in result.stderr
