"""What the keys do. test_keys_in_a_terminal.py presses real ones."""

import pytest

from analogfx._control import Desk
from analogfx._control.cursor import reachable, turned
from analogfx._control.keys.bindings import press
from analogfx._control.keys.keyboard import Keyboard
from analogfx._effects import EFFECTS, Flatline, Gain, Highpass, Pultec, control_of, controls_of
from analogfx._ui import Status


def pressed(keys, presets=("channel-strip", "vocal")):
    desk = Desk(presets)
    for key in keys.split():
        press(desk, key)
    return desk


@pytest.mark.parametrize(
    ("kind", "name", "value", "down", "finely_down", "finely_up", "up"),
    [
        (Flatline, "sustain", 7.1, 6.6, 7, 7.2, 7.6),
        (Flatline, "attack_uf", 100, 82, 99, 110, 120),
        (Highpass, "freq_hz", 80, 68, 79, 81, 82),
        (Gain, "gain_db", 59.5, 58.5, 59.4, 59.6, 60),
        (Gain, "mix", 1, 0.95, 0.99, 1, 1),
        (Pultec, "low_freq_hz", 20, 20, 20, 30, 30),
    ],
)
def test_steps_are_round_and_stop_at_the_ends(kind, name, value, down, finely_down, finely_up, up):
    steps = [(-1, False), (-1, True), (1, True), (1, False)]
    values = [turned(control_of(kind, name), value, way, fine=fine) for way, fine in steps]
    assert values == [down, finely_down, finely_up, up]


@pytest.mark.parametrize("kind", EFFECTS.values())
@pytest.mark.parametrize("fine", [False, True])
def test_every_control_turns_from_end_to_end(kind, fine):
    for control in map(controls_of(kind).get, reachable(kind())):
        value = control.default
        for direction, end in ((1, control.at(1)), (-1, control.at(0))):
            while (new := turned(control, value, direction, fine=fine)) != value:
                value = control.check("it", new)
            assert value == (end if isinstance(end, str) else pytest.approx(end))


def test_each_effect_remembers_its_knob_and_d_sets_the_default():
    effects = pressed("down right up d down +").effects
    assert (effects[0].sustain, effects[1].low_boost) == (5, 3.5)


def test_the_selection_follows_its_effect_into_the_next_preset():
    assert pressed("down n").describe(Status(name="")).selection == (2, "low_freq_hz")


def test_mute_takes_one_press_while_the_help_is_up():
    desk = pressed("? m")
    assert (desk.muted, desk.helping) == (True, False)


@pytest.mark.parametrize(
    ("keys", "target"),
    [
        ("l", "flatline.sustain"),
        ("l space", "bypass"),
        ("l m", "mute"),
        ("l n", "next"),
        ("l q", "quit"),
        ("l b", "flatline.bypass"),
        ("l escape", None),
        ("l l", None),
        ("left l", None),  # oversample
    ],
)
def test_learning_takes_a_knob_or_a_switch_and_changes_no_sound(keys, target):
    desk = pressed(keys)
    status = desk.describe(Status(name=""))
    assert desk.learning == target
    assert not (status.muted or status.bypassed or status.unsaved)


def test_backspace_forgets_a_knobs_controller():
    assert "flatline.sustain" not in pressed("l backspace").midi_map.values()


def test_no_key_upsets_an_empty_chain(tmp_path):
    (path := tmp_path / "empty.yaml").write_text("chain: []")
    assert pressed("up left + , d b l n p 9 u s r q é x < ] f c v M", [path]).muted


@pytest.mark.parametrize(
    ("reads", "keys"),
    [
        (["\x1b[A\x1bOB+M"], ["up", "down", "+", "M"]),
        (["\x1b", "[", "C"], ["right"]),
        (["\x1b", "", "", "", "b"], ["escape", "b"]),
        (["\x1b[200~rms", "\x1b[20", "1~n"], ["n"]),
        (["\x1b[200~rms", *[""] * 30, "n"], ["n"]),
        (["\x1b[1;5", "B\x1bOP\x1b[[B\x1bs"], ["\x1b[1;5b", "\x1bop", "\x1b[[b", "\x1bs"]),
    ],
    ids=["several", "split", "escape", "pasted", "endless paste", "unknown"],
)
def test_the_letters_in_an_escape_sequence_or_a_paste_are_not_keys(reads, keys):
    keyboard = Keyboard()
    assert [k for n, text in enumerate(reads) for k in keyboard.decode(text, n * 0.04)] == keys
