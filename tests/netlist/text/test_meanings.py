"""A netlist's text means to us what it means to ngspice."""

import numpy as np
import pytest

from analogfx._models.netlist.expression import evaluate
from tests.spice.ngspice import run_deck
from tests.support.decks import flat, flat_file, parts, refusal, values
from tests.support.netlists import (
    Tones,
    circuit_of,
    difference_from_ngspice_db,
    ngspice_output_v,
    played,
)
from tests.support.signals import difference_db, times_s

SHORT = Tones(peak_v=1, seconds=0.003)
DIVIDER = "R1 in out 1k / "
MEANINGS = {
    "tc": ".temp 77 / R1 in out 1k tc1=10m tc2=100u / R2 out 0 1k tc1=-5m dtemp=20 / "
    "C1 out 0 99n tc1=9m",
    "tnom": DIVIDER + ".options tnom=0 temp=50 / R2 out 0 1k rm / .model rm r(tc1=10m)",
    "m": "R1 in a 1k m=2 / L1 a out 1 m=9 / C1 out 0 10n m=3 / G1 out 0 out 0 1m m=2",
    "m on an instance": DIVIDER + "X1 out s m=3 / .subckt s p / R1 p 0 9k / C1 p 0 9n / "
    "D1 p 0 d / G1 p 0 p 0 .1m / .model d D(is=1u) / .ends",
    "shunts": "R1 in a 1k / R2 a out 1k / .options rshunt=5k cshunt=20n",
    "global": ".global mid / R1 in mid 1k / X1 out s / .subckt s p / R1 mid p 1meg / .ends",
    "caller's parameter": DIVIDER + ".param r=1k / X1 out a r=300 / .subckt a p r=1 / X1 p b / "
    ".ends / .subckt b p / R1 p 0 {r} / .ends",
    "if": DIVIDER + ".param n=2 / .if (n==1) / R2 out 0 1 / .elseif (n==2) / R2 out 0 500 / "
    ".else / R2 out 0 9k / .endif",
    "poly": "R1 in a 1k / C1 a 0 99n / E1 out 0 poly(2) in 0 a 0 1 2 3 4 5 6 7 8 9 10",
    "linear poly": "R1 in a 1k / C1 a b 99n / V1 b 0 0 / R2 in c 2k / V2 c 0 0 / "
    "F1 d 0 poly(2) V1 V2 1m 2 3 / R3 d 0 1k / E1 out 0 poly(2) (d,0) (in,a) 1 .5 2",
    "one coefficient": "R1 in 0 1k / E1 a 0 poly(1) in 0 2 / R2 a out 1k / R3 in out 1k",
    "value": "G1 0 out value={1m*tanh(3*v(in))} / R1 out 0 1k",
    "varying resistor": DIVIDER + "R2 out 0 r='1k+500*v(in)'",
    "varying capacitor": DIVIDER + "C1 out 0 C='100n*(2+v(out))'",
    "charge": DIVIDER + "C1 out 0 Q='100n*tanh(2*v(out))'",
    "varying inductor": DIVIDER + "L1 out 0 L='0.1*(2+v(in))'",
    "argument from an argument": DIVIDER + ".param r=7k / X1 out s r=500 q={2*r} / "
    ".subckt s p r=1 q=1 / R1 p 0 {q} / .ends",
    "pot": "A1 in out 0 pot / .model pot potentiometer(r=10k position=0.2)",
    "log pot": "A1 in out 0 pot / "
    ".model pot potentiometer(r=10k position=0.3 log=true log_multiplier=2)",
    "tremolo": "V2 lfo 0 sin(1 0.5 300) / B1 out 0 V=v(in)*v(lfo)",
}  # fmt: skip


@pytest.mark.linux
@pytest.mark.parametrize("name", MEANINGS)
def test_a_card_means_what_it_does_in_ngspice(name):
    text = "Title\n" + MEANINGS[name].replace(" / ", "\n")
    assert difference_from_ngspice_db(text, SHORT) < -55


WAVEFORMS = [
    "sin(1 2 700)",
    "sin(1 2 700 1m 300 40)",
    "pulse(-1 2 .3m .2m .4m .5m 1.5m)",
    "pulse(0 9 1m 1m)",
    "exp(1 3 .5m .3m 2m .6m)",
    "sffm(1 2 1k 3 200)",
    "pwl(0 1 1m 3 2m -1)",
    "pwl(0 1 .5m 2 1m 3 1.5m 2) r=.5m td=.2m",
]


@pytest.mark.linux
def test_each_waveform_follows_ngspices():
    cards = [f"V{n} n{n} 0 {shape}" for n, shape in enumerate(WAVEFORMS)]
    netlist = flat(" / ".join(cards))
    times, volts = run_deck(["Title", *cards, ".tran 20u 4m"], netlist.nodes)
    for shape, part, expected in zip(WAVEFORMS, netlist.parts, volts.T, strict=True):
        ours = [evaluate(part.running().value, {"time": time}) for time in times]
        assert ours == pytest.approx(expected, abs=1e-6), shape


