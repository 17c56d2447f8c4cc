"""B sources in circuits: they agree with ngspice, take few unknowns, and Newton survives them."""

import numpy as np
import pytest

import analogfx
from analogfx._chain.processor import Processor
from analogfx._models.netlist.behaviour import Sources
from analogfx._models.netlist.expression import parse, resolve
from analogfx._models.netlist.parts import Netlist, Part
from tests.support.netlists import RATE_HZ, Tones, circuit_of, difference_from_ngspice_db, played

LADDER = "\n".join(
    f"R{a} {a} {b} 1k\nC{a} {b} 0 47n" for a, b in zip(["in", *"abcde"], "abcdef", strict=True)
)
KOREN = "pwr(uramp(v(p,k)/600*ln(1+exp(600*(1/100+v(g,k)/sqrt(300+v(p,k)*v(p,k)))))),1.4)"

CIRCUITS = {
    "linear": "B1 out 0 V=2*v(in)-v(a,b)/3+1",
    "across itself": "R1 in out 1k\nB1 out 0 I=1p*sinh(v(out)/30m)",
    "beside a diode": "R1 in out 1k\nB1 out 0 I=1m*pwr(v(out),3)\nD1 out 0 d\n.model d D",
    "two in parallel": "R1 in out 1k\nB1 out 0 I=0.3m*v(out)^2\nB2 out 0 I=1m*tanh(v(out))",
    "mixed input": "B1 out 0 V=tanh(3*v(in)-2*v(a)+v(b)+0.2)",
    "dependent inputs": "B1 out 0 V=v(in,a)*v(a,b)*sin(v(in,b))",
    "three inputs": "B1 out 0 V=v(in)*v(a)/(2+v(b))",
    "seven inputs": "B1 out 0 V=tanh(v(in)*v(a)+v(b)*v(c)+v(d)*v(e)*v(f))+v(a)*v(f)",
    "a source's current": "V1 in x 0\nR1 x 0 1k\nB1 out 0 V=tanh(2k*i(V1))+100*i(V1)",
    "a B source's current": "B1 x 0 V=v(in)^2\nR1 x 0 1k\nB2 out 0 V=sin(1k*i(B1))",
    "floating": "R1 out 0 1k\nR2 x 0 2k\nB1 out x V=v(in)*abs(v(in))",
    "time": "B1 out 0 V=v(in)*sin(2*pi*300*time)",
    "time alone": "R1 in out 1k\nB1 0 out I=1m*sin(2*pi*300*time)+time",
    "knobs": ".param drive=0.5\nB1 out 0 V=drive*v(a)+tanh(10^drive*v(in)+drive)/drive",
    "table": "B1 out 0 V=pwl(v(in),-1,-0.5,-0.2,-0.4,0.3,0.6,1,0.7)",
    "choice": "B1 out 0 V=(v(in)>0) ? (v(in)) : (v(in)*v(in))",
}

# An amplifier of gain -10 whose output stops at 1 V either way.
OP_AMPS = [
    "tanh(1e5*x)",
    "limit(1e6*x,-1,1)",
    "limit(1e5*x,v(low),v(high))",
    "max(min(1e5*x,1),-1)",
    "table(x,-10u,-1,10u,1)",
    "if(x>10u,1,if(x<-10u,-1,1e5*x))",
    "uramp(1e5*x+1)-uramp(1e5*x-1)-1",
    "2/pi*atan(1e6*x)",
    "2/(1+exp(-1e5*x))-1",
    "1e6*x/(1+abs(1e6*x))",
    "1e5*x/sqrt(1+(1e5*x)^2)",
]
STEPS = np.repeat([0, 10, -10, 0.05, 3, -0.02, -10, 10, 0.09], 8).astype(np.float32)


def unknowns(*sources):
    parts = [
        Part("BI", f"b{n}", tuple(ends.split()), resolve(parse(text)))
        for n, (ends, text) in enumerate(sources)
    ]
    return sum(len(cell.ports) for cell in Sources(Netlist(tuple(parts))).cells)


def solved(cards, samples):
    """The output, where every sample has to converge."""
    processor = Processor([circuit_of(f"Title\n{cards}")], RATE_HZ, 1, 1)
    out = processor.process(samples.reshape(-1, 1)).ravel()
    assert processor.take_unconverged() == {}
    return out


