"""The C devices with no solver: their layout, their derivatives and their limits."""

import ctypes
import subprocess
from pathlib import Path

import numpy as np
import pytest

from analogfx._models.netlist.devices.group import LANES, ROWS, SCALARS, TERMS

from .cards import PARTS, device_with, devices_in

HERE = Path(__file__).parent
COMPILE = ["cc", "-std=c11", "-Wno-psabi", f"-I{HERE.parents[2] / 'csrc'}"]
AMPS, SIEMENS, COULOMBS, FARADS = 0, 1, 5, 6  # rows of a port_response
BIPOLAR = (
    "is=1p vaf=20 var=9 ikf=1m ikr=2m ise=1p isc=1p cje=1n cjc=1n tf=1u tr=2u xtf=3 itf=1m vtf=2"
)
MODELS = [
    "D(is=1n n=2 isr=1u bv=0.5 ikf=1m ikr=1m cjo=1n tt=1u)",
    f"NPN({BIPOLAR})",
    f"NPN({BIPOLAR} nkf=0.7 rb=100 rbm=10)",
    f"NPN({BIPOLAR} rb=100 rbm=10 irb=10u)",
    "NJF(vto=-0.5 b=0.6 lambda=0.1 cgs=1n cgd=2n)",
    "NMOS(vto=-0.2 gamma=0.7 lambda=0.1 cbd=1n)",
    "VSWITCH(von=0.5 voff=-0.5 ron=100 roff=10k)",
]


@pytest.fixture(scope="module")
def respond(tmp_path_factory):
    library = tmp_path_factory.mktemp("devices") / "probe.so"
    subprocess.run(
        [*COMPILE, "-shared", "-fPIC", HERE / "probe.c", "-o", library, "-lm"], check=True
    )
    probe = ctypes.CDLL(str(library))

    def call(group, volts):
        volts, out = np.array(volts, float), np.zeros((len(volts), 11, LANES))
        probe.probe_respond(group.tobytes(), volts.ctypes, len(volts), out.ctypes)
        return out

    return call


def some_volts(count=200):
    return np.random.default_rng(1).uniform(-0.8, 0.65, (count, LANES))


def test_python_packs_every_constant_where_c_reads_it():
    places = {name: 32 * row for row, name in enumerate(ROWS, 1)}
    places |= {name: 32 * (1 + len(ROWS)) + 8 * k for k, name in enumerate(SCALARS)}
    facts = [f"offsetof(device_group, {name}) == {place}" for name, place in places.items()]
    facts += [f"TERM_{name.upper()} == 1 << {bit}" for bit, name in enumerate(TERMS)]
    facts += [f"sizeof(device_group) == {device_with('D()').groups[0].nbytes}"]
    source = '#include <stddef.h>\n#include "effects/circuit/devices/devices.h"\n'
    source += "".join(f'_Static_assert({fact}, "");\n' for fact in facts)
    command = [*COMPILE, "-fsyntax-only", "-xc", "-"]
    assert subprocess.run(command, input=source, text=True, capture_output=True).stderr == ""


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("value", "slope"), [(AMPS, SIEMENS), (COULOMBS, FARADS)])
def test_slopes_are_the_derivatives_of_currents_and_charges(respond, model, value, slope):
    volts, step_v = some_volts(), 1e-5
    for group in device_with(model).groups:
        at = respond(group, volts)
        for port, nudge in enumerate(step_v * np.eye(LANES)):
            change = respond(group, volts + nudge) - respond(group, volts - nudge)
            stated = at[:, slope + (np.arange(LANES) ^ port), np.arange(LANES)]
            rounding = 1e-8 * abs(at[:, value]) + 1e-13
            error = abs(stated - change[:, value] / (2 * step_v))
            np.testing.assert_array_less(error, 2e-3 * abs(stated) + rounding)


@pytest.mark.parametrize("model", MODELS)
def test_any_voltage_gives_a_finite_response(respond, model):
    extremes = np.random.default_rng(2).choice([-1e5, -30, 0, 30, 1e5], (500, LANES))
    for group in device_with(model).groups:
        assert np.isfinite(respond(group, extremes)).all()


@pytest.mark.parametrize("model", [MODELS[1], MODELS[4], MODELS[6]])
@pytest.mark.parametrize("neighbour", [MODELS[0], MODELS[1], MODELS[4], MODELS[6]])
def test_a_device_is_not_changed_by_the_one_in_the_next_lanes(respond, model, neighbour):
    alone = device_with(model)
    other = PARTS[neighbour.partition("(")[0]].replace("1", "2").replace(" ", " other_")
    both = devices_in(
        PARTS[model.partition("(")[0]], f".model m {model}", other, f".model other_m {neighbour}"
    )
    volts, first = some_volts(20), both.ports.index(alone.ports[0])
    shared = respond(both.groups[0], np.roll(volts, first, axis=1))[:, :-1, first : first + 2]
    np.testing.assert_allclose(shared, respond(alone.groups[0], volts)[:, :-1, :2], 1e-6, 1e-30)


def test_a_gradual_switch_passes_through_the_geometric_mean_of_its_resistances(respond):
    controls = [-3, -0.5, 0, 0.5, 3]
    for model in MODELS[6], "SW(vt=0 vh=-0.5 ron=100 roff=10k)":
        out = respond(device_with(model).groups[0], [[1, control, 0, 0] for control in controls])
        np.testing.assert_allclose(1 / out[:, AMPS, 0], [10e3, 10e3, 1e3, 100, 100], rtol=1e-6)
