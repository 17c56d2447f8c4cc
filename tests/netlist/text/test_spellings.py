"""The many ways to write one thing."""

import pickle

import pytest
from pytest import approx

from analogfx._models.netlist.expression import Number
from analogfx._models.netlist.text import flatten, parse_deck
from tests.support.decks import flat, flat_file, parts, values

SUB = " / .subckt s p q r=1 / R1 p q {r} / .ends"
Q = "Q1 c b e q / "
# The plain way, and the others.
SPELLINGS = {
    ".temp 50 / R1 a 0 1 tc1=2 tc2=3": [".options temp=50 / R1 a 0 1 TC = 2, 3"],
    "R1 a 0 4700": [
        "r1 A GND 4K7",
        "\tR1\ta\t0\t4.7kOhm",
        "R1 a 0 r = 4.7k",
        "R1 (a, 0) 4.7k",
        "R§1 a 0 4k7",
        "R1 a 0 { 4k + 700 }",
        "R1 a 0 '4k + 700'",
        'R1 "a" 0 "4.7k"',
        "R1 a 0 9.4k m=2",
        "R1 a 0 4k7 ; note",
        "R1 a 0 4k7 $ note",
        "R1 a 0 4k7 $note",
        "R1 a 0 4k7 // note",
        "R1 a / * note /  / + 0 ; note / +4k7",
        "R1 a 0 \\\\ / 4k7",
        "# note / R1 a 0 4k7",
        "R1 a 0 4k7 tol=1 pwr=0.25",
        "R1 a 0 4k7 noiseless",
        ".param x 4k7 / R1 a 0 {x}",
        "R1 a 0 x / .PARAM y = 4k + 700, x = y",
        ".func f(x) {2*x} / R1 a 0 {f(2350)}",
        ".param f(x)='2*x' / R1 a 0 {f(2350)}",
        "R1 a 0 {if(1>0, 4k7, 1)}",
        "R1 a 0 quiet 4k7 / .model quiet RES(T_ABS=-273.15)",
        "R1 a 0 rm / .model rm r(r=4k7)",
        "R1 a 0 4k7 / .tran 1u 1 / .step param x 1 2 1 / .four 1k v(a) / .options noacct / .END",
        ".control / shell rm x / R2 a 0 1 / + ( / .endc / R1 a 0 4k7",
    ],
    Q + ".model q npn(is=1f bf=200)": [
        Q + ".MODEL Q NPN (IS = 1f, BF = 200)",
        Q + ".model q npn is=1f bf=200",
        Q + ".model q npn(is 1f bf 200)",
        Q + ".model q npn(is=1f bf=200",
        Q + ".model q npn(is=1f) bf=200",
        Q + ".model q npn( / + is=1f / +bf=200 )",
        Q + '.model q npn(is=1f mfg="A (B); C" bf=200)',
        Q + ".model q npn(is=1f mfg=On Semi bf=200 type=si)",
        Q + ".model q npn(is=1f bf=200 dev 5%)",
        Q + ".model q npn(is={1f} bf={2*(50+50)})",
        Q + ".model q ako:p (bf=200) / .model p npn(is=1f bf=9)",
        Q + ".end / .model q npn(is=1f bf=200)",
        Q + ".model q AKO: p NPN(bf=200) / .model p npn(is=1f)",
        Q + ".model q npn(is=1f bf=200) / .model q npn(is=1f bf=200) / .model unused vdmos(?",
        "Q1 c b e q off ic=0.6,5 / .model q npn(is=1f bf=200)",
    ],
    "Q1 c b e s q area=2 / .model q pnp": ["Q1 c b e [s] q 2 / .model q lpnp()"],
    "E1 o 0 a b 2": [
        "E1 o 0 (a,b) 2",
        "E1 (o 0) (a b) {1+1}",
        "E1 o 0 vcvs a b 2",
        "E1 o 0 POLY(1) a b 0 2",
        "E1 o 0 poly (1), (a, b) (0, 2)",
    ],
    "B1 o 0 V=2*v(o)": ["B1 o 0 v = 2 * V( o )", "B1 o 0 V={2*v(o,gnd)}"],
    "E1 o 0 value={2*v(o)}": [
        "E1 o 0 VALUE {2*v(o)}",
        "E1 o 0 VALUE{2*v(o)}",
        "E1 o 0 vol='2*v(o)'",
        "E1 o 0 value = / + 2 * v(o)",
        "E1 o 0 x y value={2*v(o)}",
    ],
    "G1 o 0 TABLE {v(o)} = (0,0) (1,2)": [
        "G1 o 0 table {v(o)} (0 0)(1 2)",
        "G1 o 0 o 0 table=(0,0,1,2)",
        "G1 o 0 TABLE {v(o)} ((0,0) (1,2))",
    ],
    "V1 a 0 9": ["V1 a 0 DC 9", "V1 a 0 dc=9V", "V1 a 0 dc(9)", "V1 a 0 {4+5}", "V1 a 0 9 Rser=0"],
    "V1 a 0 sin(0 1 1k)": [
        "V1 a 0 SINE(0 1 1k)",
        "V1 a 0 DC 0 SIN ( 0, 1, 1k, 0, 0, 0 )",
        "V1 a 0 sin 0 1 1k",
        "V1 a 0 sin(0 {2/2} 1kHz)",
    ],
    "X1 a b s r=2" + SUB: [
        "X1 a b S PARAMS: r = 2" + SUB,
        "X1 (a b) s (r=2)" + SUB,
        "X§1 a b s r={2} ;§pnba p)q / .SUBCKT s (p q) params:r={1} / R1 p q r / .ENDS s",
        "X1 a b s r=2 / .subckt s p q / R1 p q {r} / .ends",
        "X1 a b s r=2" + SUB + SUB,
    ],
}


