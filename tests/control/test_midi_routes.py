"""One pedal by two routes counts once, and nothing else is lost."""

from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analogfx._control.midi.routes import Routes
from analogfx._host.backends.jack.pedals import one_port_each
from tests.support.remote import control_change

DOWN, UP, STEP = control_change(80, 127), control_change(80, 0), control_change(20, 65)


def heard(one, other, polls_ms=range(0, 1000, 5)):
    """Each route is a list of (milliseconds, message)."""
    now_ms = 0

    def route(events):
        waiting = list(events)
        return lambda: [waiting.pop(0)[1] for at_ms, _ in list(waiting) if at_ms <= now_ms]

    routes, messages = Routes(route(one), route(other), lambda: now_ms / 1000), []
    for now_ms in polls_ms:  # noqa: B007 (the routes read it)
        messages += routes.take()
    return messages


@given(
    st.lists(st.tuples(st.integers(200, 700), st.sampled_from([DOWN, UP, STEP]))),
    st.integers(-200, 200),
)
def test_whatever_comes_by_both_routes_is_heard_once_and_in_order(events, lag_ms):
    events.sort(key=lambda event: event[0])
    copies = [(at_ms + lag_ms, message) for at_ms, message in events]
    assert heard(events, copies) == [message for _, message in events]


def test_repeats_on_one_route_all_count():
    assert heard([(0, STEP), (0, STEP), (5, STEP)], []) == [STEP] * 3


def test_a_second_pedal_counts_beside_one_that_is_on_both_routes():
    assert heard([(0, DOWN), (10, DOWN)], [(5, DOWN)]) == [DOWN] * 2


def test_a_pedal_on_each_route_can_work_the_same_switch_in_turn():
    assert heard([(0, DOWN), (600, DOWN)], [(300, DOWN)]) == [DOWN] * 3


def test_a_copy_that_waited_for_a_busy_main_thread_is_still_a_copy():
    assert heard([(0, DOWN)], [(5, DOWN)], polls_ms=[0, 900]) == [DOWN]


A2J = "a2j:FS-1 WL [20] (capture): FS-1 WL MIDI 1"
BRIDGED = "Midi-Bridge:FS-1 WL 3:(capture_0) FS-1 WL MIDI 1"
OTHER = "Midi-Bridge:nanoKEY2 4:(capture_0) nanoKEY2 MIDI 1"
SYSTEM = "system:midi_capture_1"


@pytest.mark.parametrize(
    ("aliases", "wanted"),
    [
        ({A2J: [], BRIDGED: [], OTHER: []}, [BRIDGED, OTHER]),
        ({A2J: [], OTHER: []}, [A2J, OTHER]),
        ({A2J: [], SYSTEM: ["alsa_pcm:FS-1-WL/midi_capture_1"]}, [SYSTEM]),
        ({A2J: [], SYSTEM: ["alsa_pcm:Midi-Through/midi_capture_1"]}, [A2J]),
        ({"Midi-Bridge:Midi Through:(capture_0) Midi Through Port-0": [], OTHER: []}, [OTHER]),
    ],
)
def test_each_pedal_is_connected_by_one_bridge_and_never_by_midi_through(aliases, wanted):
    ports = [SimpleNamespace(name=name, aliases=others) for name, others in aliases.items()]
    assert one_port_each(ports) == wanted
