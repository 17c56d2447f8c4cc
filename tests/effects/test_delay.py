"""The delay, against its definition: echo times, a geometric decay and a one-pole lowpass."""

import math

import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from analogfx import Chain, Delay
from tests.support.signals import (
    difference_db,
    level_db,
    noise,
    peak_db,
    response_db,
    rms_db,
    times_s,
    to_db,
    tone,
)

RATE_HZ = 48_000


def echoes(rate_hz=RATE_HZ, channels=1, **settings):
    return Chain([Delay(mix=1, **settings)], rate_hz, channels)


def struck(chain, frames, levels=1):
    dry = np.zeros((frames, chain.channels))
    dry[0] = levels
    return chain.process(dry)


@pytest.mark.parametrize(
    ("rate_hz", "time_ms"), [(8_000, 1), (44_100, 10), (48_000, 380), (384_000, 2500)]
)
def test_the_first_echo_is_the_input_exactly_that_much_later(rate_hz, time_ms):
    late = rate_hz * time_ms // 1000
    dry = noise(0, late + 5000).astype(np.float32)
    wet = echoes(rate_hz, time_ms=time_ms, feedback=0).process(dry)
    np.testing.assert_array_equal(wet, np.r_[np.zeros(late), dry[:-late]])


@pytest.mark.parametrize("fraction", [0.1, 0.5, 0.9])
@pytest.mark.parametrize("freq_hz", [1000, 5000, 10_000])
def test_a_time_between_samples_is_kept_all_round_the_tape(fraction, freq_hz):
    time_s, late_s = times_s(2.6, RATE_HZ), (480 + fraction) / RATE_HZ
    wet = echoes(time_ms=1000 * late_s, feedback=0).process(np.sin(2 * np.pi * freq_hz * time_s))
    expected = np.sin(2 * np.pi * freq_hz * (time_s - late_s))
    # The remainder of Lagrange's formula for eight points, and a float's rounding.
    spread = abs(np.prod(np.arange(-3, 5) - fraction))
    remainder = (2 * np.pi * freq_hz / RATE_HZ) ** 8 * spread / math.factorial(8)
    assert peak_db((wet - expected)[500:]) < to_db(remainder + 2e-7)


@pytest.mark.parametrize("feedback", [0.1, 0.5, 0.9, 1])
def test_each_echo_of_a_full_scale_note_is_the_last_times_the_feedback(feedback):
    note = tone(1000, 0, 0.02, RATE_HZ) * np.hanning(960)
    wet = echoes(time_ms=50, feedback=feedback).process(np.r_[note, np.zeros(6 * 2400 - 960)])
    falls_db = [rms_db(echo[:960]) - rms_db(note) for echo in wet.reshape(6, 2400)[1:]]
    assert falls_db == pytest.approx(to_db(feedback) * np.arange(5), abs=0.001)


@pytest.mark.parametrize(("knob", "corner_hz"), [(0, 500), (5, 2000)])
def test_each_echo_has_been_through_the_lowpass_once_more(knob, corner_hz):
    freqs_hz = np.array([300, 500, 2000, 4000])
    wet = struck(echoes(time_ms=500, feedback=0.5, tone=knob), 96_000)[:, 0].reshape(4, -1)
    pole = np.exp(-2 * np.pi * corner_hz / RATE_HZ)
    once_db = to_db((1 - pole) / (1 - pole * np.exp(-2j * np.pi * freqs_hz / RATE_HZ)))
    for trips in (1, 2, 3):
        expected_db = trips * once_db + (trips - 1) * to_db(0.5)
        assert response_db(wet[trips], freqs_hz, RATE_HZ) == pytest.approx(expected_db, abs=0.02)


def test_the_default_mix_keeps_more_dry_sound_than_echo():
    wet = struck(Chain([Delay(time_ms=10)], RATE_HZ, 1), 481)[:, 0]
    assert wet[[0, 480]] == pytest.approx([0.7, 0.3])


def test_without_ping_pong_each_channel_echoes_alone():
    levels = np.array([1, 0, 0.5, -0.5, 0, 0.25, 0.1, 0])
    wet = struck(echoes(channels=8, time_ms=10, feedback=0.5), 961, levels)
    assert wet[480::480] == pytest.approx(np.outer([1, 0.5], levels), abs=1e-3)
    assert not wet[:, levels == 0].any()


def test_ping_pong_alternates_a_mono_input_between_left_and_right():
    delay = Delay(time_ms=10, feedback=0.5, ping_pong=True, mix=0.5)
    wet = struck(Chain([delay], RATE_HZ, 1, output_channels=2), 2000)
    expected = [[1, 1], [1, 0], [0, 0.5], [0.25, 0], [0, 0.125]]
    assert 2 * wet[::480] == pytest.approx(np.array(expected), abs=1e-3)


def test_ping_pong_works_in_pairs_and_leaves_a_lone_channel_plain():
    chain = echoes(channels=5, time_ms=10, feedback=0.5, ping_pong=True)
    wet = struck(chain, 961, [1, 1, 0, 0.8, 0.6])
    expected = [[1, 0, 0.4, 0, 0.6], [0, 0.5, 0, 0.2, 0.3]]
    assert wet[480::480] == pytest.approx(np.array(expected), abs=1e-3)


