"""A test bench plays unedited. Dividers and diodes give the expected values."""

import re

import hypothesis
import numpy as np
import pytest
from hypothesis import strategies as st

from analogfx import Chain, PresetError
from analogfx._effects.circuit import wired
from tests.support.netlists import circuit_of, difference_from_ngspice_db

HALF = "R1 {0} {1} 1k\nR2 {1} 0 1k\n"
PAD = f".subckt pad a b\n{HALF.format('a', 'b')}.ends\n"
POWERED = (
    ".subckt amp in out vcc\nB1 out 0 V=v(in)*v(vcc)\n.ends\nV1 p 0 3\nV2 x 0 ac 1\nX1 x y p amp\n"
)


def gain(text, **settings):
    effect = circuit_of(f"Title\n{text}", **{"load_ohms": 1e12} | settings)
    return Chain([effect], channels=1).process(np.full(8, 0.01))[-1] / 0.01


def warnings(text):
    return "\n".join(circuit_of(f"Title\n{text}").warnings)


@pytest.mark.parametrize(
    "text",
    [
        HALF.format("in", "out"),
        HALF.format("Input", "OUTPUT"),
        HALF.format("vin", "vout"),
        HALF.format("/IN", "/OUT"),
        HALF.format("a", "out") + "V1 a 0 SIN(0 1 1k)\nV2 vin 0 9\nR3 vin 0 1k",
        HALF.format("a", "out") + "V1 0 a AC 1",
        HALF.format("a", "out") + "Vin a 0 SIN(0 1 1k)\nVlfo b 0 SIN(0 1 3)\nR3 b 0 1k",
        HALF.format("in", "out") + "B1 in 0 V=sin(1000*time)",
        HALF.format("in", "out") + "I1 0 in SIN(0 1m 1k)",
        HALF.format("in", "out") + "V1 in 0 wavefile=riff.wav",
        HALF.format("in", "out") + "V1 in 0 0",
        PAD,
        PAD + "V1 p 0 5\nX1 p q pad",
        PAD + ".subckt pedal x y\nX1 x y pad\n.ends",
        ".subckt pad out agnd in\nR1 in out 1k\nR2 out agnd 1k\n.ends",
        f".subckt sheet\n{HALF.format('/in', '/out')}V1 /in GND SIN(0 1 1k)\n.ends",
        f".subckt sheet\n{HALF.format('/in', '/out')}.ends\nX1 sheet",
    ],
)
def test_plain_ends_are_found(text):
    assert gain(text) == pytest.approx(0.5, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "settings", "expected"),
    [
        (HALF.format("a", "/b"), {"input_node": "A", "output_node": "b"}, 1 / 2),
        (HALF.format("in", "out"), {"source_ohms": 2000}, 1 / 4),
        (HALF.format("in", "out"), {"load_ohms": 1000}, 1 / 3),
        ("R1 in out 1meg\nRload out 0 1meg", {"load_ohms": 1e6}, 1 / 2),
        ("R1 in out 1meg\nR2 out 0 1meg", {"load_ohms": 1e6}, 1 / 3),
        (HALF.format("in", "out") + "V1 s 0 SIN(0 1 1k)\nRs s in 2k", {}, 1 / 4),
        (HALF.format("a", "out") + "V1 s 0 SIN(0 1 1k)\nRs s a 2k", {"input_node": "a"}, 1 / 4),
        (HALF.format("a", "out") + "V1 in 0 ac 1\nRs in a 2k", {"input_node": "a"}, 1 / 2),
        (PAD + ".subckt wire a b\nR1 a b 1\n.ends", {"subcircuit": "PAD"}, 1 / 2),
        (PAD + "X1 in m pad\nX2 m out pad", {"subcircuit": "pad"}, 1 / 2),
        (POWERED, {}, 3),
        (POWERED, {"subcircuit": "amp"}, 3),
        ("Vin in 0 SIN(0 1 1k)\nR1 in 0 1k\nH1 out 0 Vin 2k", {}, -2),
        ("Vin 0 in SIN(0 1 1k)\nR1 in 0 1k\nH1 out 0 Vin 2k", {}, 2),
    ],
)
def test_the_source_the_load_and_the_ends_are_as_asked(text, settings, expected):
    assert gain(text, **settings) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    "source",
    [
        "V1 in 0 SIN(2 1 1k)",
        "V1 in 0 DC 2 AC 1",
        "V1 0 in SIN(-2 1 1k)",
        "V1 in b SIN(0 1 1k)\nV2 b 0 2",
        "V2 in b 2\nV1 b 0 SIN(0 1 1k)",
        "V1 s 0 SIN(2 1 1k)\nR1 s in 10k",
    ],
)
def test_the_input_keeps_its_bias(source):
    assert gain(f"{source}\nB1 out 0 V=v(in)*v(in)") == pytest.approx(2 * 2 + 0.01, rel=1e-4)


