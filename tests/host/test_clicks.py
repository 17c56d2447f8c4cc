"""Preset changes, bypass and mute: no click, and no burst from a compressor that comes in."""

import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from analogfx import Chain, Fairchild, Flatline, Gain, Pultec
from analogfx._chain import Processor
from analogfx._host.engine import Engine
from tests.support.engine import FADE_FRAMES, MONO, RATE_HZ, drive, gain, load, steady
from tests.support.signals import noise, peak_db, tone

LEVEL_DB = -18
TONE = tone(220, LEVEL_DB, 4, RATE_HZ).astype(np.float32)
PRESETS = ["bass", "channel-strip", "drum-bus", "guitar-clean", "guitar-sustain"]
PRESETS += ["low-end-trick", "master-mid-side", "mix-glue", "podcast", "vocal"]


class Show:
    """An engine under a steady tone."""

    def __init__(self, chain, dry=TONE, frames=12_055):  # that ends on a crest
        self.engine, self.dry, self.wet = Engine(chain, MONO), dry, np.zeros(0, np.float32)
        self.play(frames)
        self.moment = frames

    def play(self, frames):
        block = drive(self.engine, self.dry[len(self.wet) :][:frames])[:, 0]
        self.wet = np.concatenate([self.wet, block])
        return block

    def assert_no_click(self):
        self.play(6000)
        treble = sosfilt(butter(8, 5000, "high", fs=RATE_HZ, output="sos"), self.wet)
        before, after = treble[self.moment - 1000 : self.moment], treble[-1000:]
        harmonics_db = max(peak_db(before), peak_db(after))
        assert peak_db(treble[self.moment :]) < max(LEVEL_DB - 60, harmonics_db + 6)


@pytest.mark.parametrize(("old", "new"), list(zip(PRESETS, np.roll(PRESETS, 1), strict=True)))
def test_a_preset_change_stays_60_db_down_above_5_khz(old, new):
    show = Show(load(old))
    show.engine.replace(load(new))
    show.assert_no_click()


@pytest.mark.parametrize("name", ["channel-strip", "guitar-sustain", "low-end-trick"])
@pytest.mark.parametrize("switch", [Engine.bypass, Engine.mute])
@pytest.mark.parametrize("held_frames", [327, 480, 2400])
def test_bypass_and_mute_stay_60_db_down_even_if_let_go_half_way(name, switch, held_frames):
    show = Show(load(name))
    switch(show.engine, True)
    show.play(held_frames)
    switch(show.engine, False)
    show.assert_no_click()


@pytest.mark.parametrize("switch", [Engine.bypass, Engine.mute])
def test_a_switch_let_go_half_way_does_not_click_at_any_phase_of_a_boosted_tone(switch):
    for frames in range(2000, 2110, 10):
        show = Show(gain(12), frames=frames)
        switch(show.engine, True)
        show.play(FADE_FRAMES // 2)
        switch(show.engine, False)
        show.assert_no_click()
        assert peak_db(show.wet[-1000:]) == pytest.approx(LEVEL_DB + 12, abs=0.01)


@pytest.mark.parametrize("gap_frames", [0, 64, 700, 1500])
def test_a_flurry_of_preset_changes_does_not_click_and_ends_on_the_last(gap_frames):
    show = Show(gain())
    for boost in range(8):
        show.engine.replace(Processor([Pultec(low_boost=boost), Gain(gain_db=-boost)], RATE_HZ, 1))
        show.play(gap_frames)
    show.assert_no_click()
    alone = Chain(show.engine.chain.effects, RATE_HZ, 1).process(TONE[: len(show.wet)])
    np.testing.assert_array_equal(show.wet[-1000:], alone[-1000:])


def test_the_click_check_hears_a_cut():
    show = Show(gain())
    show.dry = TONE / 1.01
    with pytest.raises(AssertionError):
        show.assert_no_click()


@pytest.mark.parametrize(
    "effect",
    [
        Flatline(sustain=8),
        Flatline(sustain=8, attack_uf=1000),
        Fairchild(threshold=9, time_constant=4),
    ],
    ids=["flatline", "slowest flatline", "fairchild"],
)
def test_a_compressor_comes_in_within_half_a_db_of_its_settled_level(effect):
    dry = 2 * TONE
    cold = Chain([effect], RATE_HZ, 1).process(dry[: 3 * RATE_HZ])
    settled_db = peak_db(cold[-2400:])
    assert peak_db(cold) > settled_db + 1

    show = Show(gain(-40), dry, frames=3 * RATE_HZ)
    show.engine.replace(Processor([effect], RATE_HZ, 1))
    assert peak_db(show.play(RATE_HZ // 4)) == pytest.approx(settled_db, abs=0.5)


@pytest.mark.parametrize("missed_frames", [0, 1, 64, 1000])
def test_a_new_chain_hears_every_frame_that_passes_before_the_audio_thread_gets_it(missed_frames):
    show, chain = Show(gain(), noise(-12, RATE_HZ)), load("guitar-sustain")
    frame = show.engine.warm(chain, RATE_HZ)
    show.play(missed_frames)
    show.engine.replace(chain, frame)
    show.play(5000)
    alone = load("guitar-sustain").process(show.dry[: len(show.wet)])[:, 0]
    np.testing.assert_array_equal(show.wet[-1000:], alone[-1000:])


def test_a_knob_reaches_a_chain_that_is_still_waiting_its_turn():
    show = Show(gain())
    show.engine.replace(gain(-6))
    show.play(100)
    show.engine.replace(gain(-12))
    show.engine.set(show.engine.chain.retune([Gain(gain_db=-20)]))
    assert steady(show.engine, 9600)[-1] == pytest.approx(0.05)


def test_a_mute_does_not_wait_behind_preset_changes():
    show = Show(gain())
    for _ in range(20):
        show.engine.replace(gain())
    show.engine.mute(True)
    assert not show.play(2 * FADE_FRAMES)[FADE_FRAMES:].any()


@pytest.mark.parametrize(("switch", "level"), [(Engine.mute, 0), (Engine.bypass, 0.5)])
def test_mute_and_bypass_survive_a_preset_change(switch, level):
    engine = Show(gain(-12)).engine
    switch(engine, True)
    steady(engine)
    engine.replace(gain(-20))
    assert set(steady(engine)) == {level}
    switch(engine, False)
    assert steady(engine)[-1] == pytest.approx(0.05)


def test_an_engine_that_starts_muted_lets_nothing_through():
    engine = Engine(gain(), MONO)
    engine.mute(True)
    assert not steady(engine).any()