def test_in_a_mono_chain_ping_pong_is_a_plain_delay():
    plain, crossed = (struck(echoes(time_ms=10, ping_pong=on), 2000) for on in (False, True))
    assert difference_db(crossed, plain) < -140


@pytest.mark.parametrize(("start_ms", "end_ms"), [(1, 2500), (2500, 1), (300, 310.3)])
def test_the_time_glides_within_an_octave_with_no_click_and_arrives_exactly(start_ms, end_ms):
    time_s, moment = times_s(9, RATE_HZ), 3 * RATE_HZ
    circle = 0.5 * np.exp(2j * np.pi * 220 * time_s)  # whose phase tells where the head is
    dry = np.column_stack([circle.real, circle.imag])
    chain = echoes(channels=2, time_ms=start_ms, feedback=0)
    before = chain.process(dry[:moment])[-4800:]
    chain.set("delay.time_ms", end_ms)
    wet = np.concatenate([before, chain.process(dry[moment:])]).astype(float)

    turns = np.unwrap(np.arctan2(wet[:, 1], wet[:, 0])) / (2 * np.pi)
    speed = np.diff(turns[::48]) * 1000 / 220  # in each millisecond
    low, high = (0.5, 1) if end_ms > start_ms else (1, 2)
    assert low - 1e-4 < speed.min() < speed.max() < high + 1e-4
    assert np.abs(np.diff(speed)).max() < 0.03
    assert np.sum(1 - speed) == pytest.approx(end_ms - start_ms, abs=0.01 + 1e-3 * end_ms)
    treble = sosfilt(butter(8, 5000, "high", fs=RATE_HZ, output="sos"), wet, axis=0)
    assert peak_db(treble[2400:]) < -120
    settled = echoes(channels=2, time_ms=end_ms, feedback=0).process(dry)
    np.testing.assert_array_equal(wet[-4800:], settled[-4800:])


def test_a_glide_gives_the_same_samples_in_any_blocks():
    dry = noise(-6, (24_000, 3))

    def play(blocks):
        chain = echoes(channels=3, time_ms=20, feedback=0.7, tone=4)
        chain.process(dry[:1001])
        for name, value in {"time_ms": 3.3, "tone": 10, "ping_pong": True}.items():
            chain.set(f"delay.{name}", value)
        return np.concatenate([chain.process(block) for block in np.array_split(dry, blocks)])

    np.testing.assert_array_equal(play(3500), play(1))


@pytest.mark.parametrize("time_ms", [1, 10.06, 2500])
@pytest.mark.parametrize("signal", ["dc", "tone", "noise"])
def test_minutes_of_full_scale_at_full_feedback_stay_under_two_and_a_half(signal, time_ms):
    dry = {"dc": np.ones(80_000), "tone": tone(1000, 0, 10, 8000), "noise": noise(0, 80_000)}
    chain = echoes(8000, time_ms=time_ms, feedback=1)
    peaks_db = [peak_db(chain.process(dry[signal])) for _ in range(18)]
    # Full scale, and the 1.5 at which the feedback saturates. Between samples a wave is higher.
    assert 0 <= max(peaks_db) < to_db(2.5) + (3 if time_ms % 1 else 1e-4)


def test_an_offset_is_not_fed_back():
    wet = echoes(8000, time_ms=50, feedback=1).process(np.full(160_000, 0.25))
    assert np.mean(wet[-8000:]) == pytest.approx(0.25, abs=1e-3)


@pytest.mark.parametrize("start_ms", [None, 2500])
@pytest.mark.parametrize("knob", [0, 10])
@pytest.mark.parametrize("feedback", [0, 0.02, 0.5, 0.9])
@pytest.mark.parametrize("time_ms", [1, 300, 2500])
def test_the_tail_lasts_until_90_db_down_even_in_a_glide(time_ms, feedback, knob, start_ms):
    feedback = min(feedback, 0.5) if time_ms == 2500 else feedback  # to end within a minute
    chain = echoes(8000, time_ms=start_ms or time_ms, feedback=feedback, tone=knob)
    dry = tone(100, -12, 0.1, 8000)
    chain.process(dry)
    chain.set("delay.time_ms", time_ms)
    tail_frames = chain.tail_frames
    wet = chain.process(np.zeros(tail_frames + 24_000))
    assert peak_db(wet[tail_frames:]) < max(peak_db(wet), -12) - 90
    trips = 1 + 93 / -to_db(feedback)
    assert tail_frames / 8000 < trips * (time_ms + 0.4) / 1000 + 2.7


def test_at_full_feedback_a_note_rings_on_for_the_longest_tail():
    chain = echoes(8000, time_ms=100, feedback=1)
    chain.process(tone(1000, -12, 0.1, 8000))
    assert chain.tail_frames == 60 * 8000
    wet = chain.process(np.zeros(80_000))
    assert level_db(wet[-800:], 1000, 8000) == pytest.approx(-12, abs=0.1)