def test_a_misspelt_node_in_an_expression_is_refused():
    assert 'test.cir:2: B1 reads node "inn"' in refusal(
        circuit_of, "Title\nB1 out 0 V=v(in)+v(inn)"
    )


@pytest.mark.linux
def test_a_saturating_flux_is_an_inductance_that_falls_with_the_current():
    ours = circuit_of("Title\nR1 in out 1k\nL1 out 0 Flux=0.1m*atan(2k*x)")
    theirs = "Title\nR1 in out 1k\nV1 out a 0\nL1 a 0 L='0.2/(1+(2k*i(V1))^2)'"
    assert (
        difference_db(played(ours, SHORT.samples(192_000)), ngspice_output_v(theirs, SHORT)) < -50
    )


def test_a_table_is_level_beyond_its_ends():
    netlist = flat(".param x=0 / E1 o 0 TABLE {x} = (-1,-2) (0,0) (2,1)", ["x"])
    assert [values(netlist, x=x)["e1"] for x in (-5, -0.5, 1, 9)] == [-2, -1, 0.5, 1]


def amplified(op_amp, samples, feedback="R1 out m 9k / R2 m 0 1k", load_ohms=1e6):
    cards = f"Title / Vp vp 0 9 / Vn vn 0 -9 / {feedback} / XU1 {op_amp}".replace(" / ", "\n")
    return played(circuit_of(cards, volts=20, load_ohms=load_ohms), samples / 20) * 20


def sine(peak_v, freq_hz):
    return peak_v * np.sin(2 * np.pi * freq_hz * times_s(0.004, 192_000))


@pytest.mark.parametrize(
    "op_amp", ["m in out opamp", "in m vp vn out level.1", "in m vp vn out level2"]
)
def test_a_stand_in_is_3_db_down_at_its_bandwidth_over_its_gain(op_amp):
    output = amplified(f"{op_amp} GBW=20k", sine(0.01, 2000))
    assert output[-192:].max() == pytest.approx(0.1 / np.sqrt(2), rel=0.01)


def test_the_universal_stand_in_keeps_to_its_rails_slew_rate_and_current():
    op_amp = "in m vp vn out level.2"
    clipped = amplified(f"{op_amp} rail=1.5", sine(2, 500))
    assert (clipped.min(), clipped.max()) == pytest.approx((-7.5, 7.5), abs=0.05)
    slewed = amplified(f"{op_amp} Slew=5k GBW=100k", sine(0.5, 1000))
    assert np.diff(slewed).max() * 192_000 == pytest.approx(5000, rel=0.02)
    loaded = amplified(f"{op_amp} ilimit=10m", sine(0.5, 500), load_ohms=100)
    assert loaded.max() == pytest.approx(1, rel=0.02)


def test_an_export_from_ltspice_is_read_with_a_notice_of_its_stand_in(tmp_path):
    lines = [
        r"* C:\Users\Public\Documents\boost.asc",
        "X§U1 in N001 V+ 0 out level2 Avol=1Meg GBW=10Meg Slew=10Meg Ilimit=25m Rail=0 Vos=0 "
        "En=0 Enk=0 In=0 Ink=0 Rin=500Meg ;§pnba In+)In-)V+)V-)OUT",
        "V1 in 0 SINE(4.5 0.1 440) AC 1 Rser=1k",
        "V2 V+ 0 9",
        "R1 out N001 {if(gain>1, gain, 1)*1k}",
        "C1 N001 0 4.7µ",
        "D1 out N001 D",
        ".model D D",
        r".lib C:\Users\Public\AppData\Local\LTspice\lib\cmp\standard.dio",
        ".param gain=5",
        ".lib UniversalOpAmp2.lib",
        ".backanno",
        ".end",
    ]
    path = tmp_path / "boost.net"
    path.write_bytes("\r\n".join(lines).encode("utf-16-le"))
    netlist = flat_file(path)
    assert [parts(netlist)[name].value.value for name in ("r1", "c1")] == [5000, 4.7e-6]
    assert {part.place.line for part in netlist.parts if part.name.startswith("xu1.")} == {2}
    assert netlist.warnings == (
        f"{path}:2: xu1 plays our own stand-in for LTspice's level2, with one pole and no noise.",
    )


def test_a_users_own_op_amp_comes_before_the_stand_in():
    netlist = flat("X1 a b c opamp / .subckt opamp p m o / E1 o 0 p m 1e6 / .ends")
    assert (values(netlist), netlist.warnings) == ({"x1.e1": 1e6}, ())
