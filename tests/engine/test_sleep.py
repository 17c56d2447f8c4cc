"""A bypassed effect sleeps, and wakes unheard."""

import numpy as np
import pytest

from analogfx import Chain, Delay, Fairchild, Flatline
from tests.support.effects import EVERY_KIND, bursts, by_id
from tests.support.engine import RATE_HZ, click_db
from tests.support.signals import peak_db, tone

COMPRESSORS = [
    Fairchild(threshold=8),
    Flatline(sustain=9),
    *Chain.load("captured-flatline").effects,
]


def switched(effect, dry, moments, block_frames=None, rate_hz=RATE_HZ):
    """Bypass goes on at the first moment, off at the second, and so on."""
    chain, wet = Chain([effect], rate_hz, 1), []
    for count, part in enumerate(np.split(dry, moments)):
        if count:
            chain.set(f"{effect.id}.bypass", count % 2 == 1)
        size = block_frames or len(part)
        wet += [chain.process(part[start : start + size]) for start in range(0, len(part), size)]
    return np.concatenate(wet)


@pytest.mark.parametrize("effect", EVERY_KIND, ids=by_id)
def test_the_block_size_moves_no_sample_of_sleeping_or_waking(effect):
    dry = bursts(0.6, channels=1)
    moments = [1001, 9003, 9100, 9200, 15_000, 16_111, 17_000, 23_456]
    np.testing.assert_array_equal(
        switched(effect, dry, moments, 29), switched(effect, dry, moments)
    )


def test_the_block_size_moves_no_sample_of_a_tail_s_end():
    delay, dry = Delay(time_ms=50, feedback=0.01), tone(220, -12, 4, 8000)
    whole, cut = (switched(delay, dry, [1001, 28_003], size, 8000) for size in (None, 29))
    np.testing.assert_array_equal(whole[24_000:28_000], np.float32(dry[24_000:28_000]))
    np.testing.assert_array_equal(cut, whole)


@pytest.mark.parametrize("effect", COMPRESSORS, ids=by_id)
def test_a_compressor_that_slept_from_silence_returns_with_no_burst_or_click(effect):
    dry = np.concatenate([np.zeros(4800), tone(200, -12, 1, RATE_HZ)])
    always = Chain([effect], RATE_HZ, 1).process(dry)
    wet = switched(effect, dry, [100, 28_860])
    assert peak_db(wet[28_860:]) < max(peak_db(dry), peak_db(always[28_860:])) + 0.5
    assert peak_db(wet[33_600:36_000]) == pytest.approx(peak_db(always[33_600:36_000]), abs=0.5)
    assert click_db(wet, 24_000) < max(-80, click_db(always, 24_000) + 6)
