"""A netlist that is edited while it plays, and what the commands say of one."""

import itertools
import os
import threading
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
import soundfile

from analogfx import Circuit
from analogfx._control import Watcher, watch
from analogfx._ui import Status
from tests.support.command import command
from tests.support.engine import RATE_HZ, Rig, click_db
from tests.support.host import TIMEOUT_S, wait_until
from tests.support.signals import rms_db, tone
from tests.support.terminal import Terminal, analogfx

ITEM = "{effect: circuit, netlist: my.cir}"
BOOSTER = "Clean booster\n.param boost=0.5\nE1 x 0 in 0 {2*boost}\n.include pad.lib\n"
PAD = "R1 x out 1k\nR2 out 0 1k\n"
# No voltage satisfies it once the input is over 0.1 V.
UNSOLVABLE = "Flip-flop\nR1 in out 1k\nB1 out 0 I=v(out)>0.1 ? 1 : 0\n"
DRY = tone(200, -12, 0.3, RATE_HZ)


def edit(name, old, new):
    Path(name).write_text(Path(name).read_text().replace(old, new))


class Player(Rig):
    def __init__(self, *others):
        Path("my.cir").write_text(BOOSTER)
        Path("pad.lib").write_text(PAD)
        super().__init__(ITEM, *others)
        self.watcher = Watcher(clock=itertools.count().__next__)

    def look_until(self, is_so):
        def look():
            self.watcher.poll(self.desk)
            return is_so(self.desk.describe(Status(name="")))

        wait_until(look, "the reload")
        return self.desk.describe(Status(name=""))

    def follow(self, name, old, new):
        before = self.desk.effects
        edit(name, old, new)
        return self.look_until(lambda status: status.effects != before)

    def gain_db(self):
        self.desk.wait()
        return pytest.approx(rms_db(self.play(DRY)[-4800:, 0]) - rms_db(DRY), abs=0.05)


def test_saving_an_include_crossfades_and_keeps_a_moved_knob():
    player = Player()
    player.desk.set("circuit.boost", 1)
    wet = player.perform(DRY, {9660: lambda: player.follow("pad.lib", "x out 1k", "x out 3k")})
    assert click_db(wet, 9000) < -80
    assert player.gain_db() == -6.02


def test_a_knob_that_an_edit_takes_away_is_forgotten_and_a_new_one_appears():
    player = Player()
    player.desk.set("circuit.boost", 1)
    player.follow("my.cir", "boost", "level")
    assert player.gain_db() == -6.02
    player.desk.set("circuit.level", 0.25)
    assert player.gain_db() == -12.04


@pytest.mark.parametrize(
    ("new", "error"),
    [("Y2 out 0 1k", "pad.lib:2: "), ("R2 a b 1k", 'pad.lib:2: Node "a" of R2 is floating')],
)
def test_a_broken_edit_shows_its_line_while_the_old_sound_plays(new, error):
    player = Player()
    edit("pad.lib", "R2 out 0 1k", new)
    assert player.look_until(lambda status: status.error).error.startswith(f"0.yaml:1: {error}")
    assert player.gain_db() == -6.02
    assert not player.follow("pad.lib", new, "").error
    assert player.gain_db() == 0


def test_a_missing_include_is_noticed_when_it_arrives():
    player = Player()
    edit("my.cir", "pad.lib", "new.lib")
    player.look_until(lambda status: "new.lib" in status.error)
    Path("new.lib").write_text("R1 x out 1")
    player.look_until(lambda status: not status.error)
    assert player.gain_db() == 0


def test_an_edit_s_warning_is_shown():
    status = Player().follow("pad.lib", "out 0", "out o")
    assert status.message.startswith('Warning: pad.lib:2: Only R2 is on node "o"')


@pytest.mark.parametrize(("owner", "step"), [(watch, "read_again"), (Circuit, "_engine_data")])
def test_a_slow_netlist_does_not_hold_up_a_change_of_preset(owner, step):
    player = Player("{effect: gain, gain_db: 3}")
    began, released, real = threading.Event(), threading.Event(), getattr(owner, step)

    def slow(*arguments):
        began.set()
        assert released.wait(TIMEOUT_S)
        return real(*arguments)

    with patch.object(owner, step, slow):
        edit("pad.lib", "x out 1k", "x out 5k")
        player.look_until(lambda _: began.is_set())
        player.desk.step(1)
        wait_until(lambda: player.engine.chain.effects[0].id == "gain", "the next preset")
        released.set()
    assert player.gain_db() == 3


@pytest.fixture
def playing():
    """Writes a preset for a netlist, and gives the arguments of each command that loads it."""

    def write(netlist):
        Path("my.cir").write_text(netlist)
        Path("my.yaml").write_text(f"chain: [{ITEM}]\n")
        soundfile.write("dry.wav", DRY[:2400], RATE_HZ)
        return {
            "check": ["check", "my.yaml"],
            "render": ["render", "my.yaml", "dry.wav", "-o", "wet.wav"],
            "run": ["run", "my.yaml", "--backend", "null", "--play", "dry.wav"],
        }

    return write


@pytest.mark.parametrize("name", ["check", "render", "run"])
@pytest.mark.parametrize(
    ("part", "status", "said"),
    [
        ("R2 a b 1k", 2, 'my.cir:3: Node "a" of R2 is floating'),
        ("D1 out 0 d\n.model d D(Odd=3)", 0, "Warning: my.cir:4: ignoring odd"),
    ],
)
def test_faults_and_warnings_are_told_when_the_preset_is_loaded(playing, name, part, status, said):
    arguments = playing(f"Title\nR1 in out 1k\n{part}")[name]
    result = command(*arguments, *(["--seconds", 0.05] if name == "run" else []))
    assert result.exit_code == status
    assert said in result.stderr.replace(f"{Path.cwd()}{os.sep}", "")


@pytest.mark.parametrize(("netlist", "is_counted"), [(UNSOLVABLE, True), ("\nR1 in out 1", False)])
def test_render_counts_the_samples_that_did_not_converge(playing, netlist, is_counted):
    result = command(*playing(netlist)["render"])
    assert ("samples that did not converge: circuit " in result.output) == is_counted
    assert np.isfinite(soundfile.read("wet.wav")[0]).all()


@pytest.mark.linux
def test_in_a_terminal_it_has_a_faceplate_and_follows_its_file(playing):
    Path("pad.lib").write_text(PAD)
    with Terminal(100, 24) as terminal:
        terminal.run(analogfx(*playing(BOOSTER)["run"]))
        assert "unconverged" not in terminal.wait_for("Clean booster")
        terminal.press("+")
        terminal.wait_for("circuit.boost  0.55")
        edit("pad.lib", "R2", "Y2")
        terminal.wait_for("pad.lib:2: ")
        Path("my.cir").write_text(UNSOLVABLE)
        terminal.wait_for(lambda screen: "Flip-flop" in screen and "unconverged" in screen)
