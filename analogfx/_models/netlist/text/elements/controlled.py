"""Controlled and behavioural sources: E, F, G, H and B."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import chain, combinations_with_replacement, count
from operator import mul

from ...expression import ONE, ZERO, Current, Expression, Voltage
from ...parts import Part
from .. import limits
from ..words import opened
from .line import Line
from .passive import drift, with_parasitics
from .waveforms import table

_FORM = re.compile(
    r"(value|vol|cur|table|tbl|poly|laplace|freq|chebyshev|vcvs|vccs|cccs|ccvs)([({].*|)", re.I
)
_STEP_HINTS = ("ic", "tripdv", "tripdt")


def behavioural(line: Line) -> Iterator[Part]:
    usage = "node node V=expression"
    found, settings = line.split()
    nodes = line.nodes(found, 2, usage)
    forms = [form for form in "vir" if form in settings]
    if len(found) != 2 or len(forms) != 1:
        raise line.misshapen(usage)
    value = line.scope.signal(settings.pop(forms[0]))
    known = ("m", "tc1", "tc2", "temp", "dtemp", "rpar", "cpar")
    values = line.values(settings, known, _STEP_HINTS)
    value, copies = value * drift(line, values), line.copies(values)
    if forms == ["r"]:
        value = Voltage(*nodes) / value
    part = (
        line.part("BV", nodes, value) if forms == ["v"] else line.part("BI", nodes, value * copies)
    )
    yield from with_parasitics(line, part, values, copies)


def controlled(line: Line) -> Iterator[Part]:
    by_voltage = line.letter in "EG"
    usage = "node node control control gain" if by_voltage else "node node source gain"
    found = line.words
    nodes = line.nodes(found, 2, usage)
    copies = line.scope.copies
    if [word.lower() for word in found[-3:-1]] == ["m", "="]:
        copies = line.scope.multiplied(line.scope.value(found[-1]))
        found = found[:-3]
    scale = copies if line.letter in "GF" else ONE
    before, form, after = _form(line, found[2:])
    if form in ("laplace", "freq", "chebyshev"):
        raise line.error(f"uses {form.upper()}, which cannot be played. Build it from R, L and C.")
    if form in ("value", "vol", "cur"):
        # LTspice's symbol has two control pins, whether or not they are used.
        if len(before) not in (0, 2):
            raise line.misshapen("node node VALUE={expression}")
        value = line.scope.signal(" ".join(after))
    elif form in ("table", "tbl"):
        value = _table(line, before, after)
    else:
        inputs, gains = _polynomial_terms(line, form == "poly", before + after, usage)
        if form != "poly" and len(gains) == 1:
            yield _linear(line, nodes, inputs[0], gains[0] * scale)
            return
        if len(gains) == len(inputs) == 1 and line.scope.run.deck.from_ltspice:
            gains.insert(0, ZERO)
        elif len(gains) == len(inputs) == 1:
            line.scope.run.warn(
                line.place,
                f"{line.label[:60]}'s lone coefficient is a constant, as in ngspice. "
                "If it is a gain, as in PSpice, put a 0 before it.",
            )
        if all(gain == ZERO for gain in gains[len(inputs) + 1 :]):
            yield from _weighted_sum(line, nodes, inputs, [gain * scale for gain in gains])
            return
        value = _polynomial(line, inputs, gains)
    yield line.part("BV" if line.letter in "EH" else "BI", nodes, value * scale)


def _form(line: Line, found: list[str]) -> tuple[list[str], str, list[str]]:
    """The words before a keyword such as VALUE or POLY, the keyword, and the words after it."""
    plain_length = 3 if line.letter in "EG" else 2
    for index, word in enumerate(found[:3]):
        if not (keyword := _FORM.fullmatch(word)):
            continue
        form, after = keyword[1].lower(), [*filter(None, [keyword[2]]), *found[index + 1 :]]
        # Nodes, too, have names such as vol and freq.
        opens = index == 0 and form != "vol" and "".join(after)[:1] in ("(", "{", "'")
        if opens or keyword[2] or after[:1] == ["="] or len(found) != plain_length:
            return found[:index], form, after[after[:1] == ["="] :]
    return found, "", []


def _ungrouped(line: Line, found: list[str]) -> list[str]:
    """The words with their brackets gone, but for those in a node's name such as Net-(R1-Pad1)."""
    for _ in range(2):
        found = [
            each
            for word in found
            for each in (opened([word], line.place) if word[0] == "(" else [word])
        ]
    return found


