"""The seven pedals: beside ngspice, and as a player meets them."""

import pytest

from analogfx._effects import name_of
from tests.spice import cases, measure

RATE_HZ = 48_000
LIMITS_DB = {
    "treble_booster": -65,
    "germanium_fuzz": -36,
    "wah": -62,
    "tube_preamp": -54,
    "distortion": -46,
    "overdrive": -60,
    "sustain_fuzz": -40,
}
AT_DEFAULTS = [type(case.effect)() for case in cases.PEDALS_GAIN_UP]


@pytest.mark.parametrize("case", cases.PEDALS, ids=str)
def test_a_swell_comes_out_as_in_spice(case):
    assert measure.difference_db(case) < LIMITS_DB[name_of(case.effect)]
