"""SPICE's numbers and expressions: `parse`, then `resolve`, then evaluate, print or compile."""

from .errors import ExpressionError
from .numbers import is_number, number
from .parser import parse
from .printing import spice_text
from .program import Program, compile_values
from .resolution import Function, resolve
from .spellings import Dialect
from .tree import (
    ONE,
    TIME,
    ZERO,
    Call,
    Current,
    Expression,
    Name,
    Number,
    Voltage,
    as_tree,
    call,
    evaluate,
    leaves,
    names,
    replace_leaves,
    substitute,
)

__all__ = [
    "ONE",
    "TIME",
    "ZERO",
    "Call",
    "Current",
    "Dialect",
    "Expression",
    "ExpressionError",
    "Function",
    "Name",
    "Number",
    "Program",
    "Voltage",
    "as_tree",
    "call",
    "compile_values",
    "evaluate",
    "is_number",
    "leaves",
    "names",
    "number",
    "parse",
    "replace_leaves",
    "resolve",
    "spice_text",
    "substitute",
]
