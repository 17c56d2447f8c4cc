"""`capture record` on a real JACK server, where `analogfx run` stands in for the pedal."""

import shlex
import signal
import threading
import time
from contextlib import contextmanager

import numpy as np
import pytest
import soundfile

from analogfx import Chain
from analogfx._capture.signal.score import make_signal
from analogfx._host.playback.phrase import guitar_phrase
from tests.support.alsa import file_card, without_sound
from tests.support.host import TIMEOUT_S, ending, finished, playing, started, wait_for_line
from tests.support.jack import jack_server, unique
from tests.support.terminal import Terminal, analogfx

RATE_HZ = 48_000


@pytest.fixture(autouse=True)
def no_sound_card(tmp_path_factory, monkeypatch):
    for name, value in without_sound(tmp_path_factory.mktemp("silent")).items():
        monkeypatch.setenv(name, value)


@pytest.fixture
def server():
    with jack_server() as server:
        yield server


def preset_of(folder, effect):
    (folder / "pedal.yaml").write_text(f"chain:\n  - {{effect: {effect}}}\n")
    return folder / "pedal.yaml"


@contextmanager
def plugged_in(server, preset):
    """Yields the JACK name of a running preset."""
    name = unique("pedal")
    with playing(preset, "--name", name, "--no-connect", environment=server.environment):
        yield name


@contextmanager
def recording(server, pedal, folder, *options):
    """The command, once it is past its warning."""
    options = options or ("--backend", "jack", "--name", unique("record"))
    arguments = ("-o", folder, "--input", pedal, "--output", pedal, *options)
    with started("capture", "record", *arguments, environment=server.environment) as process:
        wait_for_line(process, "Checking the level")
        yield process


def hurry(server, pedal):
    """Freewheel until the signal is nearly over. jackd can hang if a client leaves meanwhile."""
    audible = 0.01  # the first six seconds are under this, so a late start misses none
    to_come, nearly_over = np.sum(np.abs(make_signal(RATE_HZ)) > audible), threading.Event()

    def count(frames):
        nonlocal to_come
        to_come -= np.sum(np.abs(ear.get_array()) > audible)
        if to_come <= 0:
            nearly_over.set()
            time.sleep(frames / RATE_HZ / 2)  # so that the end cannot come first

    with server.client("clock") as clock:
        ear = clock.inports.register("in")
        clock.set_process_callback(count)
        clock.activate()
        clock.connect(server.connections(pedal)["in_1"][0], ear)
        clock.set_freewheel(True)
        heard_it = nearly_over.wait(TIMEOUT_S)
        clock.set_freewheel(False)
    assert heard_it, "The signal was never played."


def record(server, preset, folder, *options):
    with plugged_in(server, preset) as pedal, recording(server, pedal, folder, *options) as process:
        hurry(server, pedal)
        return ending(process)


def test_a_pedal_is_recorded_fitted_and_played_to_within_one_percent(server, tmp_path):
    pedal, folder = preset_of(tmp_path, "flatline"), tmp_path / "my pedal"
    recorded = record(server, pedal, folder)
    assert recorded.returncode == 0, recorded.stderr
    next_step = shlex.split(recorded.stdout.splitlines()[-1])
    fitted = finished(*next_step[1:])
    assert fitted.returncode == 0, fitted.stderr

    guitar = np.pad(2 * guitar_phrase(RATE_HZ), (RATE_HZ, 0))[:, None]
    with plugged_in(server, next_step[-1]) as clone:
        heard = server.loop_through(guitar, [f"{clone}:in_1"], [f"{clone}:out_1"])
    original, capture = (Chain.load(preset, RATE_HZ, 1) for preset in (pedal, next_step[-1]))
    # To the fit, the pedal's own latency is part of the recording's delay, which it leaves out.
    expected = np.roll(original.process(guitar), capture.latency_frames - original.latency_frames)
    assert np.sum((heard - expected) ** 2) / np.sum(expected**2) < 0.01


@pytest.mark.parametrize(
    "options",
    [(), ("--backend", "jack", "--callback", "python"), ("--backend", "portaudio")],
    ids=["jack", "python callback", "portaudio"],
)
def test_the_wet_file_is_the_units_answer_to_the_dry_one(server, tmp_path, options):
    result = record(server, preset_of(tmp_path, "gain, gain_db: -6"), tmp_path / "take", *options)
    assert result.returncode == 0, result.stderr
    assert "headphones" in result.stderr
    assert "peaks at -6.1 dBFS" in result.stdout
    assert "5.3 ms late" in result.stdout  # a loop in JACK takes one block
    dry, wet = (soundfile.read(tmp_path / "take" / name)[0] for name in ("dry.wav", "wet.wav"))
    np.testing.assert_array_equal(dry, np.pad(make_signal(RATE_HZ), (0, RATE_HZ)))
    np.testing.assert_allclose(wet[256:], dry[:-256] * 10 ** (-6 / 20), rtol=0, atol=1e-6)


