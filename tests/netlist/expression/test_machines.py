"""Both machines in C agree with Python's own maths, and a derivative with a finite difference."""

import ctypes
import random
import subprocess
from pathlib import Path

import numpy as np
import pytest

from analogfx._models.netlist.behaviour.assembly import assemble
from analogfx._models.netlist.behaviour.sums import PORTS
from analogfx._models.netlist.behaviour.wiring import Formula
from analogfx._models.netlist.expression import (
    TIME,
    Dialect,
    ExpressionError,
    compile_values,
    evaluate,
    parse,
    resolve,
)
from analogfx._models.netlist.expression.functions import OF_ONE
from analogfx._models.netlist.parts import Part

HERE = Path(__file__).parent
NAMES = [port.name for port in PORTS]
FORMS = [
    *(f"{name}(@)" for name in OF_ONE),
    *(f"(@ {sign} @)" for sign in "+-*/+-*<"),
    *(f"{name}(@, @)" for name in ("min", "max", "atan2", "pwr", "pwrs")),
    *(
        f"{name}(@, {power})"
        for name in ("pow", "pwr", "pwrs")
        for power in (1, 2, 3, 1.4, -0.7, 11)
    ),
    *("(@ <= @ ? @ : @)", "(@ == 2)", "limit(@, -0.5, @)", "pwl(@, -1, 2, 0, 0.5, 0.3, 1, 1, -1)"),
    *("ln(1 + exp(@))", "ln(3 * exp(@) + 2)", "pwr(uramp(@), 1.4)"),
    "(max(w, 0) + ln(1 + exp(-abs(w))))",
]


def tree_of(text):
    return resolve(parse(text), dict(zip("wxyz", PORTS, strict=True)), dialect=Dialect.LTSPICE)


def random_text(chance, form, depth):
    def argument():
        if depth and chance.random() < 0.6:
            return random_text(chance, chance.choice(FORMS), depth - 1)
        return chance.choice(["w", "x", "y", "z", "(2 * x - 0.3)", "(-w)", "0.7"])

    first, *rest = form.split("@")
    return first + "".join(argument() + each for each in rest)


def cases(per_form):
    """Trees, each with a point where it is defined, and its value and slopes there."""
    chance = random.Random(1)
    for form in FORMS:
        found = 0
        while found < per_form:
            text, at = (
                random_text(chance, form, 2),
                np.array([chance.uniform(-2, 2) for _ in PORTS]),
            )
            try:
                tree = tree_of(text)
                points = [at, *(at + 1e-6 * np.eye(4)), *(at - 1e-6 * np.eye(4))]
                values = np.array(
                    [evaluate(tree, dict(zip(NAMES, x, strict=True))) for x in points]
                )
            except ExpressionError:
                continue
            if abs(values[0]) < 100 and np.ptp(values) < 1e-3:
                found += 1
                yield text, tree, at, values[0], (values[1:5] - values[5:]) / 2e-6


def address(array):
    return ctypes.c_void_p(array.ctypes.data)


@pytest.fixture(scope="module")
def probe(tmp_path_factory):
    library = tmp_path_factory.mktemp("machines") / "probe.so"
    flags = ["-shared", "-fPIC", "-Wno-psabi", f"-I{HERE.parents[2] / 'csrc'}"]
    subprocess.run(["cc", *flags, HERE / "machine_probe.c", "-o", library, "-lm"], check=True)
    return ctypes.CDLL(str(library))


def assembled(trees):
    source = Part("BI", "b1", ("a", "0"))
    return assemble({n: Formula(tree, source.nodes, source) for n, tree in trees.items()}, [TIME])[
        0
    ]


def response(probe, trees, volts):
    """Each lane's current and its four slopes."""
    data, volts, out = assembled(trees), np.array(volts, float), np.zeros((5, 4))
    probe.probe_respond(data, ctypes.c_size_t(len(data)), address(volts), address(out))
    return out.T


def test_values_that_depend_on_knobs_are_exact(probe):
    for text, tree, at, value, _ in cases(2):
        program = compile_values([tree], NAMES)
        program.registers[:4] = at
        probe.probe_values(address(program.code), len(program.code), address(program.registers))
        assert program.registers[program.results[0]] == pytest.approx(value), text


def test_a_source_has_its_value_and_slopes_in_its_own_lane_alone(probe):
    for n, (text, tree, at, value, slopes) in enumerate(cases(4)):
        lane = n % 4
        expected = np.zeros((4, 5))
        expected[lane] = value, *slopes
        got = response(probe, {lane: tree}, at[np.arange(4) ^ lane])
        assert got == pytest.approx(expected, rel=1e-4, abs=1e-5), text


@pytest.mark.parametrize("volts", [0, 1e-300, -1e-300, 1, -1, 1e9, -1e9])
def test_no_function_overflows_or_fails_outside_its_domain(probe, volts):
    for form in FORMS:
        assert np.isfinite(
            response(probe, {0: tree_of(form.replace("@", "w"))}, [volts] * 4)
        ).all(), form


def test_softplus_is_a_straight_line_where_its_exponential_would_overflow(probe):
    got = response(probe, {0: tree_of("ln(1 + exp(600 * w))")}, [5, 0, 0, 0])
    assert got[0, :2] == pytest.approx([3000, 600])


def test_sources_that_differ_only_in_constants_share_their_code(probe):
    trees = {n: tree_of(f"{n + 2} * tanh({n + 5} * w)") for n in range(4)}
    assert len(assembled(trees)) == len(assembled({0: trees[0]}))
    expected = np.arange(2, 6) * np.tanh(np.arange(5, 9) * 0.1)
    assert response(probe, trees, [0.1] * 4)[:, 0] == pytest.approx(expected)
