"""The whole command as a JACK client, on real jackd and PipeWire servers."""

import json
import re

import numpy as np
import pytest

from analogfx import Chain
from tests.support.host import (
    GilHolder,
    finished,
    playing,
    wait_for_line,
    wait_until,
    with_prelude,
)
from tests.support.jack import jack_server
from tests.support.signals import noise

CALLBACKS = pytest.mark.parametrize("callback", ["native", "python"])


def ports(name):
    return [f"{name}:in_1", f"{name}:in_2"], [f"{name}:out_1", f"{name}:out_2"]


def assert_loopback_equals_chain_process(server, preset, ends, frames=48_000, **options):
    silence = np.zeros((1024, 2))  # outlasts the fade-in
    dry = np.concatenate([silence, noise(-15, (frames, 2))])
    heard = server.loop_through(dry, *ends, **options)
    np.testing.assert_allclose(heard, Chain.load(preset, 48_000, 2).process(dry), rtol=0, atol=1e-7)


@CALLBACKS
def test_a_loopback_equals_chain_process_with_no_added_delay(any_server, steady, name, callback):
    arguments = (steady, "--name", name, "--input-channels", "1,2", "--callback", callback)
    with playing(*arguments, environment=any_server.environment):
        assert_loopback_equals_chain_process(any_server, steady, ports(name))


@pytest.mark.parametrize("backend", ["jack", "portaudio"])
def test_with_the_gil_held_for_over_a_second_every_sample_comes_through(
    server, steady, name, tmp_path, backend
):
    gil = GilHolder(tmp_path)
    arguments = (steady, "--backend", backend, "--name", name, "--input-channels", "1,2")
    ends = ports(name)
    if backend == "portaudio":
        ends = [[f"PortAudio:{way}_{n}" for n in (0, 1)] for way in ("in", "out")]
    with (
        playing(*arguments, environment=server.environment | gil.environment) as host,
        gil.holding(host),
    ):
        assert_loopback_equals_chain_process(server, steady, ends, 60_000, freewheel=False)


@CALLBACKS
def test_the_samples_are_right_at_a_new_block_size(any_server, wire, name, callback):
    dry = np.concatenate([np.zeros((1024, 1)), noise(-15, (9600, 1))]).astype(np.float32)
    arguments = (wire, "--name", name, "--callback", callback)
    with playing(*arguments, environment=any_server.environment) as host:
        any_server.set_block(8192)
        wait_for_line(host, "block 8192,")
        heard = any_server.loop_through(dry, [f"{name}:in_1"], [f"{name}:out_2"])
    np.testing.assert_array_equal(heard, dry)


@CALLBACKS
def test_no_sample_is_lost_or_repeated_at_a_change_of_block_size(server, wire, wav, name, callback):
    count = np.arange(1, 2**16 + 1)
    arguments = (wire, "--name", name, "--callback", callback, "--play", wav(count / 2**17))
    with (
        playing(*arguments, environment=server.environment),
        server.listening(f"{name}:out_1") as blocks,
    ):
        for frames in (256, 1024, 64):
            server.set_block(frames)
            wait_until(lambda n=frames: [len(b) for b in blocks[-9:]] == 9 * [n], "the new size")
    steps = np.diff(np.trim_zeros(np.concatenate(blocks))[1024:] * 2**17) % 2**16
    assert set(steps) == {1}


@pytest.mark.parametrize(
    ("options", "captures"),
    [([], [1, 2]), (["--input-channels", "2"], [1, 2]), (["--input-channels", "4,1"], [4, 1])],
)
def test_auto_picks_a_running_server_and_connects_to_its_card(wire, name, options, captures):
    with (
        jack_server(channels=4) as server,
        playing(wire, "--name", name, *options, environment=server.environment),
    ):
        assert server.connections(name) == {
            "in_1": [f"system:capture_{captures[0]}"],
            "in_2": [f"system:capture_{captures[1]}"],
            "out_1": ["system:playback_1"],
            "out_2": ["system:playback_2"],
            "midi_in": [],
        }


def test_no_connect_leaves_every_port_of_analogfx_free(any_server, wire):
    with playing(wire, "--no-connect", environment=any_server.environment):
        found = any_server.connections("analogfx")
    assert found == {port: [] for port in ("in_1", "in_2", "out_1", "out_2", "midi_in")}


