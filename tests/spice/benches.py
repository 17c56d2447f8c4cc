"""Test benches: a panel's settings become a netlist's values, and its volts become samples.

The control laws are written out here, apart from the product's, so that the tests check those too.
"""

from functools import cache

import numpy as np

from tests.support.signals import from_db, to_db

from .ngspice import instance, simulate, transient

FAIRCHILD_FULL_SCALE_V = 13.79
TIME_CONSTANTS = {
    1: {"ct": "2u", "rt": "51.9k"},
    2: {"ct": "2u", "rt": "149.9k"},
    3: {"ct": "4u", "rt": "220k"},
    4: {"ct": "8u", "rt": "220k"},
    5: {"ct": "4u", "rt": "220k", "ru": "100k"},
    6: {"ct": "2u", "rt": "220k", "ru": "100k", "rv": "100k"},
}
LOW_CAPACITORS = {20: "2.2u", 30: "1.1u", 60: "560n", 100: "330n"}
HIGH_FREQS_HZ = (3000, 4000, 5000, 8000, 10000, 12000, 16000)
CUT_CAPACITORS = {5000: "270n", 10000: "135n", 20000: "68n"}

# Dense enough to put three points across the sharpest bell.
RESPONSE_FREQS_HZ = np.geomspace(20, 20_000, 181)
RELTOL = 1e-4  # the step sets the error; tighter tolerances gain nothing and can stall


@cache
def fairchild_rest_gain(tubes):
    bench = [
        "Vin in 0 ac 1",
        instance(1, "in out sc", "fairchild", {"ac": 0, "tubes": tubes}),
        ".ac lin 1 1k 1k",
    ]
    return abs(simulate("fairchild", bench, ["out"])[1].item())


def fairchild(effect, inputs, times_s, step_s):
    """The output for one input, or for two that are linked.

    Joining two channels' control nodes puts their time constant networks in parallel and feeds
    them the sum of the currents. That is the same as one network fed with the mean.
    """
    bench = []
    for channel, signal in enumerate(inputs):
        own = vars(effect) | (effect.second if channel and effect.second else {})
        values = {
            "ac": (own["threshold"] / 10) ** 2,
            "dc": own["dc_threshold"] / 10,
            "tubes": effect.tubes,
            **TIME_CONSTANTS[own["time_constant"]],
        }
        volts = signal.formula(FAIRCHILD_FULL_SCALE_V * from_db(own["input_db"]))
        bench += [
            f"Bin{channel} in{channel} 0 V={volts}",
            instance(channel, f"in{channel} out{channel} sc", "fairchild", values),
        ]
    nodes = [f"out{channel}" for channel in range(len(inputs))]
    output_v = transient("fairchild", bench, nodes, times_s, step_s, RELTOL)
    return output_v / (FAIRCHILD_FULL_SCALE_V * fairchild_rest_gain(effect.tubes))


def flatline(effect, inputs, times_s, step_s):
    (signal,) = inputs
    values = {"rsustain": 100e3 * (1 - effect.sustain / 10), "c3": effect.attack_uf * 1e-6}
    bench = [f"Bin in 0 V={signal.formula(1)}", instance(1, "in out g", "flatline", values)]
    output_v = transient("flatline", bench, ["out"], times_s, step_s, RELTOL, uic=True)
    return output_v * from_db(effect.output_db)


def pedal(name, knobs, inputs, times_s, step_s):
    """The volts across a load of 1 megohm. A knob's 10 is its parameter's 1."""
    (signal,) = inputs
    values = {knob: mark / 10 for knob, mark in knobs.items()}
    bench = [f"Bin in 0 V={signal.formula(1)}", instance(1, "in out", name, values)]
    return transient(name, [*bench, "Rload out 0 1meg"], ["out"], times_s, step_s, RELTOL)


@cache
def pultec_amplifier_gain():
    bench = ["Vin in 0 ac 1", "X1 in out pultec_amplifier", ".ac lin 1 1k 1k"]
    return abs(simulate("pultec_amplifier", bench, ["out"])[1].item())


def pultec_amplifier(effect, inputs, times_s, step_s):
    """The tube amplifier behind a flat network, scaled so that a quiet tone passes at unity."""
    (signal,) = inputs
    output_scale_v = FAIRCHILD_FULL_SCALE_V * from_db(effect.drive_db)
    volts = signal.formula(output_scale_v / pultec_amplifier_gain())
    bench = [f"Bin in 0 V={volts}", "X1 in out pultec_amplifier"]
    return transient("pultec_amplifier", bench, ["out"], times_s, step_s, RELTOL) / output_scale_v


def pultec_responses_db(effects):
    """A row for each effect and a column for each of RESPONSE_FREQS_HZ."""
    batch = 20  # ngspice's set-up time grows faster than the circuit
    return np.vstack([_pultecs(effects[at : at + batch]) for at in range(0, len(effects), batch)])


def _pultecs(effects):
    nodes = [f"out{index}" for index in range(len(effects))]
    bench = ["Vin in 0 ac 1", ".ac dec 60 20 20k"]
    for node, effect in zip(nodes, effects, strict=True):
        values = {
            "clow": LOW_CAPACITORS[effect.low_freq_hz],
            "lb": (effect.low_boost / 10) ** (10 / 3),
            "lc": (effect.low_cut / 10) ** (10 / 3),
            "fhigh": effect.high_freq_hz,
            "hb": effect.high_boost / 10,
            "bw": effect.bandwidth / 10,
            "ccut": CUT_CAPACITORS[effect.high_cut_freq_hz],
            "hc": effect.high_cut / 10,
        }
        bench.append(instance(node, f"in {node}", "pultec", values))
    freqs_hz, gains = simulate("pultec", bench, nodes)
    np.testing.assert_allclose(freqs_hz, RESPONSE_FREQS_HZ, rtol=1e-6)
    return to_db(gains.T)
