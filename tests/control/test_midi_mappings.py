"""Limits, pick-up and endless encoders; switches that step; channels; and what learn hears."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analogfx._control import Desk
from analogfx._control.midi.bindings import Midi
from analogfx._presets import load_preset
from tests.support.remote import control_change, program_change

CHAIN = "chain: [{effect: gain, gain_db: -10}, highpass, pultec]\n"


class Rig:
    """Three presets, of which only the first has the map. The clock is the test's own."""

    def __init__(self, folder, midi):
        self.paths = [folder / f"{name}.yaml" for name in "abc"]
        for path in self.paths:
            path.write_text(CHAIN + (f"midi: {{{midi}}}\n" if path.stem == "a" else ""))
        self.desk = Desk(self.paths)
        self._now_s, self._messages = 0.0, []
        self._midi = Midi(lambda: self._messages, lambda: self._now_s)

    def send(self, *messages, after_s=1.0):
        self._now_s += after_s
        self._messages = messages
        self._midi.poll(self.desk)
        return self.desk

    def hear(self, what, *values, after_s=1.0):
        """What the desk has after each value of controller 1."""
        return [what(self.send(control_change(1, v), after_s=after_s)) for v in values]

    def learn(self, target, *pairs):
        self.desk.learning = target
        for pair in pairs:
            self.send(control_change(*pair), after_s=0.001)
        return self.send().midi_map


@pytest.fixture
def rig(tmp_path):
    return lambda midi="": Rig(tmp_path, midi)


def gain_db(desk):
    return desk.effects[0].gain_db


def highpass_hz(desk):
    return desk.effects[1].freq_hz


def low_hz(desk):
    return desk.effects[2].low_freq_hz


def place(desk):
    return desk.index


@pytest.mark.parametrize(
    ("binding", "what", "heard"),
    [
        ("gain.gain_db, min: -20, max: 0", gain_db, [-20, -10, 0]),
        ("gain.gain_db, min: 6 dB, max: -6 dB", gain_db, [6, 0, -6]),
        ("gain.gain_db, max: 0", gain_db, [-60, -30, 0]),
        ("highpass.freq_hz, min: 40, max: 1k", highpass_hz, [40, 200, 1000]),
        ("pultec.low_freq_hz, min: 100, max: 30", low_hz, [100, 60, 30]),
    ],
)
def test_the_bottom_middle_and_top_follow_the_limits(rig, binding, what, heard):
    assert rig(f"1: {{target: {binding}}}").hear(what, 0, 64, 127) == heard


def test_pickup_waits_to_meet_the_knob_and_waits_again_once_something_else_has_moved_it(rig):
    rig = rig("1: {target: gain.gain_db, min: -20, max: 0, mode: pickup}")
    assert rig.hear(gain_db, 127, 80, 32, 0, 127) == [-10, -10, -15, -20, 0]
    rig.desk.set("gain.gain_db", -15)
    assert rig.hear(gain_db, 100, 64, 16) == [-15, -15, -17.5]


def test_pickup_meets_a_knob_that_is_beyond_its_limits_at_the_nearer_one(rig):
    rig = rig("1: {target: gain.gain_db, min: 0, max: -8, mode: pickup}")
    assert rig.hear(gain_db, 0, 64, 127, 64) == [-10, -10, -8, -4]


def test_pickup_never_loses_a_switch_that_it_has_met(rig):
    heard = rig("1: {target: pultec.low_freq_hz, mode: pickup}").hear(
        low_hz, *range(127, -1, -1), *range(128)
    )
    assert (heard[127], heard[-1]) == (20, 100)


@pytest.mark.parametrize(
    ("encoding", "up", "up_3", "down", "down_3"),
    [
        ("auto", 1, 3, 127, 125),
        ("auto", 65, 67, 63, 61),
        ("twos_complement", 1, 3, 127, 125),
        ("offset", 65, 67, 63, 61),
        ("sign_bit", 1, 3, 65, 67),
    ],
)
def test_an_encoder_steps_by_a_hundredth_from_where_the_knob_is(
    rig, encoding, up, up_3, down, down_3
):
    rig = rig(
        f"1: {{target: gain.gain_db, min: -50, max: 0, mode: relative, encoding: {encoding}}}"
    )
    assert rig.hear(gain_db, up, up, up_3, down, down_3) == [-9.5, -9, -7.5, -8, -9.5]
    assert rig.hear(gain_db, *[up_3] * 10, down)[-2:] == [0, -0.5]


def test_an_encoder_does_not_jump_to_its_limits_from_beyond_them(rig):
    rig = rig("1: {target: gain.gain_db, min: 0, max: 10, mode: relative}")
    assert rig.hear(gain_db, 127, 1) == [-10, -9.9]


