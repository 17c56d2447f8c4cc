"""A resolved tree as text that means the same in one of ngspice's B sources."""

from collections.abc import Callable

from .tree import Call, Current, Expression, Name, Number, Voltage

_FORMS = {
    **{sign: f"({{0}} {sign} {{1}})" for sign in ("+", "-", "*", "/", "<", "<=", "==")},
    "?": "(({0}) ? ({1}) : ({2}))",
    "unsigned_power": "pow(abs({0}), {1})",
    "signed_power": "pwr({0}, {1})",
    "real_power": "(pow(abs({0}), {1}) * (({0} < 0) ? (cos(pi * {1})) : (1)))",
    "int": "(sgn({0}) * floor(abs({0})))",
    "atan2": "(({1} < 0) ? (atan({0} / {1}) + pi * (2 * ({0} >= 0) - 1)) : (atan({0} / {1})))",
}


def spice_text(
    tree: Expression, node: Callable[[str], str] = str, source: Callable[[str], str] = str
) -> str:
    """`node` and `source` give the names that the deck uses. Substitute the knobs first."""
    match tree:
        case Number(value):
            return f"({value!r})" if value < 0 else repr(abs(value))
        case Name(name):
            return name
        case Voltage(plus, minus):
            return f"v({node(plus)})" if minus == "0" else f"v({node(plus)},{node(minus)})"
        case Current(name):
            return f"i({source(name)})"
    assert isinstance(tree, Call)
    texts = [spice_text(each, node, source) for each in tree.arguments]
    if tree.function == "lines":
        return f"pwl({texts[0]}, {', '.join(text.strip('()') for text in texts[1:])})"
    if tree.function in _FORMS:
        return _FORMS[tree.function].format(*texts)
    return f"{tree.function}({', '.join(texts)})"
