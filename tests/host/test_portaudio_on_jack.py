"""The whole command, through real PortAudio, on a real JACK server."""

import re
import signal

import numpy as np
import pytest

from analogfx import Chain
from tests.support.host import ending, finished, playing, wait_until
from tests.support.jack import jack_server
from tests.support.signals import noise

PORTAUDIO = ("--backend", "portaudio")
INPUTS = ["PortAudio:in_0", "PortAudio:in_1"]
OUTPUTS = ["PortAudio:out_0", "PortAudio:out_1"]


@pytest.mark.parametrize("callback", ["native", "python"])
@pytest.mark.parametrize(("text", "channels"), [("1", 1), ("1,2", 2)])
def test_a_loopback_equals_chain_process_with_no_added_delay(
    server, steady, text, channels, callback
):
    silence = np.zeros((1024, channels))  # outlasts the fade-in
    dry = np.concatenate([silence, noise(-15, (48_000, channels))])
    arguments = (steady, *PORTAUDIO, "--input-channels", text, "--callback", callback)
    with playing(*arguments, environment=server.environment):
        heard = server.loop_through(dry, INPUTS[:channels], OUTPUTS)
    expected = Chain.load(steady, 48_000, channels).process(dry)
    np.testing.assert_allclose(heard, np.broadcast_to(expected, heard.shape), rtol=0, atol=1e-7)


def test_a_mono_card_plays_and_refuses_a_second_input_channel(wire):
    dry = np.concatenate([np.zeros((1024, 1)), noise(-15, (4800, 1))]).astype(np.float32)
    with jack_server(channels=1) as server:
        with playing(wire, *PORTAUDIO, environment=server.environment):
            heard = server.loop_through(dry, INPUTS[:1], OUTPUTS[:1])
        arguments = (wire, *PORTAUDIO, "--input-channels", 2)
        result = finished("run", *arguments, environment=server.environment)
    np.testing.assert_array_equal(heard, dry)
    assert result.returncode == 2
    assert "no input channel 2: it has 1" in result.stderr


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_fades_the_output_out_and_exits_with_0(server, wire, wav, name):
    arguments = (wire, *PORTAUDIO, "--play", wav(np.full(100, 0.5)))
    with (
        playing(*arguments, environment=server.environment) as host,
        server.listening(OUTPUTS[0]) as blocks,
    ):
        wait_until(lambda: blocks and blocks[-1].min() == 0.5, "the full level")
        host.send_signal(signal.Signals[name])
        result = ending(host)
    assert (result.returncode, result.stderr) == (0, "")
    heard = np.concatenate(blocks)
    fade = np.trim_zeros(heard[np.flatnonzero(heard == 0.5)[-1] :])
    assert len(fade) == pytest.approx(960, abs=2)
    assert np.abs(np.diff(fade, append=0)).max() < 0.001


def test_the_latency_shown_includes_what_jack_gives_for_the_card(server, wire):
    ports = ["system:capture_1", "system:playback_1"]
    card_ms = sum(map(server.latency_frames, ports)) / 48
    with playing(wire, *PORTAUDIO, environment=server.environment) as host:
        shown_ms = float(re.search(r"latency ([\d.]+) ms", host.heading)[1])
    assert shown_ms == pytest.approx(card_ms, abs=0.1)
    assert shown_ms > 5


def test_a_rate_that_is_not_the_servers_is_refused_with_the_one_that_is(server):
    result = finished("run", "vocal", *PORTAUDIO, "--rate", 44_100, environment=server.environment)
    assert result.returncode == 2
    assert "cannot run at 44100 Hz" in result.stderr
    assert "48000" in result.stderr


def test_a_devices_monitor_ports_are_not_taken_for_its_input(server, name):
    with server.client(exact=name) as card:
        card.inports.register("playback_1")
        card.outports.register("monitor_1")
        card.activate()
        arguments = ("vocal", *PORTAUDIO, "--input", name, "--output", name, "--seconds", 0.1)
        result = finished("run", *arguments, environment=server.environment)
    assert result.returncode == 2
    assert "only the monitor of its output" in result.stderr