def test_a_return_that_clips_stops_at_the_level_check(server, tmp_path):
    with (
        plugged_in(server, preset_of(tmp_path, "gain, gain_db: 1")) as pedal,
        recording(server, pedal, tmp_path / "a" / "take") as process,
    ):
        result = ending(process)
    assert result.returncode == 1
    assert "clips in the level check. Turn down" in result.stderr
    assert not (tmp_path / "a").exists()


def test_nothing_loud_and_none_of_the_input_is_played_to_a_loop_that_is_open(tmp_path):
    with file_card() as card:
        card.feed(np.full((20 * RATE_HZ, 1), 0.5))
        arguments = ("-o", tmp_path / "take", "--input", card.name, "--output", card.name)
        result = finished("capture", "record", *arguments, environment=card.environment)
        loudest = np.abs(card.heard()).max()
    assert result.returncode == 1
    assert "did not come back" in result.stderr
    assert 20 * np.log10(loudest) == pytest.approx(-26, abs=0.2)


def test_a_silent_input_is_called_silent(tmp_path):
    result = finished("capture", "record", "-o", tmp_path / "take", "--backend", "null")
    assert result.returncode == 1
    assert "the input is silent" in result.stderr
    assert not (tmp_path / "take").exists()


def press_ctrl_c_while_it_records(server, process):
    wait_for_line(process, "Recording.")
    process.send_signal(signal.SIGINT)


@pytest.mark.parametrize(
    ("event", "status", "words"),
    [
        (press_ctrl_c_while_it_records, 130, "Stopped."),
        (lambda server, process: process.terminate(), 143, ""),
        (lambda server, process: server.kill(), 1, "no longer responds"),
    ],
    ids=["Ctrl-C", "kill", "the server dies"],
)
def test_a_take_that_is_cut_short_leaves_nothing(server, tmp_path, event, status, words):
    with (
        plugged_in(server, preset_of(tmp_path, "gain")) as pedal,
        recording(server, pedal, tmp_path / "take") as process,
    ):
        event(server, process)
        result = ending(process)
    assert result.returncode == status
    assert words in result.stderr
    assert not (tmp_path / "take").exists()


def test_a_take_that_clips_after_the_level_check_is_kept_but_fails(server, tmp_path):
    with (
        plugged_in(server, preset_of(tmp_path, "gain, gain_db: -3")) as pedal,
        recording(server, pedal, tmp_path / "take") as process,
    ):
        wait_for_line(process, "Recording.")
        (ours,) = server.connections(pedal)["out_1"]
        server.run("jack_connect", f"{pedal}:out_2", ours)  # 6 dB more
        hurry(server, pedal)
        result = ending(process)
    assert result.returncode == 1
    assert "The return clipped in" in result.stderr
    assert sorted(path.name for path in (tmp_path / "take").iterdir()) == ["dry.wav", "wet.wav"]


def test_in_a_terminal_it_waits_for_enter_after_the_warning(tmp_path):
    with Terminal() as terminal:
        command = analogfx("capture", "record", "-o", tmp_path / "take", "--backend", "null")
        terminal.run(command)
        assert "Take off your headphones" in terminal.wait_for("Press Enter")
        terminal.press("C-c")
        assert terminal.exit_status() == 130
        assert "Checking" not in terminal.screen()
        assert not (tmp_path / "take").exists()
        terminal.type("clear")
        terminal.run(command)
        terminal.wait_for(lambda screen: screen.rstrip().endswith("Ctrl-C to stop."))
        terminal.press("Enter")
        terminal.wait_for("Checking the level")


@pytest.mark.parametrize(
    ("mine", "arguments", "words"),
    [
        ("dry.wav", ["."], "never overwritten"),
        ("wet.wav", ["."], "never overwritten"),
        ("take", ["take"], "not a folder"),
        ("take", ["take/deeper"], "take is not a folder"),
        ("notes", ["take", "--input-channels", "1,2"], "mono"),
    ],
)
def test_bad_arguments_are_refused_before_any_sound(tmp_path, mine, arguments, words):
    (tmp_path / mine).write_text("mine")
    result = finished("capture", "record", "-o", tmp_path / arguments[0], *arguments[1:])
    assert (result.returncode, result.stdout) == (2, "")
    assert words in result.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {mine: "mine"}