@pytest.mark.linux
@pytest.mark.parametrize("name", CIRCUITS)
def test_a_source_agrees_with_ngspice(name):
    text = f"Title\n{LADDER}\n{CIRCUITS[name]}"
    knobs = {"drive": 0.8} if name == "knobs" else {}
    assert (
        difference_from_ngspice_db(text, Tones(1, 0.004), knobs=knobs, options="reltol=1e-5") < -70
    )


def test_a_source_takes_one_unknown_for_each_independent_thing_that_it_bends():
    assert unknowns(("a 0", "2*v(b) - v(c,d)/3 + i(v1)")) == 0
    assert unknowns(("a 0", "tanh(v(b) - 2*v(c) + v(d)) + v(e)")) == 1
    assert unknowns(("a 0", "v(b,c) * v(c,d) * v(b,d)")) == 2
    assert unknowns(("p k", KOREN), ("g k", "exp(v(g,k))")) == 2


@pytest.mark.parametrize("reference_v", [0, 4.5])
@pytest.mark.parametrize("formula", OP_AMPS)
def test_a_steep_amplifier_with_feedback_follows_any_step(formula, reference_v):
    cards = f"""
        .func gain(x) {{{formula}}}
        Vhigh high 0 1
        Vlow low 0 -1
        Vshift shifted in {reference_v}
        R1 shifted minus 1k
        R2 minus out 10k
        B1 out 0 V={reference_v}+gain({reference_v}-v(minus))"""
    assert solved(cards, STEPS) == pytest.approx(np.clip(-10 * STEPS, -1, 1), abs=2e-3)


@pytest.mark.parametrize("formula", ["tanh(1e4*x)", "limit(1e4*x,-1,1)", "sgn(x)"])
def test_a_schmitt_trigger_flips_at_its_thresholds(formula):
    cards = f"""
        .func gain(x) {{{formula}}}
        R1 out plus 1k
        R2 plus 0 1k
        R3 in 0 1k
        B1 out 0 V=gain(v(plus,in))"""
    ramps = np.interp(np.arange(400), [0, 100, 300, 400], [-1, 1, -1, 0]).astype(np.float32)
    ramps = np.concatenate([np.full(8, -1, np.float32), ramps])
    processor = Processor([circuit_of(f"Title\n{cards}")], RATE_HZ, 1, 1)
    out = processor.process(ramps.reshape(-1, 1)).ravel()[4:]
    flips = np.flatnonzero(np.abs(np.diff(out)) > 1) + 5
    assert ramps[flips] == pytest.approx([0.5, -0.5], abs=0.03)


@pytest.mark.parametrize("formula", ["1f*(exp(x/25m)-exp(-x/25m))", "2f*sinh(x/25m)"])
def test_an_exponential_follows_any_step(formula):
    out = solved(f".func f(x) {{{formula}}}\nR1 in out 1k\nB1 out 0 I=f(v(out))", STEPS)
    assert out * 1.001 + 2e-12 * np.sinh(out / 0.025) == pytest.approx(STEPS, rel=5e-3, abs=1e-6)


def test_a_knob_inside_a_formula_glides():
    effect = circuit_of("Title\n.param drive=0.1\nR1 in 0 1k\nB1 out 0 V=tanh(drive*v(in))")
    chain, ones = analogfx.Chain([effect], 48_000, channels=1), np.ones(9600, np.float32)
    before = chain.process(ones)
    chain.set("circuit.drive", 0.9)
    after = chain.process(ones)
    assert [before[-1], after[-1]] == pytest.approx(np.tanh([0.1, 0.9]), rel=1e-4)
    assert np.abs(np.diff(np.concatenate([before[-1:], after]))).max() < 0.005


def test_a_formula_too_long_to_play_is_refused_with_its_line():
    terms = "+".join(f"sin({n}*v(in))*cos({n}*v(a))*tanh({n}*v(b))" for n in range(1, 50))
    with pytest.raises(analogfx.PresetError, match=r"test.cir:2: b1: the formula is too long"):
        played(circuit_of(f"Title\nB1 out 0 V={terms}\n{LADDER}"), STEPS)


def test_too_many_terms_in_all_are_refused_before_any_is_compiled():
    with pytest.raises(analogfx.PresetError, match="b40: the formulas up to here have over 8000"):
        unknowns(*[("a 0", "+".join(["v(a)"] * 100))] * 41)