def test_an_encoder_turns_a_switch_by_one_position(rig):
    rig = rig("1: {target: pultec.low_freq_hz, max: 60, mode: relative}")
    rig.desk.set("pultec.low_freq_hz", 20)
    assert rig.hear(low_hz, 5, 1, 1, 127, 64) == [30, 60, 60, 30, 30]


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(
    st.lists(st.floats(10, 2000), min_size=2, max_size=2, unique=True),
    st.sampled_from(["absolute", "pickup", "relative"]),
    st.lists(st.integers(0, 127), max_size=20),
)
def test_no_values_take_a_knob_beyond_its_limits(tmp_path_factory, limits, mode, values):
    binding = f"target: highpass.freq_hz, min: {limits[0]}, max: {limits[1]}, mode: {mode}"
    rig = Rig(tmp_path_factory.mktemp("limits"), f"1: {{{binding}}}")
    rig.desk.set("highpass.freq_hz", limits[0])
    assert all(min(limits) <= hz <= max(limits) for hz in rig.hear(highpass_hz, *values))


def test_a_switch_that_only_sends_127_works_every_time_but_not_by_bouncing(rig):
    rig = rig("1: mute")
    assert rig.hear(lambda desk: desk.muted, *[127] * 4, after_s=0.2) == [True, False] * 2
    assert rig.hear(lambda desk: desk.muted, 127, 127, after_s=0.01) == [False, False]


@pytest.mark.parametrize(
    ("values", "after_s", "places"),
    [
        ((127, 0, 127, 0, 127), 0.2, [1, 1, 2, 2, 0]),
        ((127, 0, 127), 1, [1, 2, 0]),
        ((127, 127, 127), 0.2, [1, 2, 0]),
        ((0, 30, 60, 90, 120, 90, 60, 30, 60, 90), 1, [0, 0, 0, 1, 1, 1, 1, 1, 1, 2]),
    ],
    ids=["momentary", "latching", "only 127", "pedal"],
)
def test_each_press_steps_once_even_through_presets_with_no_map(rig, values, after_s, places):
    assert rig("1: next").hear(place, *values, after_s=after_s) == places


def test_a_switch_that_is_known_to_spring_back_may_be_held(rig):
    rig = rig("1: previous")
    assert rig.hear(place, 127, 0, 127, after_s=0.2) + rig.hear(place, 0) == [2, 2, 1, 1]


def test_only_the_chosen_channel_is_obeyed_or_learned(rig):
    rig = rig("1: mute")
    rig.desk.midi_channel = 10
    assert not rig.send(control_change(1, 127, channel=0), program_change(1)).muted
    assert rig.learn("bypass", (2, 127, 10), (3, 127, 9)) == {1: "mute", 3: "bypass"}
    assert rig.send(control_change(1, 127, channel=9)).muted
    assert (rig.desk.index, rig.send(b"\xc9\x02").index) == (0, 2)


@pytest.mark.parametrize(
    ("pairs", "learned"),
    [
        ([(99, 1), (98, 8), (6, 64), (38, 0), (96, 1), (6, 90), (20, 5)], 20),
        ([(101, 0), (100, 0), (6, 2), (38, 0), (101, 127), (100, 127), (6, 90)], 6),
        ([(6, 64)], 6),
        ([(11, 64), (43, 100)], 11),
        ([(43, 20), (43, 100), (11, 64)], 11),
        ([(43, 127), (43, 0)], 43),
    ],
    ids=["NRPN", "an RPN that ends", "plain 6", "14 bits", "fine byte first", "plain 43"],
)
def test_learn_takes_the_controller_that_was_meant(rig, pairs, learned):
    assert rig().learn("gain.mix", *pairs) == {learned: "gain.mix"}


def test_the_fine_byte_of_a_resting_pedal_is_not_learned(rig):
    rig = rig()
    rig.send(control_change(11, 64), control_change(43, 0))
    assert rig.send() and rig.learn("mute", (43, 90), (43, 10)) == {}


def test_a_learned_level_goes_no_higher_than_it_was_and_is_saved_so(rig):
    rig = rig()
    rig.learn("gain.gain_db", (1, 0))
    assert rig.hear(gain_db, 127, 0) == [-10, -60]
    rig.learn("gain.gain_db", (2, 0))
    assert "controller 2: {target: gain.gain_db, max: -10}" in rig.desk.farewells()[0]
    rig.desk.save()
    assert load_preset(rig.paths[0]).bindings[2].max == -10


def test_learning_another_pedal_keeps_the_limits_that_were_written(rig):
    rig = rig("2: {target: gain.gain_db, min: -3, max: 12}")
    rig.learn("gain.gain_db", (1, 64))
    assert rig.hear(gain_db, 0, 127) == [-3, 12]