def _control(line: Line, found: list[str]) -> Expression:
    if line.letter in "EG":
        return Voltage(*line.nodes(found, 2, "node node control control gain"))
    return Current(line.scope.prefix + found[0].lower())


def _polynomial_terms(
    line: Line, counted: bool, found: list[str], usage: str
) -> tuple[list[Expression], list[Expression]]:
    """The controlling voltages or currents, and the coefficients."""
    found, width, inputs = _ungrouped(line, found), 2 if line.letter in "EG" else 1, 1
    if "=" in found:
        name = found[found.index("=") - 1].lower()
        raise line.error(f'has no parameter "{name[:60]}". Write "{line.label[:60]} {usage}".')
    if counted:
        if not found or not re.fullmatch("[1-9][0-9]?", found[0]):
            raise line.error("needs the number of its inputs, as in POLY(2).")
        inputs = int(found.pop(0))
        usage = f"node node POLY({inputs}) controls coefficients"
    texts = found[inputs * width :]
    # SPICE2 took further numbers as a polynomial, but a stray node is far likelier.
    if not texts or (len(texts) > 1 and not counted):
        raise line.misshapen(usage)
    if len(texts) > limits.POINTS:
        raise line.error(f"has more than {limits.POINTS} coefficients.")
    controls = [_control(line, found[n * width :]) for n in range(inputs)]
    return controls, [line.scope.value(text) for text in texts]


def _linear(line: Line, nodes: tuple[str, ...], control: Expression, gain: Expression) -> Part:
    if isinstance(control, Voltage):
        return line.part(line.letter, (*nodes, control.plus, control.minus), gain)
    assert isinstance(control, Current)
    part = line.part(line.letter, nodes, gain / line.scope.copies)
    return replace(part, refers_to=(control.source,))


def _weighted_sum(
    line: Line, nodes: tuple[str, ...], inputs: list[Expression], gains: list[Expression]
) -> Iterator[Part]:
    """A POLY of degree one, as in most op-amps' models. Linear parts cost no Newton steps."""
    in_series = line.letter in "EH"
    terms = [each for each in zip((None, *inputs), gains, strict=False) if each[1] != ZERO]
    plus, last = nodes
    for index, (control, gain) in enumerate(terms or [(None, ZERO)]):
        minus = line.inner_node(str(index)) if in_series and index < len(terms) - 1 else last
        if control:
            part = _linear(line, (plus, minus), control, gain)
        else:
            part = line.part("V" if in_series else "I", (plus, minus), gain)
        # In series, the first carries the whole current, and so can answer to the name.
        yield part if in_series and not index else replace(part, name=f"{line.name}#{index}")
        plus = minus if in_series else plus


def _polynomial(line: Line, inputs: list[Expression], coefficients: list[Expression]) -> Expression:
    """SPICE's order: 1, a, b, aa, ab, bb, aaa and so on."""
    inputs = [each / line.scope.copies if isinstance(each, Current) else each for each in inputs]
    products = chain.from_iterable(combinations_with_replacement(inputs, n) for n in count())
    total: Expression = ZERO
    for coefficient, factors in zip(coefficients, products, strict=False):
        total += reduce(mul, factors, coefficient)
    line.scope.run.count_terms(total.terms)
    return total


def _table(line: Line, controls: list[str], found: list[str]) -> Expression:
    controls = _ungrouped(line, controls)
    if len(controls) == (2 if line.letter in "EG" else 1):
        control = _control(line, controls)
    elif found and not controls:
        control = line.scope.signal(found.pop(0))
    else:
        raise line.misshapen("node node TABLE {expression} = (x, y) (x, y)")
    found = _ungrouped(line, [word for word in found if word != "="])
    if len(found) > 2 * limits.POINTS:
        raise line.error(f"has more than {limits.POINTS} points.")
    return table(control, [line.scope.value(text) for text in found])