@pytest.mark.parametrize(
    "theirs", ["node.nick = Mine", " { node.nick=Mine }", '{"node.nick":"Mine"}']
)
def test_the_users_own_pipewire_properties_are_kept(pipewire, wire, theirs):
    with (
        playing(wire, environment=pipewire.environment | {"PIPEWIRE_PROPS": theirs}),
    ):
        properties = json.loads(pipewire.run("pw-dump", "analogfx"))[-1]["info"]["props"]
    assert (properties["node.nick"], properties["jack.locked-process"]) == ("Mine", False)


@CALLBACKS
def test_a_program_change_reaches_midi_in_among_clock_ticks_and_sysex(server, wire, name, callback):
    events = [b"\xf8", b"\xf0\x01\x02\x03\x04\xf7", b"\xc0\x01"]
    arguments = (wire, "vocal", "--name", name, "--callback", callback)
    with playing(*arguments, environment=server.environment) as host, server.client() as pedal:
        port = pedal.midi_outports.register("out")

        @pedal.set_process_callback
        def send(_):
            port.clear_buffer()
            for event in events:
                port.write_midi_event(0, event)

        pedal.activate()
        port.connect(f"{name}:midi_in")
        assert wait_for_line(host, "(JACK)").startswith("Vocal")


def test_jack_is_told_the_chains_latency_again_when_it_changes(server, wire, name):
    card_in, card_out = map(server.latency_frames, ["system:capture_1", "system:playback_1"])

    def added_frames():
        return (
            server.latency_frames(f"{name}:out_1", "capture") - card_in,
            server.latency_frames(f"{name}:in_1", "playback") - card_out,
        )

    with playing(wire, "--name", name, environment=server.environment) as host:
        shown_ms = float(re.search(r"latency ([\d.]+) ms", host.heading)[1])
        assert shown_ms == pytest.approx((card_in + card_out) / 48, abs=0.1)
        assert added_frames() == (0, 0)
        wire.write_text("chain:\n  - {effect: fairchild, oversample: 4}\n")
        frames = Chain.load(wire, 48_000, 1).latency_frames
        assert frames > 0
        wait_until(lambda: added_frames() == (frames, frames), "the new latency")


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (["--rate", 44_100], "the server runs at 48000"),
        (["--input-channels", 3], "no input channel 3: it has 2"),
        (["--name", "system"], "Give another --name"),
        (["--backend", "jack", "--output", "usb"], "These are present: system"),
    ],
)
def test_what_the_server_cannot_give_is_refused(server, wire, options, complaint):
    result = finished("run", wire, *options, environment=server.environment)
    assert result.returncode == 2
    assert complaint in result.stderr


@pytest.mark.parametrize("options", [["--backend", "jack"], ["--no-connect"]])
def test_with_no_server_none_is_started(wire, card, tmp_path, monkeypatch, options):
    # libjack starts a server by running the line in this file.
    (tmp_path / ".jackdrc").write_text(f"/usr/bin/touch {tmp_path}/started\n")
    monkeypatch.delenv("JACK_NO_START_SERVER")
    environment = card.environment | {"HOME": str(tmp_path)}
    del environment["JACK_NO_START_SERVER"]
    result = finished("run", wire, *options, environment=environment)
    assert result.returncode == 1
    assert result.stderr.count("\n") == 1
    assert "No JACK server is running" in result.stderr
    assert not (tmp_path / "started").exists()


@pytest.mark.parametrize(
    ("backend", "prelude", "ends"),
    [
        ("jack", "import jack; del jack._libname", ("analogfx:in_1", "analogfx:out_1")),
        (
            "portaudio",
            "import sounddevice as s; s._StreamBase = None; s.RawStream.__init__ = "
            "lambda *a, **k: s.RawStream.__mro__[-2].__init__(*a, 'duplex', **k, "
            "wrap_callback='buffer')",
            ("PortAudio:in_0", "PortAudio:out_0"),
        ),
    ],
    ids=["jack", "portaudio"],
)
def test_python_stands_in_when_a_librarys_private_name_has_gone(
    server, wire, tmp_path, backend, prelude, ends
):
    dry = np.concatenate([np.zeros((1024, 1)), noise(-15, (4800, 1))]).astype(np.float32)
    environment = server.environment | with_prelude(tmp_path, prelude)
    with playing(wire, "--backend", backend, environment=environment) as host:
        wait_for_line(host, "Using the Python callback")
        np.testing.assert_array_equal(server.loop_through(dry, ends[:1], ends[1:]), dry)
