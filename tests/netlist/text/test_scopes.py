"""What a name means where, and which parameters stay free."""

from analogfx._models.netlist.text import parse_deck
from tests.support.decks import flat, parts, refusal, values

PEDAL = """.param supply=9 turn=0.25
X1 in out pedal drive={2*turn}
.subckt pedal a b params: drive=0.1 ; from 0 to 1
+ tone=0.3 ; dark to bright
.param ohms={100*drive}
R1 a b {ohms+tone}
V1 vcc 0 {supply}
.ends"""


def test_a_knob_at_the_top_reaches_into_subcircuits():
    netlist = flat(PEDAL, ["turn"])
    assert netlist.knobs == {"turn": 0.25}
    assert values(netlist, turn=1) == {"x1.r1": 200.3, "x1.v1": 9}


def test_an_instances_knobs_start_at_its_arguments_or_else_the_defaults():
    netlist = flat(PEDAL, {"x1.drive": "drive", "x1.tone": "colour"})
    assert netlist.knobs == {"drive": 0.5, "colour": 0.3}
    assert values(netlist, drive=1, colour=2)["x1.r1"] == 102


def test_a_chosen_subcircuit_stands_alone_but_sees_the_top_levels_parameters():
    netlist = flat(PEDAL, ["drive", "supply", "turn"], subcircuit="Pedal")
    assert netlist.knobs == {"drive": 0.1, "supply": 9, "turn": 0.25}
    assert netlist.nodes == ("a", "b", "vcc")
    assert values(netlist, drive=0, supply=18) == {"r1": 0.3, "v1": 18}


def test_a_knob_or_subcircuit_that_is_not_there_is_refused():
    assert 'no parameter is called "drive"' in refusal(flat, PEDAL, ["drive"])
    assert 'Did you mean "pedal"?' in refusal(flat, PEDAL, subcircuit="peddle")


def test_each_parameter_keeps_the_comment_on_its_own_line():
    declared = parse_deck(PEDAL).top.subcircuits["pedal"].parameters
    assert [(each.comment, each.on_header) for each in declared.values()] == [
        ("from 0 to 1", True),
        ("dark to bright", True),
        ("", False),
    ]


def test_a_default_may_be_the_callers_parameter_of_the_same_name():
    assert values(flat(".param r=3 / X1 a s / .subckt s p r={2*r} / R1 p 0 {r} / .ends")) == {
        "x1.r1": 6
    }


def test_in_ltspice_an_argument_means_the_callers_parameter():
    text = ".param a=1 b=2 / X1 n s a={b} b={a} / .subckt s p a=0 b=0 / R1 p 0 {10*a+b} / .ends"
    assert values(flat(f"{text} / .backanno")) == {"x1.r1": 21}


def test_an_argument_that_simulators_read_differently_gets_a_warning():
    netlist = flat(".param r=7 / X1 n s q={2*r} / .subckt s p r=1 q=1 / R1 p 0 {q} / .ends")
    assert values(netlist) == {"x1.r1": 2}
    assert netlist.warnings[0].startswith('test.cir:3: "r" here is the subcircuit\'s own')


def test_a_subcircuit_sees_the_models_where_it_is_written_and_not_its_callers():
    netlist = flat(
        ".model d D(n=1) / X1 a outer / .subckt plain p / D1 p 0 d / .ends / "
        ".subckt outer p n=2 / .model d D(n={n}) / X1 p plain / X2 p inner / "
        ".subckt inner p n=3 / D1 p 0 d / .ends / .ends"
    )
    found = {name: part.model.parameters["n"].value for name, part in parts(netlist).items()}
    assert found == {"x1.x1.d1": 1, "x1.x2.d1": 2}


def test_a_condition_chooses_parameters_and_warns_that_it_follows_no_knob():
    text = ".param x=2 / .if (x==1) / .param r=5 / .else / .param r=7 / .endif / R1 a 0 {r}"
    netlist = flat(text, ["x"])
    assert values(netlist) == {"r1": 7}
    assert netlist.warnings == (
        'test.cir:3: this condition is set once, and does not follow the knob "x".',
    )


def test_the_later_of_two_values_counts_with_a_warning():
    netlist = flat(".param r=1 / R1 a 0 {r} / .param r=2")
    assert values(netlist) == {"r1": 2}
    assert netlist.warnings == ('test.cir:4: "r" replaces the one at test.cir:2.',)


def test_a_stepped_parameter_needs_no_param_card():
    deck = parse_deck(
        ".step param a 0 1 0.1\n.STEP PARAM b LIST 1k 2k 5k\n.step param c 1 9 1\n.param c=4"
    )
    found = [(each.name, each.text, each.comment) for each in deck.top.parameters.values()]
    assert found == [("c", "4", ""), ("a", "0", "0 to 1"), ("b", "1k", "1k to 5k")]


def test_settings_reach_the_netlist():
    netlist = flat(
        ".param t=40 / .temp {t} / .options reltol=1m tnom = 25 gmin=1n / R1 a b {temper} / "
        ".ic v(a)=1 V(nowhere)=2 / .nodeset V(B) = {t/10}"
    )
    assert (netlist.temperature_c, netlist.nominal_c, netlist.gmin_siemens) == (40, 25, 1e-9)
    assert (netlist.initial_volts, netlist.guessed_volts) == ({"a": 1}, {"b": 4})
    assert values(netlist) == {"r1": 40}
    assert netlist.warnings == ('test.cir:6: .ic names "nowhere", which is no node.',)
