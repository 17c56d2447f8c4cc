"""A switch that works its own control."""

import numpy as np
import pytest

import analogfx
from tests.support.netlists import RATE_HZ, circuit_of

OSCILLATOR = """Relaxation oscillator: C1 charges to 4 V, and the switch takes it back to 2 V
Vin in 0 0
R1 in out 10k
C1 out 0 100n
S1 out 0 out 0 m
.model m SW(vt=3 vh=1 ron=1k)
"""


def test_a_relaxation_oscillator_has_the_period_of_its_two_time_constants():
    chain = analogfx.Chain([circuit_of(OSCILLATOR)], RATE_HZ, channels=1)
    out = chain.process(np.full(RATE_HZ // 50, 9.0))
    rises = np.flatnonzero(np.diff((out > 3).astype(int)) == 1)
    charging_s = 10e3 * 100e-9 * np.log((9 - 2) / (9 - 4))
    floor_v, parallel_ohms = 9 / 11, 10e3 / 11
    draining_s = parallel_ohms * 100e-9 * np.log((4 - floor_v) / (2 - floor_v))
    assert np.diff(rises).mean() / RATE_HZ == pytest.approx(charging_s + draining_s, rel=0.04)
    assert not any(chain._processor.take_unconverged().values())
