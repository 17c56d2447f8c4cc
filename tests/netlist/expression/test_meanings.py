"""Numbers and expressions mean what they do to SPICE."""

import math
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analogfx._models.netlist.expression import (
    Dialect,
    ExpressionError,
    Function,
    Name,
    Number,
    Voltage,
    evaluate,
    number,
    parse,
    resolve,
    spice_text,
)
from tests.spice.ngspice import run_deck

IN_BOTH = """
    -2^2  2^3^2  2^-1  2**3*2  a^3  a**1.5  pow(a,3)  pwr(a,3)  pwr(a,2)  1-2-3  12/2/3  1+2*3
    1<2==1  a<b<2  1||0&&0  1&&2  !0+1  !a  b>=3  b<=2  (0.3)?(1):(2)  (0)?(0):(1)?(2):(3)
    ternary_fcn(a>0,1,2)  log(b)  ln(b)  log10(b)  exp(a)  sqrt(b)  abs(a)  sgn(a)  sgn(0)
    nint(2.5)  nint(-3.5)  floor(a/b)  ceil(b/a)  min(a,b)  max(a,b)  sin(b)  cos(b)  tan(b)
    atan(a)  asin(1/b)  acos(1/b)  sinh(a)  cosh(a)  tanh(a)  asinh(a)  acosh(b)  atanh(1/b)  1M
    1Meg  2.2uF  1e3k  .5n  3T  3G  10pF  1F  5V  1A  10kOhm  1e-3-2
""".split()  # noqa: SIM905
IN_PARAMETERS = ["7%3", "-7%3", "7\\2", "int(-2.7)", "sqr(a)", "arctan(a)", "b=3", "b!=2", "b<>3"]
IN_SOURCES = ["u(0)", "u(a)", "u2(0.3)", "u2(b)", "uramp(a)", "pi", "e", "1mil", "-a*-b"]

# Neither plain ngspice's nor in dispute: from the manuals of LTspice and PSpice.
IN_LTSPICE = {
    "a**3": -8,
    "a**1.5": 0,
    "pow(a,2)": 4,
    "pwr(a,3)": 8,
    "pwrs(a,2)": -4,
    "if(a<0,1,2)": 1,
    "limit(b,0,1)": 1,
    "limit(a,1,-1)": -1,
    "table(b,0,0,1,2)": 2,
    "table(a,-3,0,1,2,2,0)": 0.5,
    "hypot(b,4)": 5,
    "atan2(-1,-1)": -0.75 * math.pi,
    "round(-2.5)": -3,
    "int(-2.5)": -2,
    "stp(a)+buf(0.6)+inv(0.4)": 2,
    "max(a,b,4)": 4,
    "(a<0)&(b<0)|(b>0)": 1,
}


def value_of(text, dialect=Dialect.PARAMETER, **functions):
    return evaluate(resolve(parse(text), {"a": Number(-2), "b": Number(3)}, functions, dialect))


def ngspice_values(cards, texts):
    lines = [cards.format(n=n, text=text) for n, text in enumerate(texts)]
    deck = ["values", ".param a=-2 b=3", "Va na 0 -2", "Vb nb 0 3", *lines, ".dc Vb 3 3 1"]
    return dict(zip(texts, run_deck(deck, [f"o{n}" for n in range(len(texts))])[1][0], strict=True))


@pytest.mark.linux
def test_parameters_mean_what_they_do_in_ngspice():
    expected = ngspice_values(
        ".param p{n}={{{text}}}\nV{n} o{n} 0 {{p{n}}}", IN_BOTH + IN_PARAMETERS
    )
    assert {text: value_of(text) for text in expected} == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.linux
def test_sources_mean_what_they_do_in_ngspice():
    expected = ngspice_values("B{n} o{n} 0 V={text}", IN_BOTH + IN_SOURCES)
    ours = {text: value_of(text, Dialect.SOURCE) for text in expected}
    assert ours == pytest.approx(expected, rel=1e-9, abs=0)


def test_ltspice_has_its_own_powers_and_functions():
    assert {text: value_of(text, Dialect.LTSPICE) for text in IN_LTSPICE} == pytest.approx(
        IN_LTSPICE
    )


