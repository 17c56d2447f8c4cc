"""Nothing is silently misread, and nothing runs away."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analogfx._models.netlist.parts import NetlistError
from analogfx._models.netlist.text import flatten, parse_deck
from analogfx._models.netlist.text.files import decode
from analogfx._text import printable
from tests.support.decks import flat, refusal

SUB = " / .subckt s p q r=1 / R1 p q {r} / .ends"


@pytest.mark.parametrize(
    ("cards", "line", "cause"),
    [
        ("T1 a 0 b 0 z0=50", 2, "a transmission line"),
        ("1k a b", 2, "no kind of part"),
        ("U1 __U1", 2, "no simulation model in KiCad"),
        ("A1 a b gain / .model gain gain", 2, "needs a model of type POTENTIOMETER"),
        (".modle d D", 2, 'Did you mean ".model"?'),
        ("X1 a s / .subckt s p / .alter / .ends", 4, '".alter" is not a card'),
        ("R1 a 1k", 2, 'Write "R1 node node value"'),
        ("R1 a b c 1k", 2, "too many"),
        ("R1 a b 4.7 k", 2, "no space in it"),
        ("R1 a b 4,7k", 2, "too many"),
        ("R1 a b 1k tc3=1", 2, 'no parameter "tc3"'),
        ("R1 a b 1k m=2 m=3", 2, 'sets "m" twice'),
        ("R1 a b 1k m=0", 2, "m must be above zero"),
        ("R1 a b {1k", 2, '"}" is missing'),
        ("R1 a b {gain} / .param gian=1", 2, 'Did you mean "gian"?'),
        ("R1 a b {x} / .param x={1/0}", 3, "no finite value"),
        ("R1 a b {x} / .param x={y} y={x}", 3, "in terms of itself"),
        ("R1 a b 1 / r1 c d 1", 3, "also the name of the part at test.cir:2"),
        ("C1 a b {v(a)} Rser=1", 2, "nonlinear, so it cannot take rser="),
        ("L1 a 0 flux=tanh(x) / L2 b 0 1 / K1 L1 L2 1", 4, "cannot couple l1"),
        ("X1=2", 2, "names no subcircuit"),
        (".param=2", 2, "a name is missing"),
        ("\\\\ / 4k7", 2, "no kind of part"),
        ("D1 a b 1N4148", 2, 'no model is called "1n4148"'),
        ("Q1 c b e 0 bc109 2", 2, 'no model is called "bc109"'),
        ("Q1 c b q / .model q npn", 2, 'Write "Q1 collector base emitter model"'),
        ("D1 a b c d / .model d D", 2, "too many"),
        ("Q1 c b e d / .model d D", 2, 'NPN or PNP, but "d" at test.cir:3 is D'),
        ("M1 d g s m / .model m vdmos(pchan vto=-2)", 2, "is VDMOS"),
        ("D1 a b d n=2 / .model d D", 2, 'no parameter "n"'),
        ("D1 a b d / .model d D(is=1..2)", 3, "not a number"),
        ("D1 a b d / .model d D(is= n=2)", 3, '"is" has no value'),
        ("D1 a b d / .model d D(is=1 n)", 3, '"n" has no value'),
        ("D1 a b d / .model d", 3, "needs a type"),
        ("D1 a b d / .model d ako:d", 3, "based on itself"),
        ("D1 a b d / .model d D / .model d D(n=2)", 4, "also defined at test.cir:3"),
        ("V1 a 0 1 2", 2, "too many"),
        ("V1 a 0 1 foo=2", 2, 'no parameter "foo"'),
        ("V1 a 0 sin(0 1 1) pulse(0 1)", 2, "two waveforms"),
        ("E1 o 0 a b c 2", 2, "too many"),
        ("E1 o 0 a b 2 foo=1", 2, 'no parameter "foo"'),
        ("E1 o 0 laplace {v(a)}={1/s}", 2, "LAPLACE"),
        ("F1 o 0 vx 2", 2, 'refers to "vx", but no part'),
        ("B1 o 0 V=1 I=1", 2, "too many"),
        ("L1 a 0 1 / L2 b 0 1 / K1 L1 L2 1.1", 4, "from -1 to 1"),
        ("L1 a 0 1 / K1 L1 L1 1", 3, "to itself"),
        ("L1 a 0 1 / L2 b 0 1 / K1 L1 L2 1 / K2 L2 L1 0.5", 5, "k1 already couples"),
        ("X1 a b tl072", 2, 'no subcircuit is called "tl072"'),
        ("X1 a s" + SUB, 2, 'has 1 nodes, but "s" has 2 pins: p q'),
        ("X1 a b s rr=2" + SUB, 2, 'no parameter "rr". Did you mean "r"?'),
        ("X1 a b s r=2 r=3" + SUB, 2, 'sets "r" twice'),
        ("X1 a b s" + SUB + " / .subckt s p q / .ends", 6, "also defined at test.cir:3"),
        ("X1 a s / .subckt s p / X1 p s / .ends", 4, "contains itself"),
        ("X1 a b s / .subckt s p p / .ends", 3, 'two pins are called "p"'),
        ("X1 a b c opamp gbw=0", 2, "stand-in"),
        (".subckt s p", 2, "no .ends"),
        (".ends", 2, "no .subckt"),
        (".if (1)", 2, "no .endif"),
        (".if (1) / .else / .else / .endif", 4, "after an .else"),
        (".control / run", 2, "no .endc"),
        ("+ 1k", 2, "no card above"),
        (".param x", 2, "has no value"),
        (".temp -300", 2, "cannot be -300"),
        (".ic a=1", 2, "Write V(node)=value"),
    ],
)
def test_a_fault_gets_its_file_line_and_cause(cards, line, cause):
    message = refusal(flat, cards)
    assert message.startswith(f"test.cir:{line}: ")
    assert cause in message


def test_a_misspelt_argument_is_refused_even_if_it_is_to_be_a_knob():
    assert 'no parameter "rr"' in refusal(flat, "X1 a b s rr=2" + SUB, ["x1.rr"])


def test_a_schematic_is_told_from_a_netlist():
    assert "Export a SPICE netlist" in refusal(parse_deck, "Version 4\nSHEET 1 880 680\nWIRE 1 2")


@pytest.mark.parametrize("shape", ['wavefile="a b.wav" chan=0', "PWL file=a.txt", "SIN(0 1)"])
def test_a_waveform_that_cannot_be_played_is_refused_only_if_it_has_to_be(shape):
    (source,) = flat(f"V1 in 0 {shape}").parts
    assert refusal(source.running).startswith("test.cir:2: V1's ")


def doubling(levels, leaf):
    cards = [f".subckt s{n} p / X1 p s{n + 1} / X2 p s{n + 1} / .ends" for n in range(levels)]
    return " / ".join(["X1 a s0", *cards, f".subckt s{levels} p / {leaf} / .ends"])


FUNCTIONS = " / ".join(f".func f{n + 1}(x) {{f{n}(x)+f{n}(x)}}" for n in range(9))
TOO_MUCH = {
    "4 MB": "*" * 4_000_001,
    "30,000 lines": "\n" * 30_001,
    "20,000 characters": "R1 a b" + "\n+ 1" * 10_000,
    "100,000 characters": f".subckt s {'p' * 19_000} / .ends / " * 16,
    "2,000 parts": doubling(18, "* empty"),
    "150,000 characters": doubling(18, f"R1 p {'n' * 9000} 1"),
    "50,000 terms": doubling(18, "R1 p 0 {f9(1)}") + f" / .func f0(x) {{x+1}} / {FUNCTIONS}",
    "nested more than 20": doubling(21, ""),
    "20 conditions": ".if (1) / " * 21,
    "40 parameters": "R1 a 0 {p0} / " + " / ".join(f".param p{n}={{p{n + 1}}}" for n in range(50)),
    "100 coefficients": "E1 o 0 poly(1) a 0" + " 1" * 101,
    "100 points": "E1 o 0 table {v(o)}" + " (1,1)" * 101,
}


@pytest.mark.parametrize("limit", TOO_MUCH)
def test_a_netlist_beyond_a_limit_is_refused(limit):
    assert limit in refusal(flat, TOO_MUCH[limit])


SOUND = """.param k=0.5 / .func f(x) {x*k} / .global vcc / .options tnom=25 rshunt=1g / .temp 30
V1 in 0 dc 0 ac 1 sin(0 1 1k) rser=1 / I1 a 0 pwl(0 0 1 1) r=0 / V2 vcc 0 pulse(0 9 1m)
R1 in a {f(1k)} tc=1m,0 / C1 a 0 1n ic=1 / L1 a b 1m / L2 c 0 1m / K1 L1 L2 0.9 / .ic v(a)=1
E1 d 0 poly(2) (a,0) (b,0) 0 1 1 2 / G1 d 0 table {v(a)} = (0,0) (1,1) / H1 e 0 V1 2
B1 e 0 I=i(r1) / X1 a b s r=2 m=2 / X2 a b c opamp / A1 a b c pot / S1 a b c 0 sw on
.model pot potentiometer(r=1k) / .model sw sw / .model q npn(bf=9) / .model p ako:q (is=1f)
.subckt s p q params: r=1 / .if (r>1) / Q1 p q 0 p 2 / .else / R1 p q {r} / .endif / .ends"""
CARDS = [card.split() for card in SOUND.replace(" / ", "\n").splitlines()]
WORDS = st.one_of(
    st.sampled_from(sorted({word for card in CARDS for word in card})),
    st.sampled_from([*"(){}='\",;+*\n", "", "()", "{}", '""', "0", "-1", "1e308", "time", "v(a)"]),
    st.text(max_size=3),
)


def reads_or_is_refused_with_a_place(text):
    try:
        netlist = flatten(parse_deck(text, "no/such/test.cir"))
    except NetlistError as error:
        assert str(error).startswith(str(Path("no/such/test.cir")))
        assert str(error) == printable(error)
    else:
        assert len({part.name for part in netlist.parts}) == len(netlist.parts)


def test_the_netlist_that_is_to_be_damaged_is_sound():
    assert len(flat(SOUND).parts) > 20


@settings(max_examples=60, deadline=None)
@given(
    st.lists(
        st.tuples(st.integers(0, len(CARDS) - 1), st.integers(0, 9), st.integers(0, 3), WORDS),
        max_size=3,
    )
)
def test_a_damaged_netlist_is_read_or_refused(edits):
    cards = [list(card) for card in CARDS]
    for row, column, count, word in edits:
        column %= len(cards[row]) + 1
        cards[row][column : column + count] = [word]
    reads_or_is_refused_with_a_place("\n".join(map(" ".join, cards)))


@settings(max_examples=60, deadline=None)
@given(st.binary(max_size=100))
def test_any_bytes_are_read_or_refused(data):
    reads_or_is_refused_with_a_place(decode(b"\n" + data))
