"""What MIDI messages do to a desk. The clock is the test's own."""

import pytest

from analogfx._control import Desk
from analogfx._control.midi.bindings import Midi
from tests.support.remote import control_change, program_change, said, set_list

GAIN, HIGHPASS, LOW_FREQ, BYPASS, MUTE, GAIN_BYPASS = 7, 8, 9, 80, 81, 82
IS_ON = {
    BYPASS: lambda desk: desk.bypassed,
    MUTE: lambda desk: desk.muted,
    GAIN_BYPASS: lambda desk: desk.effects[0].bypass,
}


class Rig:
    def __init__(self, folder):
        self.desk = Desk(set_list(folder))
        self._now_s, self._messages = 0.0, []
        self._midi = Midi(lambda: self._messages, lambda: self._now_s)

    def send(self, *messages, after_s=1.0):
        self._now_s += after_s
        self._messages = messages
        self._midi.poll(self.desk)
        return self.desk

    def move(self, controller, *values, after_s=1.0):
        for value in values:
            self.send(control_change(controller, value), after_s=after_s)
        return self.desk


@pytest.fixture
def rig(tmp_path):
    return Rig(tmp_path)


@pytest.mark.parametrize(("value", "gain_db"), [(0, -60), (32, -30), (64, 0), (127, 60)])
@pytest.mark.parametrize("channel", [0, 15])
def test_a_controller_spans_a_knob_with_64_in_the_middle(rig, value, gain_db, channel):
    rig.move(GAIN, 100)
    assert rig.send(control_change(GAIN, value, channel)).effects[0].gain_db == gain_db


def test_a_logarithmic_knob_has_its_geometric_mean_in_the_middle(rig):
    heard = [rig.move(HIGHPASS, value).effects[1].freq_hz for value in (0, 64, 127)]
    assert heard == pytest.approx([10, (10 * 2000) ** 0.5, 2000], rel=1e-3)


def test_a_sweep_visits_each_position_of_a_switch_once_each_way(rig):
    sweep = [*range(128), *range(127, -1, -1)]
    heard = [rig.move(LOW_FREQ, value).effects[2].low_freq_hz for value in sweep]
    changes = [now for before, now in zip([0, *heard], heard, strict=False) if now != before]
    assert changes == [20, 30, 60, 100, 60, 30, 20]


def test_no_switch_chatters_wherever_a_noisy_controller_rests(rig):
    for centre in range(4, 124):
        noise = [centre + off for off in (0, -4, 4, -1, 1, 4, -4, 3, -3)]
        rotary = [rig.move(LOW_FREQ, value).effects[2].low_freq_hz for value in noise * 2]
        on_off = [rig.move(MUTE, value).muted for value in noise * 2]
        assert len(set(rotary[len(noise) :])) == len(set(on_off[len(noise) :])) == 1, centre


@pytest.mark.parametrize("controller", IS_ON)
@pytest.mark.parametrize("down", [127, 64])
def test_each_press_of_a_momentary_footswitch_toggles_once(rig, controller, down):
    for expected in (True, False, True):
        assert IS_ON[controller](rig.move(controller, down, after_s=0.2)) is expected
        assert IS_ON[controller](rig.move(controller, 0, after_s=0.3)) is expected


@pytest.mark.parametrize("controller", IS_ON)
def test_each_press_of_a_latching_footswitch_toggles_once(rig, controller):
    heard = [IS_ON[controller](rig.move(controller, value)) for value in (127, 0, 127, 0)]
    assert heard == [True, False, True, False]


def test_a_latching_footswitch_still_needs_one_press_after_a_key_has_toggled(rig):
    rig.move(MUTE, 127).set_mute(False)
    assert rig.move(MUTE, 0).muted


def test_contact_bounce_and_repeats_toggle_nothing(rig):
    assert rig.move(MUTE, 127, 0, 127, 0, 127, after_s=0.002).muted
    assert rig.move(MUTE, 127, 126, 127).muted
    assert not rig.move(MUTE, 0).muted
    assert not rig.move(MUTE, 127, 0, after_s=0.002).muted


def test_a_controller_that_announces_off_mutes_nothing(rig):
    assert not rig.move(MUTE, 0).muted


def test_a_pedal_on_a_toggle_follows_its_position_however_fast(rig):
    for _ in range(2):
        assert rig.move(MUTE, *range(0, 128, 9), after_s=0.001).muted
        assert not rig.move(MUTE, *range(127, 0, -9), after_s=0.001).muted


def test_a_release_after_a_change_of_preset_is_still_a_release(rig):
    rig.send(control_change(MUTE, 127), program_change(1))
    assert rig.move(MUTE, 0, after_s=0.1).muted


def test_a_program_change_picks_a_preset_and_its_map_applies_to_what_follows(rig):
    desk = rig.send(program_change(1), control_change(1, 32), control_change(GAIN, 127))
    assert (desk.index, desk.effects[0].gain_db) == (1, -30)


def test_a_program_with_no_preset_is_reported_and_the_last_good_one_stands(rig):
    desk = rig.send(program_change(0), program_change(1), program_change(2))
    assert desk.index == 1
    assert "program 2 has no preset" in said(desk)


def test_learning_binds_the_controller_that_moves_and_no_other(rig):
    rig.move(20, 50).learning = "eq.low_boost"
    rig.move(20, 52, 48)
    rig.send(control_change(0, 1), control_change(32, 1), control_change(123, 0))
    desk = rig.move(21, 10, 127)
    assert [n for n, target in desk.midi_map.items() if target == "eq.low_boost"] == [21]
    assert desk.effects[2].low_boost == 10


def test_the_press_that_is_learned_toggles_nothing_and_the_next_does(rig):
    rig.desk.learning = "mute"
    assert not rig.move(20, 127, 0, after_s=0.1).muted
    assert rig.move(20, 127).muted


def test_other_and_malformed_messages_change_nothing(rig):
    before = rig.desk.effects
    junk = [
        "",
        "b0",
        "b007",
        "b007ff",
        "b0077f00",
        "c0",
        "c081",
        "90077f",
        "f8",
        "f0077ff7",
        "077f",
    ]
    desk = rig.send(*map(bytes.fromhex, junk))
    assert (desk.effects, desk.index, said(desk)) == (before, 0, "")
