"""The seven pedals: beside ngspice, and as a player meets them."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from analogfx import Chain, Wah
from analogfx._effects import name_of
from analogfx._host.playback.phrase import guitar_phrase
from analogfx._loudness import Loudness
from tests.spice import cases, measure
from tests.support.effects import by_id
from tests.support.signals import peak_db, rms_db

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