@pytest.mark.linux
@pytest.mark.parametrize("dialect", Dialect)
def test_ngspice_reads_a_printed_tree_as_we_do(dialect):
    texts = [
        *IN_BOTH,
        *IN_PARAMETERS,
        *IN_SOURCES,
        *IN_LTSPICE,
        "pwl(b,0,0,1,2)",
        "atan2(0*a+a+2,a)",
        "atan2(a,b)",
    ]
    texts.remove("a**1.5")
    nodes = {"a": Voltage("na"), "b": Voltage("nb")}
    printed = [spice_text(resolve(parse(text), nodes, dialect=dialect)) for text in texts]
    cards = ".nodeset v(na)=-2 v(nb)=3\n.options reltol=1e-9\nB{n} o{n} 0 V={text}"
    theirs = ngspice_values(cards, printed)
    expected = {text: theirs[shown] for text, shown in zip(texts, printed, strict=True)}
    assert {text: value_of(text, dialect) for text in texts} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("4k7", 4700),
        ("2R2", 2.2),
        ("1Meg5", 1.5e6),
        ("4u7F", 4.7e-6),
        ("3V3", 3.3),
        ("-1n05", -1.05e-9),
        ("10\N{MICRO SIGN}F", 10e-6),
        ("10\N{GREEK SMALL LETTER MU}", 10e-6),
        ("47k\N{OHM SIGN}", 47e3),
        ("100R", 100),
    ],
)
def test_numbers_may_be_written_as_on_a_schematic(text, value):
    assert number(text) == value_of(text) == value


def test_braces_and_quotes_group_as_brackets_do():
    assert value_of("2 * { 1 + 2 }") == value_of("'2 * {b}'") == 6


def test_a_node_may_have_any_name():
    assert parse("V(+9V, Net-_Q1-C_)") == Voltage("+9v", "net-_q1-c_")


def test_a_func_hides_parameters_and_built_in_functions():
    own = Function(("a", "x"), parse("a * x + b"))
    assert value_of("limit(10, limit(a, 1))", limit=own) == 13


def test_a_branch_that_is_not_taken_may_divide_by_zero():
    tree = resolve(parse("k > 0 ? 1 / k : 7"), {"k": Name("k")})
    assert evaluate(tree, {"k": 0}) == value_of("b - 3 ? 1 / (b - 3) : 7") == 7


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "a value is missing"),
        ("1 2", 'expected an operator at "2"'),
        ("(1 + 2", 'expected "\\)" after'),
        ("1.5k2", "not a number"),
        ("1e999", "too large"),
        ("v(a,b,c)", "Write V"),
        ("1 / (b - 3)", "1/0 has no finite value"),
        ("sqrt(a)", "sqrt\\(-2\\) has no finite value"),
        ("tahn(1)", 'Did you mean "ta'),
        ("bb", 'no parameter is called "bb"'),
        ("limit(1, 2)", "takes 3 arguments, not 2"),
        ("table(a, 0, 0, 2, 1, 1, 2)", "larger than the last"),
        ("table(a, 0, 0, 1)", "two pairs"),
        ("v(x)", "must be a constant"),
        ("__import__('os')", "no function"),
        ("hertz", "cannot be played"),
        *(
            (f"{name}(1)", f"{name}.. cannot be played")
            for name in ("ddt", "idt", "laplace", "white")
        ),
    ],
)
def test_what_cannot_be_read_or_played_is_refused_with_its_cause(text, cause):
    with pytest.raises(ExpressionError, match=cause):
        value_of(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(" * 2000 + "1" + ")" * 2000, "deep"),
        ("-" * 2000 + "1", "deep"),
        ("sin(" * 2000 + "1" + ")" * 2000, "deep"),
        ("1+" * 2000 + "1", "deep"),
        ("1" * 20_001, "characters long"),
        ("loop(1)", "deep"),
        ("f30(1)", "terms"),
        ("twice(" * 30 + "v(x)" + ")" * 30, "terms"),
    ],
    ids=range(8),
)
def test_an_expression_beyond_the_limits_is_refused(text, cause):
    bodies = {"loop": "loop(x)", "twice": "x * x", "f0": "x"}
    bodies |= {f"f{n + 1}": f"f{n}(x) + f{n}(x)" for n in range(30)}
    with pytest.raises(ExpressionError, match=cause):
        value_of(text, **{name: Function(("x",), parse(body)) for name, body in bodies.items()})


def test_a_pickled_tree_finds_its_equal_in_a_dict():
    tree = resolve(parse("tanh(v(a) * time)"))
    assert {tree: "found"}[pickle.loads(pickle.dumps(tree))] == "found"


WORDS = [
    *"(){}',?:+-*/^%!<>=&|.\\ \0\xb2\u0661",
    "a",
    "b",
    "0",
    "2",
    "4k7",
    "1e308",
    "v(",
    "pwl(",
    "pow(",
]


@settings(derandomize=True, database=None, deadline=None, max_examples=100)
@given(st.lists(st.sampled_from(WORDS), max_size=9).map("".join) | st.text(max_size=9))
def test_any_text_is_a_finite_number_or_refused(text):
    try:
        value = value_of(text)
    except ExpressionError:
        return
    assert math.isfinite(value)
