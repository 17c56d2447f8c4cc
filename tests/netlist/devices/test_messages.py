"""A model is played as written, or its line is named."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analogfx._models.netlist.parts import NetlistError

from .cards import device_with, devices_in
from .cases import CASES, RIGS


@pytest.mark.parametrize(
    ("model", "own", "start"),
    [
        ("D(Ron=1 Roff=1Meg Vfwd=0.6)", "", '3: model "m" is LTspice\'s ideal diode'),
        ("D(Vfwd=0)", "", '3: model "m" is LTspice\'s ideal diode'),
        ("D(level=3)", "", '3: model "m" is of level 3'),
        ("NPN(level=4)", "", '3: model "m" is of level 4'),
        ("NJF(level=2)", "", '3: model "m" is of level 2'),
        ("NMOS(level=8)", "", '3: model "m" is of level 8'),
        ("D(n=0)", "", '3: model "m" has n=0. It must be above 0.'),
        ("D(cj0=-1p)", "", '3: model "m" has cj0=-1e-12. It must be 0 or more.'),
        ("NPN(bf=-100)", "", '3: model "m" has bf=-100.'),
        ("NPN(vaf=-50)", "", '3: model "m" has vaf=-50.'),
        ("NPN(eg=1k)", "temp=100", '3: model "m" gives q1 values that no device has.'),
        ("NMOS(ld=1u)", "l=2u", '3: model "m" leaves m1 no channel.'),
        ("NMOS(tox=20n nsub=1e9)", "", '3: model "m" has nsub=1e+09, less than pure silicon.'),
        ("SW(ron=0)", "", '3: model "m" has ron=0.'),
        ("VSWITCH(von=1 voff=1)", "", '3: model "m" has von and voff both at 1.'),
        ("D()", "area=0", "2: d1 has area=0."),
        ("D()", "temp=-300", "2: d1 is at -300 C."),
    ],
)
def test_a_model_that_cannot_be_played_is_refused_at_its_line(model, own, start):
    with pytest.raises(NetlistError) as raised:
        device_with(model, own)
    assert str(raised.value).startswith(f"part.cir:{start}")


@pytest.mark.parametrize(
    ("model", "own", "ignored"),
    [
        ("D(ibvl=1u nbvl=2)", "", "ibvl, nbvl"),
        ("D(cjsw=1p pj=3)", "", "pj"),
        ("NPN(rco=10 vo=5 gamma=1n)", "", "rco"),
        ("NPN(tf=1u ptf=60)", "", "ptf"),
        ("NPN(tbf1=0.01)", "temp=50", "tbf1"),
        ("NPN(beta=300)", "", "beta"),
        ("NJF(n=2 m=0.3 isr=1p)", "", "isr, m, n"),
        ("NMOS(theta=0.1)", "", "theta"),
        ("SW(vser=0.6)", "", "vser"),
    ],
)
def test_an_ignored_parameter_that_would_be_heard_gets_a_warning(model, own, ignored):
    assert device_with(model, own).warnings == (
        f'part.cir:3: ignoring {ignored} of model "m". That may change the sound.',
    )


@pytest.mark.parametrize(
    "model",
    [
        "D(Is=2n Iave=200m Vpk=75 mfg=Acme type=silicon kf=1e-16 af=1 ibvl=0 cjsw=1p)",
        "NPN(Vceo=40 Icrating=200m tf=0.4n ptf=30 tbf1=0.01 vce_max=40 level=1)",
        "NJF(n=1 m=0.5 nr=2 alpha=300u vk=240 betatce=-0.5 vtotc=-2.5m xti=3)",
    ],
)
def test_ratings_noise_and_parameters_with_no_effect_get_no_warning(model):
    assert device_with(model).warnings == ()


def test_a_shared_model_is_warned_of_once():
    assert len(devices_in("D1 a 0 m", "D2 0 a m", ".model m D(ibvl=1u)").warnings) == 1


def test_a_switch_that_ngspice_would_play_differently_says_so():
    (warning,) = device_with("SW(vh=-0.5)").warnings
    assert warning.startswith('part.cir:3: model "m" has vh below 0, so it is gradual')


@settings(max_examples=60, deadline=None)
@given(st.sampled_from(CASES), st.floats(allow_nan=False, allow_infinity=False))
def test_any_value_gives_finite_constants_or_an_error(case, value):
    rig, common, setting = case
    text = RIGS[rig].netlist(f"{common} {setting.partition('=')[0]}={value}")
    with contextlib.suppress(NetlistError):
        devices = devices_in(*text.splitlines()[1:])
        assert np.isfinite(devices.groups).all()
        assert all(branch.value > 0 for branch in devices.resistors)