@pytest.mark.linux
def test_another_source_plays_its_waveform_and_says_so():
    tremolo = "Vin in 0 SIN(0 1 1k)\nVlfo lfo 0 SIN(1 0.5 200)\nB1 out 0 V=v(in)*v(lfo)"
    assert difference_from_ngspice_db(f"Tremolo\n{tremolo}") < -40
    assert "test.cir:3: VLFO is not the input" in warnings(tremolo)


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        (HALF.format("a", "out"), {}, "Which node is the input.*input_node.*: a, out"),
        (HALF.format("in", "b"), {}, "Which node is the output.*output_node.*: in, b"),
        ("R1 in out1 1\nR2 in out2 1", {}, "Choose from: out1, out2, in"),
        (HALF.format("in", "out"), {"output_node": "outt"}, 'no node "outt".*mean "out"'),
        (HALF.format("in", "out"), {"input_node": "0"}, "input_node cannot be ground"),
        (PAD + PAD.replace("pad", "other"), {}, "subcircuit. Choose from: pad, other"),
        (PAD, {"subcircuit": "pat"}, 'Did you mean "pad"'),
        (POWERED.partition("V1")[0], {}, ':2: Nothing supplies the pin "vcc"'),
        ("* nothing", {}, "no parts"),
    ],
)
def test_what_is_not_plain_is_asked_for(text, settings, message):
    with pytest.raises(PresetError, match=message):
        gain(text, **settings)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("R3 a b 1k", ':4: Node "a" of R3 is floating'),
        ("E1 x 0 typo 0 2", ':4: Node "typo" of E1 is floating'),
        ("C1 in g 1n\nM1 out g 0 0 m\n.model m NMOS", ':4: Node "g" of C1 is floating'),
        ("I1 0 a 1m\nC1 a 0 1u", ':4: Node "a" of I1 is floating'),
        ("V1 a 0 9\nV2 a 0 9", r":5: V2 closes a loop of voltage sources with V1 \(line 4\)"),
        ("V1 a 0 9\nV2 b 0 9\nE1 a b in 0 1", ":6: E1 closes a loop.* V1 .* V2 "),
        ("L1 a 0 1m\nV1 a 0 9", ":4: L1 closes a loop of inductors and voltage sources with V1"),
        ("V1 out out 1", ":4: V1 .* both its ends"),
        ("E1 in 0 out 0 1", ":4: E1 .* the audio input.*source_ohms"),
    ],
)
def test_a_circuit_with_no_solution_gets_its_line_and_cause(fault, message):
    with pytest.raises(PresetError, match=rf"test\.cir{message}"):
        gain(HALF.format("in", "out") + fault)


@pytest.mark.parametrize(
    ("extra", "warning"),
    [
        ("R3 out nowhere 1k", ':4: Only R3 is on node "nowhere"'),
        ("C1 out nowhere 1u", ':4: Only C1 is on node "nowhere"'),
        ("D1 out nowhere d\n.model d D", ":4: Only D1"),
        ("C1 in mid 1u\nC2 mid 0 1u", ':4: Node "mid" of C1 is floating'),
        ("L1 in 0 1", ":4: L1 closes a loop .* the audio input"),
        ("R3 in a 1\nL1 a 0 1\nL2 a 0 1", ":6: L2 closes a loop of inductors with L1"),
        ("R3 unconnected-_R3-Pad1_ NC_01 1k", None),
        ("G1 0 x in x 1m\nC1 x 0 1n", None),
        ("V1 in a 0\nH1 a 0 V1 1k", None),
    ],
)
def test_what_cannot_be_heard_plays_with_at_most_a_warning(extra, warning):
    text = HALF.format("in", "out") + extra
    assert gain(text) == pytest.approx(0.5, rel=1e-4)
    assert re.search(warning, warnings(text)) if warning else not warnings(text)


NODES = st.sampled_from(["0", "in", "out", "a", "b"])
CARDS = st.sampled_from(
    ["R 1k", "R {k}", "C 1u", "L 1m", "V 1", "V SIN(0 1 1k)", "I 1m", "D d", "E a b 2", "G b 0 1m"]
)


@hypothesis.settings(max_examples=60, deadline=None)
@hypothesis.given(st.lists(st.tuples(CARDS, NODES, NODES), max_size=6))
def test_any_wiring_plays_or_is_refused_with_its_file(parts):
    cards = (f"{card[0]}{n} {a} {b}{card[1:]}" for n, (card, a, b) in enumerate(parts))
    try:
        outcome = gain("\n".join([".model d D", ".param k=0", "Rx in out 1k", *cards]))
    except PresetError as error:
        outcome = str(error)
    assert "test.cir" in outcome if isinstance(outcome, str) else np.isfinite(outcome)


def test_the_title_falls_back_on_the_subcircuit_s_name():
    assert wired(circuit_of(f"\n{PAD}")).title == "pad"