@pytest.mark.parametrize(
    ("plain", "spelled"), [(plain, each) for plain in SPELLINGS for each in SPELLINGS[plain]]
)
def test_two_spellings_give_one_netlist(plain, spelled):
    assert flat(spelled) == flat(plain)
    assert flat(spelled).warnings == ()


@pytest.mark.parametrize("line_break", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-le", "utf-16-be"]
)
def test_a_micro_sign_survives_each_encoding(tmp_path, encoding, line_break):
    path = tmp_path / "a.cir"
    path.write_bytes(line_break.join([".param c=4.7µ", "", "C1 a 0 {c}"]).encode(encoding))
    (part,) = flat_file(path).parts
    assert (part.value, part.place.line) == (Number(4.7e-6), 3)


@pytest.mark.parametrize(
    "name", ["+9V", "Net-_Q1-C_", "Net-(R1-Pad1)", "/in", "$N_0001", "vol", "in+"]
)
def test_a_node_may_have_an_odd_name(name):
    netlist = flat(f"R1 {name} 0 1 / E1 o 0 {name} 0 2 / E2 p 0 0 {name} {{2}} / V1 {name} 0 1")
    assert netlist.nodes == (name.lower(), "o", "p")
    assert [part.kind for part in netlist.parts] == ["R", "E", "E", "V"]


def test_a_models_name_may_look_like_a_number():
    netlist = flat("Q1 c b e 0 2N3904 / D1 a b 1N4148 / .model 2n3904 npn / .model 1N4148 D")
    assert [(len(p.nodes), p.model.name) for p in netlist.parts] == [(4, "2n3904"), (2, "1n4148")]


def test_a_part_on_line_one_is_the_title_and_gets_a_warning():
    netlist = flatten(parse_deck("R1 a 0 1k\nR2 a 0 1k"))
    assert list(parts(netlist)) == ["r2"]
    assert 'netlist:1: "R1 a 0 1k" is taken as the title' in netlist.warnings[0]


@pytest.mark.parametrize("title", ["", "* note", "Rat with 2 diodes", "Version 2 of 3", ".5 W amp"])
def test_an_ordinary_title_gets_no_warning(title):
    assert flatten(parse_deck(f"{title}\nR2 a 0 1k")).warnings == ()


def test_parts_after_the_end_are_left_out_with_a_warning():
    netlist = flat("R1 a 0 1 / .end / R2 a 0 1")
    assert list(parts(netlist)) == ["r1"]
    assert netlist.warnings == ("test.cir:4: parts that come after .end are left out.",)


def test_ltspices_parasitics_become_parts():
    netlist = flat('C1 a b 1u V=50 Rser=2 Lser=3n Rpar=4k Cpar=5p mfg="X Y" pn="Z"')
    assert {(p.kind, *p.nodes, p.value.value) for p in netlist.parts} == {
        ("R", "a", "b", 4e3),
        ("C", "a", "b", 5e-12),
        ("R", "a", "c1#rser", 2),
        ("L", "c1#rser", "c1#lser", 3e-9),
        ("C", "c1#lser", "b", 1e-6),
    }


def test_one_k_card_couples_every_pair_of_its_inductors():
    netlist = flat("L1 a 0 1 / L2 b 0 1 / L3 c 0 1 / K1 L1 L2 L3 0.9")
    assert [p.refers_to for p in netlist.parts[3:]] == [("l1", "l2"), ("l1", "l3"), ("l2", "l3")]


def test_the_current_in_a_resistor_is_sensed_by_a_source_in_series():
    found = parts(flat("R1 a 0 1k / H1 o 0 R1 2"))
    meter = found[found["h1"].refers_to[0]]
    assert (meter.kind, meter.value, meter.nodes) == ("V", Number(0), ("a", found["r1"].nodes[0]))


def test_a_tube_model_for_pspice_cuts_off():
    assert values(flat("G1 p 0 VALUE={PWR(-2,1.4)+PWRS(-2,1.4)}")) == {"g1": approx(0)}


def test_kicads_connectors_are_left_out_with_a_warning():
    netlist = flat("J1 __J1 / R1 a 0 1")
    assert list(parts(netlist)) == ["r1"]
    assert "J1 is taken to be a connector" in netlist.warnings[0]


def test_a_netlist_survives_pickling():
    netlist = flat(
        f".param x=1 / {Q}.model q npn / B1 c 0 I=x*v(b) / V1 b 0 sin(0 1 5) / .ic v(b)=1", ["x"]
    )
    copy = pickle.loads(pickle.dumps(netlist))
    assert (copy, hash(copy)) == (netlist, hash(netlist))
    assert copy != flat("R1 a 0 1")
