"""The engine with the test as its driver."""

import gc
import threading
import weakref

import numpy as np
import pytest
from analogfx._native import ffi, lib

from analogfx import Flatline, Gain
from analogfx._chain import Processor
from analogfx._host.engine import Engine, Wiring
from analogfx._host.ring import Ring
from tests.support.engine import FADE_FRAMES, MONO, RATE_HZ, drive, faded_in, gain, load, steady
from tests.support.signals import from_db, noise, stereo, tone

STEEPEST = 1.5 / FADE_FRAMES + 1e-6
"""The most that an S-curve from 0 to 1 moves in a frame."""


def assert_glides(audio, start, end):
    steps = np.diff(audio, prepend=start) / (end - start)
    assert steps.min() > -1e-6
    assert steps.max() < STEEPEST
    np.testing.assert_allclose(audio[FADE_FRAMES:], end, rtol=1e-6)


def test_the_output_fades_in_over_20_ms():
    assert_glides(steady(Engine(gain(), MONO)), 0, 0.5)


def test_stopping_fades_out_over_20_ms_and_then_finishes():
    engine = faded_in(gain())
    engine.stop()
    first = steady(engine, FADE_FRAMES - 1)
    assert not engine.poll().finished
    assert_glides(np.concatenate([first, steady(engine)]), 0.5, 0)
    assert engine.poll().finished


def test_a_stop_during_the_fade_in_turns_back_without_a_step():
    engine = Engine(gain(), MONO)
    engine.stop(after_frames=300)
    wet = steady(engine)
    assert wet.argmax() == 299
    assert np.abs(np.diff(wet)).max() < 0.5 * STEEPEST
    assert not wet[600:].any()


@pytest.mark.parametrize("block_frames", [1, 37, 256, 1000])
def test_the_block_size_changes_no_sample_of_the_sound_or_its_fades(block_frames):
    dry = noise(-12, 4000)

    def play(size):
        engine = Engine(load("channel-strip"), MONO)
        engine.stop(after_frames=2501)
        return np.concatenate([drive(engine, dry[i : i + size]) for i in range(0, len(dry), size)])

    np.testing.assert_array_equal(play(block_frames), play(len(dry)))


def test_planar_buffers_give_the_same_samples_as_interleaved_ones():
    dry, wiring = noise(-6, (3, 2000)).astype(np.float32), Wiring((2, 0), 2)
    wet = np.zeros((2, 2000), np.float32)
    engine = Engine(gain(-3, channels=2), wiring)
    rows = ([ffi.from_buffer("float[]", row) for row in side] for side in (dry, wet))
    lib.afx_engine_process_planar(engine.handle, *rows, 2000)
    np.testing.assert_array_equal(wet.T, drive(Engine(gain(-3, channels=2), wiring), dry.T))


def test_stereo_is_mixed_down_for_a_single_output():
    engine = faded_in(gain(channels=2), Wiring((0, 1), output_width=1))
    assert drive(engine, [[0.5, -0.25]], output_width=1).tolist() == [[0.125]]


def test_an_impossible_wiring_is_refused():
    with pytest.raises(ValueError, match="cannot run 3 channels"):
        Engine(gain(channels=3), MONO)


def test_samples_over_the_ceiling_are_held_and_counted_and_the_rest_pass_untouched():
    engine = faded_in(gain())
    wet = drive(engine, [0.5, 1.0, -0.998, -7.0, 300.0])[:, 0]
    np.testing.assert_array_equal(wet, np.float32([0.5, 0.999, -0.998, -0.999, 0.999]))
    assert engine.poll().clipped_samples == 3


@pytest.mark.parametrize("bypassed", [False, True])
def test_a_drivers_garbage_reaches_neither_the_output_nor_the_meters(bypassed):
    engine = faded_in(gain())
    engine.bypass(bypassed)
    wet = drive(engine, [np.nan, np.inf, -np.inf, 1e30] * FADE_FRAMES)
    assert not wet.any()
    assert engine.poll().inputs[0].peak == 0


def test_the_meters_read_each_channel_before_and_after_the_chain():
    engine = faded_in(gain(-6, channels=2), Wiring((0, 1), 2))
    drive(engine, stereo(tone(1000, -10, 0.1, RATE_HZ), tone(1000, -30, 0.1, RATE_HZ)))
    reading = engine.poll()
    for level, peak_db in zip(reading.inputs + reading.outputs, [-10, -30, -16, -36], strict=True):
        assert level.peak == pytest.approx(from_db(peak_db), rel=1e-4)
        assert level.rms == pytest.approx(from_db(peak_db) / np.sqrt(2), rel=1e-4)


def test_a_single_sample_shows_in_the_next_reading_and_no_later_one():
    engine = faded_in(gain())
    drive(engine, [-0.75])
    for _ in range(50):
        drive(engine, np.zeros(64))
    reading = engine.poll()
    assert reading.inputs[0].peak == reading.outputs[0].peak == 0.75
    assert engine.poll().inputs[0].peak == 0


def test_no_peak_is_lost_while_another_thread_reads_the_meters():
    engine = faded_in(gain())
    for position in range(0, 50_000, 499):
        dry = np.full(50_000, 0.125)
        dry[position] = 0.75
        audio_thread = threading.Thread(target=drive, args=[engine, dry])
        audio_thread.start()
        peaks = []
        while audio_thread.is_alive():
            peaks.append(engine.poll().outputs[0].peak)
        assert [*peaks, engine.poll().outputs[0].peak].count(0.75) == 1


def test_gain_reduction_that_has_passed_still_shows_in_the_next_reading():
    engine = faded_in(Processor([Flatline(sustain=8, attack_uf=10)], RATE_HZ, 1))
    drive(engine, tone(220, -6, 0.3, RATE_HZ))
    held_db = engine.chain.reduction_db()["flatline"]
    drive(engine, np.zeros(3 * RATE_HZ))
    assert engine.chain.reduction_db()["flatline"] < held_db / 2
    assert engine.poll().reduction_db["flatline"] >= held_db


def test_playback_replaces_the_input_and_running_dry_is_a_dropout():
    ring = Ring(1, 2000)
    ring.write(np.full(2000, 0.25))
    engine = Engine(gain(), MONO, ring)
    assert steady(engine, 2000)[-1] == 0.25
    assert engine.poll().dropouts == 0
    assert not steady(engine, 64).any()
    assert engine.poll().dropouts == 1


@pytest.mark.parametrize(("switch", "level"), [(Engine.mute, 0), (Engine.bypass, 0.5)])
def test_mute_and_bypass_fade_there_and_back(switch, level):
    engine, usual = faded_in(gain(-12)), 0.5 * from_db(-12)
    switch(engine, True)
    assert_glides(steady(engine), usual, level)
    switch(engine, False)
    assert_glides(steady(engine), level, usual)


def test_a_new_chain_fades_in_and_the_old_one_is_freed_only_after_that():
    engine = faded_in(gain())
    old = weakref.ref(engine.chain)
    engine.replace(gain(-20))
    first = steady(engine, 100)
    engine.poll()
    gc.collect()
    assert old() is not None
    assert_glides(np.concatenate([first, steady(engine)]), 0.5, 0.05)
    engine.poll()
    gc.collect()
    assert old() is None


def test_more_changes_than_the_queue_holds_all_arrive_in_order():
    engine = faded_in(gain())
    for gain_db in np.linspace(0, -20, 3000):
        engine.set(engine.chain.retune([Gain(gain_db=float(gain_db))]))
    for _ in range(4):
        wet = steady(engine, RATE_HZ // 2)
        engine.poll()
    assert wet[-1] == pytest.approx(0.05)
