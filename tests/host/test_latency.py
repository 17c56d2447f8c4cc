import math

import pytest

from analogfx._host.backends.latency import believable_latency_s

BLOCK_S = 2048 / 48_000


@pytest.mark.parametrize("reported_s", [178_956.8856, 0.0002, 0, -1, math.nan, math.inf])
def test_the_blocks_are_counted_where_a_driver_reports_nonsense(reported_s):
    assert believable_latency_s(reported_s, BLOCK_S, blocks=3) == pytest.approx(0.128)


@pytest.mark.parametrize("reported_s", [BLOCK_S, 0.3])
def test_a_latency_that_can_be_true_is_believed(reported_s):
    assert believable_latency_s(reported_s, BLOCK_S, blocks=3) == reported_s
