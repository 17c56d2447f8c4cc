"""Every parameter of every device does what it does in ngspice."""

from functools import cache

import pytest

from tests.support.netlists import RATE_HZ, Tones, circuit_of, ngspice_output_v, played
from tests.support.signals import difference_db

from .cases import CASES, RIGS


def stimulus(rig):
    return Tones(RIGS[rig].peak_v, seconds=0.003, freqs_hz=(700, 1319))


@cache
def ours(rig, settings):
    return played(circuit_of(RIGS[rig].netlist(settings)), stimulus(rig).samples(RATE_HZ))


def differences_db(rig, common, setting):
    """From ngspice with the setting: ours with it, and ours without."""
    settings = f"{common} {setting}"
    text = RIGS[rig].netlist(settings)
    if RIGS[rig].kind == "NPN":  # ngspice 39 scales the reverse current by the square of `area`
        text = text.replace("area=", "m=")
    expected = ngspice_output_v(text, stimulus(rig), steps_per_sample=2)
    return [difference_db(ours(rig, each), expected) for each in (settings, common)]


@pytest.mark.parametrize(("rig", "common", "setting"), CASES)
def test_a_parameter_has_the_effect_that_it_has_in_ngspice(rig, common, setting):
    with_it, without_it = differences_db(rig, common, setting)
    assert with_it < (-40 if "SW" in RIGS[rig].kind else -45)  # a switch waits for the next sample
    assert with_it < without_it - 20
