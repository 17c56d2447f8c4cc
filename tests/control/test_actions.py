"""Each action in the table can be reached in every way."""

import pytest

from analogfx._actions import ACTIONS
from analogfx._control import Desk
from analogfx._control.keys.bindings import ACTION_KEYS, MOVES, PRESET_KEYS, TURNS, press
from analogfx._control.midi.bindings import Midi
from analogfx._presets import load_preset
from tests.support.remote import control_change, set_list


def test_no_key_has_two_jobs():
    keys = [key for action in ACTIONS.values() for key in action.keys]
    keys += [*MOVES, *TURNS, *PRESET_KEYS, *"dbl?axfow<>[]", "escape", "backspace"]
    assert len(keys) == len(set(keys))


@pytest.mark.parametrize(("key", "name"), ACTION_KEYS.items())
def test_an_action_can_be_learned_saved_and_then_pressed_by_foot(tmp_path, monkeypatch, key, name):
    presses = []
    monkeypatch.setitem(ACTIONS, name, ACTIONS[name]._replace(press=presses.append))
    paths = set_list(tmp_path)
    desk = Desk(paths)
    press(desk, "l")
    press(desk, key)
    Midi(lambda: [control_change(20, 127)]).poll(desk)
    desk.save()
    assert (load_preset(paths[0]).midi[20], presses) == (name, [])
    Midi(lambda: [control_change(20, 127)]).poll(desk)
    press(desk, key)
    assert presses == [desk, desk]


def test_q_pressed_twice_quits_while_learning(tmp_path):
    desk = Desk(set_list(tmp_path))
    for key in "lqq":
        assert not desk.quitting
        press(desk, key)
    assert desk.quitting


def test_with_no_keys_a_remote_change_is_listed_but_set_alone_is_not(tmp_path):
    desk = Desk(set_list(tmp_path), ["gain.mix=0.5"])
    desk.set("gain.gain_db", -3)
    assert desk.farewells() == ["Not saved in Loud and clear: gain.mix=0.5, gain.gain_db=-3.0"]
