"""Gain, highpass and gate."""

import numpy as np
import pytest

from analogfx import Chain, Gain, Gate, Highpass
from tests.support.signals import level_db, peak_db, tone

RATE_HZ = 48_000


def gain_db(chain, input_db, seconds, freq_hz=1000):
    """The gain over the last 10 ms of a tone."""
    wet = chain.process(tone(freq_hz, input_db, seconds, RATE_HZ))
    return peak_db(wet[-RATE_HZ // 100 :]) - input_db


def test_the_three_levels_add_up_in_decibels():
    chain = Chain([Gain(gain_db=7, input_db=-3, output_db=2)], RATE_HZ, 1)
    assert gain_db(chain, -20, 0.02) == pytest.approx(6, abs=1e-4)


@pytest.mark.parametrize("freq_hz", [20, 50, 100, 200, 2000])
def test_the_highpass_is_a_second_order_butterworth(freq_hz):
    wet = Chain([Highpass(freq_hz=100)], RATE_HZ, 1).process(tone(freq_hz, 0, 1, RATE_HZ))
    expected_db = -10 * np.log10(1 + (100 / freq_hz) ** 4)
    assert level_db(wet[RATE_HZ // 2 :], freq_hz, RATE_HZ) == pytest.approx(expected_db, abs=0.01)


@pytest.fixture
def gate():
    settings = Gate(threshold_db=-40, hysteresis_db=6, hold_ms=200, release_ms=50, range_db=30)
    return Chain([settings], RATE_HZ, 1)


def test_a_closed_gate_turns_down_by_its_range_and_shows_it(gate):
    assert gain_db(gate, -41, 0.1) == pytest.approx(-30, abs=0.01)
    assert gate.gain_reduction_db["gate"] == pytest.approx(30, abs=0.01)


def test_the_gate_opens_above_the_threshold_and_closes_only_below_the_hysteresis(gate):
    assert gain_db(gate, -39, 0.05) == pytest.approx(0, abs=0.01)
    assert gain_db(gate, -45, 0.5) == pytest.approx(0, abs=0.01)
    assert gain_db(gate, -47, 0.5) == pytest.approx(-30, abs=0.01)


def test_the_gate_holds_before_it_releases(gate):
    gain_db(gate, -20, 0.05)
    assert gain_db(gate, -60, 0.19) == pytest.approx(0, abs=0.01)
    assert gain_db(gate, -60, 0.1) == pytest.approx(-30, abs=0.01)


def test_the_gate_does_not_chatter_on_a_low_note():
    chain = Chain([Gate(threshold_db=-40, hysteresis_db=0, hold_ms=0, release_ms=5)], RATE_HZ, 1)
    dry = tone(31, -39, 0.5, RATE_HZ).astype(np.float32)
    np.testing.assert_array_equal(chain.process(dry)[4800:], dry[4800:])


def test_one_loud_channel_opens_the_gate_for_both():
    dry = np.column_stack([tone(1000, -20, 0.1, RATE_HZ), tone(1000, -70, 0.1, RATE_HZ)])
    wet = Chain([Gate(threshold_db=-40)]).process(dry)
    assert peak_db(wet[-480:, 1]) == pytest.approx(-70, abs=0.01)
