"""A running PipeWire, as someone meets it who has never heard of `pw-jack`."""

import json
import re

import pytest

from tests.support.alsa import BASE, file_card
from tests.support.desktop import private_desktop
from tests.support.host import ending, finished, playing, wait_for_line, wait_until

PHONES = (
    '{ factory.name = support.null-audio-sink  node.name = phones  node.description = "USB: Phones"'
    "  media.class = Audio/Sink  audio.position = [ FL FR ]  object.linger = true }"
)


@pytest.fixture(scope="module")
def desktop():
    with private_desktop() as desktop:
        yield desktop


@pytest.fixture(params=["jack-library", "alsa-plug-in"])
def route(request, desktop):
    """The variables of a machine that has only that way in."""
    plain = request.param == "jack-library"
    return desktop.environment if plain else desktop.without_jack_library()


def await_ends(desktop, name, source, sink):
    wanted = {(source, name), (name, sink)} - {(name, None)}
    wait_until(lambda: {ends for ends in desktop.links() if name in ends} == wanted, wanted)


def test_devices_lists_the_cards_as_the_desktop_names_them(desktop):
    rows = finished("devices", environment=desktop.environment).stdout.splitlines()[1:-2]
    assert sorted(" ".join(row.split()) for row in rows) == [
        "0 2 48000 Laptop Speakers (PipeWire) <- default output",
        "2 0 48000 USB Microphone (PipeWire) <- default input",
        "2 0 48000 Webcam Microphone (PipeWire)",
    ]


def test_one_socket_of_a_named_card_reaches_the_speakers_whole(desktop, route, wire, name):
    options = (
        "--input",
        "Webcam Microphone (PipeWire)",
        "--input-channels",
        2,
        "--output",
        "laptop",
    )
    with (
        playing(wire, "--name", name, "--block", 2048, *options, environment=route) as host,
        desktop.talking("webcam", peaks=(0.4, 0.1)),
        desktop.call("speakers.monitor") as room,
    ):
        await_ends(desktop, name, "webcam", "speakers")
        room.await_peak(0.1)
        host.terminate()
        assert "has gone" not in ending(host).stdout
    assert "block 2048," in host.heading


def test_it_follows_the_users_default_but_never_falls_onto_the_speakers(desktop, route, wire, name):
    with playing(wire, "--name", name, environment=route) as host:
        await_ends(desktop, name, "usbmic", "speakers")
        desktop.run("pw-cli", "create-node", "adapter", PHONES)
        wait_until(lambda: "phones.monitor" in desktop.sources(), "the headphones")
        desktop.choose_default("sink", "phones")
        await_ends(desktop, name, "usbmic", "phones")

        desktop.run("pw-cli", "destroy", "phones")
        wait_until(lambda: desktop.default("sink") == "speakers", "the desktop to fall back")
        wait_for_line(host, "USB: Phones has gone")
        # Once it has followed this, it has also seen the fall.
        desktop.choose_default("source", "webcam")
        await_ends(desktop, name, "webcam", None)

        desktop.choose_default("source", "usbmic")
        desktop.choose_default("sink", "speakers")
        await_ends(desktop, name, "usbmic", "speakers")


def test_a_colon_in_a_cards_name_does_not_make_its_monitor_an_input(desktop, wire):
    desktop.run("pw-cli", "create-node", "adapter", PHONES.replace("= phones", "= cans"))
    wait_until(lambda: "cans:monitor_FR" in desktop.ports(), "the headphones")
    result = finished(
        "run", wire, "--input", "cans", "--seconds", 0.1, environment=desktop.environment
    )
    desktop.run("pw-cli", "destroy", "cans")
    assert result.returncode == 2
    assert "Monitor of USB: Phones" in result.stderr


def test_a_rate_that_is_not_the_servers_goes_through_the_plug_in(desktop, wire):
    alsa = {k: v for k, v in desktop.without_jack_library().items() if k.startswith("ALSA")}
    with playing(wire, "--rate", 44_100, environment=desktop.environment | alsa) as host:
        assert "through ALSA), 44.1 kHz" in host.heading


def test_with_no_way_in_it_names_the_package(desktop, wire):
    result = finished("run", wire, environment=desktop.without_jack_library(alsa_plugin=False))
    assert result.returncode == 1
    assert "apt install pipewire-jack" in result.stderr


def test_a_name_that_nothing_has_is_answered_with_the_desktops_names(desktop, route, wire):
    result = finished("run", wire, "--input", "theremin", environment=route)
    assert result.returncode == 2
    assert "Webcam Microphone" in result.stderr


def test_portaudios_own_names_work_beside_pipewire(desktop, wire):
    with file_card() as card:
        card.discard_output()
        alsa = {"ALSA_CONFIG_PATH": card.environment["ALSA_CONFIG_PATH"]}
        options = ("--input", card.name, "--output", card.name, "--seconds", 0.1)
        result = finished("run", wire, *options, environment=desktop.environment | alsa)
    assert result.returncode == 0
    assert f"{card.name} (ALSA)" in result.stdout


def test_a_running_jackd_goes_before_pipewire(desktop, server, wire, name):
    jackd = {"JACK_DEFAULT_SERVER": server.name}
    with playing(wire, "--name", name, environment=desktop.environment | jackd):
        assert server.connections(name)["out_1"] == ["system:playback_1"]


@pytest.mark.parametrize(("options", "frames"), [([], 256), (["--block", 2048], 2048)])
def test_the_block_is_asked_of_the_server_and_counted_as_latency(pipewire, wire, options, frames):
    with playing(wire, *options, environment=pipewire.unprepared) as host:
        wait_for_line(host, "dropouts")
        asked = json.loads(pipewire.run("pw-dump", "analogfx"))[-1]["info"]["props"]["node.latency"]
    assert asked == f"{frames}/48000"
    assert f"block {frames}," in host.heading
    latency_ms = float(re.search(r"latency ([\d.]+) ms", host.heading)[1])
    assert latency_ms == pytest.approx(frames / 48, abs=0.05)  # there is only an output


def test_a_pipewire_with_no_card_gives_way_to_portaudio(pipewire, wire, tmp_path):
    pipewire.unplug_card()
    configuration = tmp_path / "default.conf"
    configuration.write_text(BASE + "pcm.default { type null }\n")
    environment = pipewire.unprepared | {"ALSA_CONFIG_PATH": str(configuration)}
    assert "(ALSA)" in finished("run", wire, "--seconds", 0.1, environment=environment).stdout


def test_it_outlives_the_server_and_then_ends_cleanly(pipewire, wire, name):
    with playing(wire, "--name", name, environment=pipewire.unprepared) as host:
        pipewire.kill()
        wait_for_line(host, "The audio stopped")
        pipewire.start(44_100)
        assert "44.1 kHz" in wait_for_line(host, "The audio is back")
        wait_until(
            lambda: pipewire.connections(name).get("out_1") == ["card:playback_FL"], "a cable"
        )
        pipewire.kill()
        host.terminate()
        result = ending(host)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.slow
def test_through_the_plug_in_it_outlives_the_desktop(wire, name):
    with (
        private_desktop() as desktop,
        playing(wire, "--name", name, environment=desktop.without_jack_library()) as host,
    ):
        await_ends(desktop, name, "usbmic", "speakers")
        desktop.restart()
        wait_for_line(host, "The audio is back")
        await_ends(desktop, name, "usbmic", "speakers")
