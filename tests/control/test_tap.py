"""Tap tempo, with a clock that the tests move."""

import time

import pytest

from analogfx._control import Desk
from analogfx._control.keys.bindings import press
from analogfx._control.midi.bindings import Midi
from analogfx._control.osc.server import Osc
from tests.support.remote import control_change, free_port, osc, said, send


class Clock:
    now_s = 100.0

    def __call__(self):
        return self.now_s


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(time, "perf_counter", clock := Clock())
    return clock


@pytest.fixture
def desk_of(tmp_path):
    def make(chain="{effect: delay, id: echo}"):
        (tmp_path / "rig.yaml").write_text(f"chain: [{chain}]\nmidi: {{83: tap}}")
        return Desk([tmp_path / "rig.yaml"])

    return make


def tap(desk, clock, *gaps_s):
    for gap_s in (0, *gaps_s):
        clock.now_s += gap_s
        press(desk, "t")


@pytest.mark.parametrize(
    ("gaps_s", "time_ms"),
    [
        pytest.param([], 350, id="one tap changes nothing"),
        pytest.param([0.5], 500, id="two are enough"),
        pytest.param([0.48, 0.53, 0.49], 500, id="they are averaged"),
        pytest.param([0.5, 0.5, 0.4, 0.4, 0.4, 0.4], 400, id="over four beats"),
        pytest.param([2.4, 3.1], 2400, id="a pause is no beat"),
        pytest.param([0.5, 0.5, 4, 0.6], 600, id="a pause forgets"),
        pytest.param([0.5, 0.5, 1], 500, id="a missed beat is no tempo"),
        pytest.param([0.3, 0.3, 0.9, 0.9], 900, id="much slower"),
        pytest.param([0.9, 0.9, 0.3], 300, id="much faster"),
        pytest.param([0.01, 0.49, 0.02, 0.48], 500, id="bounces"),
        pytest.param([0.5] + [0.03] * 30, 500, id="a held key"),
        pytest.param([2.8], 2500, id="beyond the knob"),
    ],
)
def test_taps_set_the_time(desk_of, clock, gaps_s, time_ms):
    desk = desk_of()
    tap(desk, clock, *gaps_s)
    assert desk.effects[0].time_ms == time_ms


def test_the_tempo_is_said(desk_of, clock):
    desk = desk_of()
    tap(desk, clock)
    assert said(desk) == "Tap again, on the beat."
    clock.now_s += 0.5
    tap(desk, clock)
    assert said(desk) == "120 BPM: echo.time_ms is 500."


def test_the_first_delay_that_is_on_takes_the_beat_and_the_others_keep_their_rhythm(desk_of, clock):
    desk = desk_of(
        "{effect: delay, id: a, time_ms: 100, bypass: true}, {effect: delay, id: b, time_ms: 400},"
        "reverb, {effect: delay, time_ms: 300}"
    )
    tap(desk, clock, 0.6, 0.6)
    assert [desk.effects[slot].time_ms for slot in (0, 1, 3)] == [150, 600, 450]


def test_with_no_delay_a_tap_says_so(desk_of, clock):
    desk = desk_of("reverb")
    tap(desk, clock, 0.5)
    assert said(desk) == "Nothing in this preset follows a tempo. Add a delay."


@pytest.mark.parametrize("values", [(127, 0), (127,)], ids=["momentary", "sends only on"])
def test_a_footswitch_taps_as_it_goes_down(desk_of, clock, values):
    desk, waiting = desk_of(), []
    midi = Midi(lambda: [waiting.pop()], clock)
    for value in values * 3:
        waiting.append(control_change(83, value))
        midi.poll(desk)
        clock.now_s += 0.4 / len(values)
    assert desk.effects[0].time_ms == 400


def test_osc_taps_with_no_value_or_as_a_button(desk_of, clock):
    desk, port = desk_of(), free_port()
    with Osc(str(port)) as server:
        for gap_s, arguments in [(0, ()), (0.45, (1,)), (0.1, (0,)), (0.35, ())]:
            clock.now_s += gap_s
            send(port, osc("/tap", *arguments))
            time.sleep(0.02)
            server.poll(desk)
    assert desk.effects[0].time_ms == 450
