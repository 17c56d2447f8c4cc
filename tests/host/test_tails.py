"""Echoes ring on through bypass of their effect and a change of preset, until a mute."""

import weakref

import numpy as np
import pytest
from analogfx._native import lib

from tests.support.engine import FADE_FRAMES, RATE_HZ, Rig, click_db, note, padded
from tests.support.signals import peak_db, tone

DELAY = "{effect: delay, time_ms: 100, feedback: 0.5, mix: 0.5}"
ENDLESS = "{effect: delay, time_ms: 100, feedback: 1, mix: 0.5}"
FIRST, SECOND = padded(note(), 36_000), padded(note(), 36_000, before=8400)
LOW_RATE_HZ = 8000  # a minute is soon over


def leave(rig, way):
    rig.desk.set("delay.bypass", True) if way == "bypass" else rig.desk.choose(1)


def come_back(rig, way):
    rig.desk.set("delay.bypass", False) if way == "bypass" else rig.desk.choose(0)


WAYS = pytest.mark.parametrize("way", ["bypass", "preset"])


@WAYS
def test_old_echoes_ring_on_untouched_and_a_new_note_is_dry(way):
    expected = Rig(DELAY).play(FIRST) + SECOND[:, None]
    rig = Rig(DELAY, "gain")
    wet = rig.perform(FIRST + SECOND, {3000: lambda: leave(rig, way)})
    np.testing.assert_allclose(wet, expected, atol=1e-6)


@WAYS
def test_going_and_coming_back_under_a_note_leaves_no_click(way):
    rig = Rig(DELAY, "gain")
    moves = {12_055: lambda: leave(rig, way), 24_055: lambda: come_back(rig, way)}
    assert click_db(rig.perform(note(1), moves), 0) < -85


def test_a_tail_goes_through_the_rest_of_its_own_preset():
    quiet = f"{DELAY}, {{effect: gain, gain_db: -20}}"
    expected = Rig(quiet).play(FIRST)
    rig = Rig(quiet, "{effect: gain, gain_db: 6}")
    np.testing.assert_allclose(rig.perform(FIRST, {3000: lambda: rig.desk.step(1)}), expected, 1e-6)


def test_a_new_preset_echoes_only_what_is_played_after_it_came():
    expected = Rig(DELAY).play(SECOND) + FIRST[:, None]
    rig = Rig("gain", DELAY)
    wet = rig.perform(FIRST + SECOND, {3000: lambda: rig.desk.step(1)})
    np.testing.assert_allclose(wet, expected, atol=1e-6)


def test_three_old_presets_ring_at_most_and_a_fourth_ends_the_oldest_without_a_click():
    rig = Rig(*[ENDLESS.replace("100", "500")] * 6)
    place = 4000  # each preset's note has its own place in the loop of 24,000 frames
    dry = np.concatenate([*[padded(note(0.02), place, before=3000)] * 5, np.zeros(28_000)])
    chains = []

    def step():
        chains.append(weakref.ref(rig.engine.chain))
        rig.desk.step(1)

    wet = rig.perform(dry, {place * n: step for n in range(1, 6)})
    ringing = [peak_db(part) > -40 for part in wet[24_000:44_000].reshape(5, -1)]
    assert (ringing, lib.AFX_MAX_RINGING) == ([False, False, True, True, True], 3)
    assert click_db(wet, 0) < -85
    rig.engine.poll()
    assert [chain() is not None for chain in chains] == ringing


def test_an_old_chain_is_freed_once_its_tail_is_90_db_down():
    rig = Rig(DELAY, "gain", rate_hz=LOW_RATE_HZ)
    old = weakref.ref(rig.engine.chain)
    dry = padded(note(rate_hz=LOW_RATE_HZ), 5 * LOW_RATE_HZ)
    wet = rig.perform(dry, {500: lambda: rig.desk.step(1)})[:, 0]
    rig.engine.poll()
    assert old() is None
    assert peak_db(np.trim_zeros(wet)[-1600:]) < peak_db(wet) - 90


@pytest.mark.parametrize("way", ["bypass", "preset", "staying", "edit"])
def test_mute_ends_tails_for_good_and_what_was_said_meanwhile_never_echoes(way):
    rig = Rig(ENDLESS, ENDLESS)
    changes = {"staying": lambda: None, "edit": lambda: rig.rewrite(f"gain, {ENDLESS}")}
    moves = {
        3000: changes.get(way, lambda: leave(rig, way)),
        6000: lambda: rig.desk.set_mute(True),
        12_000: lambda: rig.desk.set_mute(False),
    }
    wet = rig.perform(FIRST + SECOND, moves)
    assert peak_db(wet[4800:6000]) > -20
    assert not wet[6000 + FADE_FRAMES :].any()


def test_an_edit_during_the_mute_s_fade_lets_nothing_into_the_loop():
    rig = Rig(ENDLESS, block_frames=64)
    moves = {1000: lambda: rig.desk.set_mute(True), 1800: lambda: rig.rewrite(f"gain, {ENDLESS}")}
    rig.perform(tone(220, -6, 0.2, RATE_HZ), moves)
    rig.desk.set_mute(False)
    assert not rig.play(np.zeros(9600)).any()


@pytest.mark.parametrize("change", ["preset", "edit"])
def test_a_chain_that_comes_while_muted_keeps_no_secret_and_echoes_afterwards(change):
    expected = Rig(DELAY).play(FIRST)
    rig = Rig(DELAY, DELAY)
    arrive = rig.desk.step if change == "preset" else lambda _: rig.rewrite(f"gain, {DELAY}")
    moves = {1: lambda: rig.desk.set_mute(True), 2000: lambda: arrive(1)}
    rig.perform(tone(220, -6, 0.2, RATE_HZ), moves)
    rig.desk.set_mute(False)
    assert not rig.play(np.zeros(9600)).any()
    np.testing.assert_allclose(rig.play(FIRST), expected, atol=1e-6)


@WAYS
def test_an_endless_tail_fades_after_a_minute_and_never_comes_back(way):
    rig = Rig(ENDLESS, "gain", rate_hz=LOW_RATE_HZ)
    dry = padded(note(0.4, rate_hz=LOW_RATE_HZ), 62 * LOW_RATE_HZ)
    moves = {4000: lambda: leave(rig, way), 61 * LOW_RATE_HZ: lambda: come_back(rig, way)}
    wet = rig.perform(dry, moves)
    assert peak_db(wet[60 * LOW_RATE_HZ :]) > -20
    assert not wet[round(60.8 * LOW_RATE_HZ) :].any()
    assert click_db(wet, 0, LOW_RATE_HZ) < -80


def test_the_block_size_moves_no_sample_of_a_change_or_of_a_tail_s_end():
    def perform(block_frames):
        rig = Rig(DELAY.replace("0.5", "0.01", 1), "gain", rate_hz=8000, block_frames=block_frames)
        moves = {
            1001: lambda: rig.rewrite(f"gain, {DELAY.replace('0.5', '0.01', 1)}"),
            3003: lambda: rig.desk.step(1),
        }
        return rig.perform(tone(220, -12, 4, 8000), moves)

    np.testing.assert_array_equal(perform(37), perform(4096))
