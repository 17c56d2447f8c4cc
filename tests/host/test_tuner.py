"""The tuner in a performance, and as a command."""

import re

import numpy as np
import pytest

from analogfx._control.keys.bindings import press
from analogfx._control.keys.keyboard import Keyboard
from analogfx._host.engine import Engine, Wiring
from analogfx._ui import Status
from tests.support.command import command
from tests.support.engine import RATE_HZ, Rig, drive, gain, steady
from tests.support.host import finished, started, wait_until
from tests.support.signals import tone
from tests.support.strings import string
from tests.support.terminal import Terminal, analogfx


@pytest.fixture
def rig(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rig = Rig("gain")
    yield rig
    rig.desk.attach(None)


@pytest.mark.parametrize("muted", [False, True])
def test_the_tuner_silences_the_output_and_then_gives_the_mute_back(rig, muted):
    rig.desk.set_mute(muted)
    press(rig.desk, *Keyboard().decode("e", 0))
    assert steady(rig.engine)[-1] == 0
    assert not rig.play(string(110, RATE_HZ)).any()
    wait_until(lambda: rig.desk.describe(Status(name="")).note, "a note")
    assert rig.desk.tuner.note.name == "A2"
    press(rig.desk, "E")  # with Caps Lock on
    assert (steady(rig.engine)[-1], rig.desk.tuner.note) == (0 if muted else 0.5, None)


def test_neither_unmuting_nor_a_new_engine_is_heard_while_tuning(rig):
    rig.desk.set_tuning(True)
    rig.desk.set_mute(False)
    assert steady(rig.engine)[-1] == 0
    engine = Engine(gain(), Wiring((0,), 2))
    rig.desk.attach(engine)
    assert steady(engine)[-1] == 0


def test_the_engine_gives_its_latest_input_with_silence_before_the_start():
    engine = Engine(gain(channels=2), Wiring((0, 1), 2))
    dry = np.random.default_rng(0).uniform(-1, 1, (3 * RATE_HZ, 2)).astype(np.float32)
    drive(engine, dry[:100])
    assert np.array_equal(engine.latest_input(0.01), np.pad(dry[:100], ((380, 0), (0, 0))))
    drive(engine, dry)
    assert np.array_equal(engine.latest_input(1), dry[-RATE_HZ:])


def test_a_file_is_tuned_with_no_sound_card_in_lines_of_nothing_but_notes(wav):
    result = finished(
        "tune", "--play", wav(tone(442, -20, 2, RATE_HZ)), "--seconds", 1.2, "--reference", 442
    )
    lines = result.stdout.splitlines()
    assert all(re.fullmatch(r"A4 [+-]\d+\.\d cents \d+\.\d\d Hz", line) for line in lines)
    assert (result.returncode, lines[-1]) == (0, "A4 +0.0 cents 442.00 Hz")


@pytest.mark.linux
@pytest.mark.parametrize("callback", ["native", pytest.param("python", marks=pytest.mark.slow)])
def test_portaudio_opens_no_output(card, callback):
    card.feed(tone(110, -20, 1, RATE_HZ))
    options = ["--input", card.name, "--callback", callback, "--seconds", 0.5]
    result = finished("tune", *options, environment=card.environment)
    assert (result.returncode, result.stderr) == (0, "")
    with pytest.raises(FileNotFoundError):
        card.heard()


@pytest.mark.linux
def test_on_jack_the_input_is_connected_and_the_output_is_not(server, name):
    with started("tune", "--name", name, environment=server.variables) as process:
        wait_until(lambda: server.connections(name).get("in_1"), "a cable")
        cables = server.connections(name)
        assert cables["out_1"] == cables["out_2"] == []
        assert process.poll() is None


@pytest.mark.parametrize("reference", ["0", "nan", "4400"])
def test_a_reference_that_is_no_a4_is_refused(reference):
    result = command("tune", "--reference", reference)
    assert result.exit_code == 2
    assert "from 380 to 500 Hz" in result.stderr


@pytest.mark.linux
def test_in_a_terminal_only_its_own_keys_act(wav):
    with Terminal() as terminal:
        terminal.run(analogfx("tune", "--play", wav(tone(110, -20, 2, RATE_HZ))))
        terminal.press("e", "?", "s")
        terminal.wait_for("IN TUNE")
        terminal.press("q")
        assert terminal.exit_status() == 0
