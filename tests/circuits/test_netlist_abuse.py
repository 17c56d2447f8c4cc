"""Whatever is thrown at a netlist, its output stays physical, and it plays on afterwards."""

import numpy as np
import pytest

import analogfx
from tests.support.netlists import ASSORTED, RATE_HZ, TONES, circuit_of
from tests.support.signals import difference_db, times_s

# What the supplies or the clipping diodes allow, from rest, with a little to spare.
MOST_VOLTS = {
    "boyle_jfet_op_amp": 1,
    "boyle_op_amp": 9,
    "cmos_fuzz": 9,
    "diode_ladder": 2,
    "kicad_booster": 9,
    "mosfet_booster": 12,
    "ota_filter": 12,
    "zener_clipper": 7,
}
SETTLE_SOON = ("boyle_op_amp", "diode_ladder", "ideal_op_amp", "ota_filter", "precision_rectifier")


def abuse():
    """Squares, DC and white noise, all of 10 V."""
    time = times_s(0.01, RATE_HZ)
    squares = [np.sign(np.sin(2 * np.pi * freq_hz * time)) for freq_hz in (200, 5000)]
    noise = np.random.default_rng(0).uniform(-1, 1, 2 * len(time))
    return 10 * np.concatenate([*squares, np.ones_like(time), noise])


def chain_of(name):
    effect = circuit_of((ASSORTED / f"{name}.cir").read_text())
    return analogfx.Chain([effect], RATE_HZ, channels=1)


@pytest.mark.parametrize("name", MOST_VOLTS)
def test_the_output_stays_within_the_supplies_when_the_solver_cannot_keep_up(name):
    assert np.abs(chain_of(name).process(abuse())).max() < MOST_VOLTS[name]


@pytest.mark.parametrize("name", SETTLE_SOON)
def test_half_a_second_after_abuse_it_sounds_as_it_did(name):
    chain, tones = chain_of(name), TONES.samples(RATE_HZ)
    before = chain.process(tones)
    chain.process(np.pad(abuse(), (0, RATE_HZ // 2)))
    assert difference_db(chain.process(tones), before) < -30
