"""The desk and the watcher, heard through the real engine."""

import itertools
import os

import numpy as np
import pytest
from analogfx._native import ffi, lib

from analogfx import Chain, Flatline, Gain, PresetError
from analogfx._chain import Processor
from analogfx._control import Desk, Watcher
from analogfx._host.engine import Engine, Wiring
from analogfx._ui import Status

RATE_HZ = 48_000
LEVEL = 0.1


class Rig:
    """Presets a.yaml and b.yaml of -6 and +6 dB, and a steady input."""

    def __init__(self, folder):
        self.a, self.b = folder / "a.yaml", folder / "b.yaml"
        self.a.write_text("name: Soft\nchain:\n- effect: gain\n  gain_db: -6\n")
        self.b.write_text("chain:\n- {effect: gain, id: up, gain_db: 6}\n")

    def start(self, *overrides):
        self.desk = Desk([self.a, self.b], overrides)
        self.watcher = Watcher(clock=itertools.count().__next__)
        self.plug_in()
        self.look()
        return self.desk

    def plug_in(self, rate_hz=RATE_HZ):
        self.engine = Engine(Processor(self.desk.effects, rate_hz, 1), Wiring((0,), 1))
        self.desk.attach(self.engine)

    def look(self, times=2):
        for _ in range(times):
            self.watcher.poll(self.desk)
        return self.desk.describe(Status(name=""))

    def edit(self, old, new):
        self.a.write_text(self.a.read_text().replace(old, new))
        return self.look()

    def play(self):
        self.desk.wait()
        dry = np.full(RATE_HZ // 2, LEVEL, np.float32)
        wet = np.empty_like(dry)
        buffers = (ffi.from_buffer("float[]", each) for each in (dry, wet))
        lib.afx_engine_process(self.engine.handle, *buffers, len(dry))
        self.engine.poll()
        return wet

    def gain_db(self):
        self.play()
        return round(20 * np.log10(self.play()[-1] / LEVEL), 2)


@pytest.fixture
def rig(tmp_path):
    return Rig(tmp_path)


def test_each_preset_keeps_its_unsaved_changes_while_another_plays(rig):
    desk = rig.start()
    desk.set("gain.gain_db", -12)
    assert (rig.gain_db(), rig.look().unsaved) == (-12, True)
    desk.step(1)
    assert (rig.gain_db(), rig.look().unsaved) == (6, False)
    desk.step(1)
    assert rig.gain_db() == -12
    desk.revert()
    assert (rig.gain_db(), rig.look().unsaved) == (-6, False)


def test_bypass_and_mute_survive_a_preset_change_and_a_new_engine(rig):
    desk = rig.start()
    desk.set_bypass(True)
    desk.set_mute(True)
    desk.choose("B")
    desk.attach(None)
    desk.set("up.gain_db", 3)
    rig.plug_in(44_100)
    assert not rig.play().any()
    desk.set_mute(False)
    assert rig.gain_db() == 0
    desk.set_bypass(False)
    assert rig.gain_db() == 3


@pytest.mark.parametrize("which", [2, -1, "vocal", "../a.yaml"])
def test_only_a_loaded_preset_can_be_chosen(rig, which):
    with pytest.raises(PresetError):
        rig.start().choose(which)
    assert rig.gain_db() == -6


def test_a_preset_that_comes_twice_in_a_set_list_has_one_set_of_changes(rig):
    desk = Desk([rig.a, rig.b, rig.a])
    desk.set("gain.gain_db", 1)
    desk.choose(2)
    assert desk.effects == (Gain(gain_db=1),)


def test_set_reaches_the_presets_that_have_its_control_and_must_reach_one(rig):
    desk = rig.start("up.gain_db=2 dB")
    assert rig.gain_db() == -6
    desk.step(-1)
    assert rig.gain_db() == 2
    for wrong in ("eq.low_boost=1", "up.gain_db=99", "up"):
        with pytest.raises(PresetError, match=f"--set {wrong}: "):
            rig.start(wrong)


def test_a_learned_controller_leaves_its_old_target_and_replaces_the_old_controller(rig):
    desk = rig.start()
    for number, target in [(1, "mute"), (2, "bypass"), (2, "mute")]:
        desk.learning = target
        desk.learn(number)
    assert (desk.midi_map, desk.learning, rig.look().unsaved) == ({2: "mute"}, None, True)


def test_an_edit_is_heard_whether_it_is_written_in_place_or_by_renaming(rig):
    rig.start()
    assert rig.edit("-6", "-7").message == "Reloaded a.yaml."
    assert rig.gain_db() == -7
    for gain_db in (-8, -9):
        (draft := rig.a.with_suffix(".tmp")).write_text(
            f"chain: [gate, {{effect: gain, gain_db: {gain_db}}}]"
        )
        draft.replace(rig.a)
        rig.look()
        assert rig.gain_db() == gain_db


@pytest.mark.linux
def test_an_edit_that_keeps_the_size_and_the_date_is_heard(rig):
    rig.start()
    before = rig.a.stat()
    while rig.a.stat().st_ctime_ns == before.st_ctime_ns:
        rig.a.write_text(rig.a.read_text().replace("-6", "-7"))
        os.utime(rig.a, ns=(before.st_atime_ns, before.st_mtime_ns))
    rig.look()
    assert rig.gain_db() == -7


def test_a_knob_edit_keeps_the_circuits_state(rig):
    rig.a.write_text("chain:\n- {effect: flatline, sustain: 7}\n")
    rig.start()
    chain = Chain([Flatline(sustain=7)], RATE_HZ, 1)
    dry = np.full(len(rig.play()), LEVEL)
    chain.process(dry)
    rig.edit("7", "3")
    chain.set("flatline.sustain", 3)
    np.testing.assert_array_equal(rig.play(), chain.process(dry))


def test_an_edit_of_the_oversampling_brings_a_new_chain(rig):
    rig.a.write_text("chain:\n- {effect: pultec, oversample: 4}\n")
    rig.start()
    assert rig.engine.chain.latency_frames > 0
    rig.edit("4", "1")
    rig.desk.wait()
    assert rig.engine.chain.latency_frames == 0


def test_a_broken_edit_shows_its_error_until_it_is_mended_and_the_old_sound_plays_on(rig):
    desk = rig.start()
    assert rig.edit("gain_db", "gian_db").error.startswith('a.yaml:4: gain has no control "gian')
    assert rig.gain_db() == -6
    desk.set("gain.gain_db", -3)
    assert rig.edit("gian_db", "gain_db").error == ""
    assert rig.gain_db() == -3


def test_a_file_that_is_missing_for_a_moment_is_no_error_but_a_deleted_one_is(rig):
    rig.start()
    rig.a.unlink()
    assert rig.look(4).error == ""
    assert "No such file" in rig.look(10).error
    rig.a.write_text("chain: []")
    assert (rig.look().error, rig.gain_db()) == ("", 0)


def test_set_and_tweaks_outlive_an_edit_unless_it_is_to_their_own_control(rig):
    desk = rig.start("gain.gain_db=-1")
    desk.set("gain.input_db", -10)
    rig.edit("chain:\n", "chain:\n- {effect: gain, id: first, gain_db: 2}\n")
    assert rig.gain_db() == 2 - 10 - 1
    rig.edit("-6", "-5")
    assert rig.gain_db() == 2 - 10 - 5


def test_an_edit_of_a_waiting_preset_is_heard_when_its_turn_comes(rig):
    desk = rig.start()
    desk.step(1)
    rig.edit("-6", "-7")
    assert rig.gain_db() == 6
    desk.choose("soft")
    assert rig.gain_db() == -7


def test_saving_does_not_come_back_as_an_edit(rig):
    desk = rig.start()
    desk.set("gain.gain_db", -1)
    desk.save()
    desk.set("gain.gain_db", -2)
    assert rig.look().message.startswith("Saved")
    assert rig.gain_db() == -2
