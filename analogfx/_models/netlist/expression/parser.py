"""Text to a tree of what was written. `resolve` gives it a meaning."""

import re

from .errors import ExpressionError
from .numbers import number
from .tree import MAX_DEPTH, Call, Current, Expression, Name, Number, Voltage, too_deep

MAX_CHARACTERS = 20_000

# From the loosest to the tightest. All group from the left: ngspice's 2^3^2 is 64.
_LEVELS = ("|| |", "&& &", "== = != <>", "< <= > >=", "+ -", "* / % \\", "", "^ **")
_BINDING = {sign: level for level, signs in enumerate(_LEVELS) for sign in signs.split()}
_PREFIX_BINDING = _LEVELS.index("")
_CLOSERS = {"(": ")", "{": "}", "'": "'"}

_TOKEN = re.compile(
    r"""\s*(?: (?P<probe> [vi] \s* \( [^()]* \) )
             | (?P<number> \.?[0-9] [0-9.]* (?:e[+-][0-9])? \w* )
             | (?P<name> [^\W\d] [\w.$#]* )
             | (?P<sign> \*\* | && | \|\| | [<>=!]= | <> | \S ) )""",
    re.VERBOSE,
)


def parse(text: str) -> Expression:
    """Names come out in lower case. Braces and single quotes group, as brackets do."""
    if len(text) > MAX_CHARACTERS:
        raise ExpressionError(f"the expression is over {MAX_CHARACTERS} characters long.")
    return _Parser(text.strip().lower()).whole()


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text
        self._ahead = list(_TOKEN.finditer(text))[::-1]
        self._depth = 0

    def whole(self) -> Expression:
        tree = self._choice()
        if self._ahead:
            raise self._expected("an operator")
        return tree

    def _choice(self) -> Expression:
        self._descend()
        tree = self._operations(0)
        if self._take("?"):
            yes = self._choice()
            self._need(":")
            tree = Call("?", (tree, yes, self._choice()))
        self._depth -= 1
        return tree

    def _operations(self, loosest: int) -> Expression:
        self._descend()
        if (sign := self._peek()) in ("-", "+", "!", "~"):
            self._ahead.pop()
            operand = self._operations(max(loosest, _PREFIX_BINDING))
            tree = operand if sign == "+" else Call("(-)" if sign == "-" else "!", (operand,))
        else:
            tree = self._operand()
        while (binding := _BINDING.get(sign := self._peek(), -1)) >= loosest:
            self._ahead.pop()
            tree = Call(sign, (tree, self._operations(binding + 1)))
        self._depth -= 1
        return tree

    def _operand(self) -> Expression:
        word = self._peek()
        if word in _CLOSERS:
            self._ahead.pop()
            tree = self._choice()
            self._need(_CLOSERS[word])
            return tree
        if not word or self._ahead[-1]["sign"]:
            raise self._expected("a number, a name or a bracket")
        token = self._ahead.pop()
        if token["probe"]:
            return _probe(word)
        if token["number"]:
            return Number(number(word))
        return Call(word, self._arguments()) if self._take("(") else Name(word)

    def _arguments(self) -> tuple[Expression, ...]:
        if self._take(")"):
            return ()
        arguments = [self._choice()]
        while self._take(","):
            arguments.append(self._choice())
        self._need(")")
        return tuple(arguments)

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > 2 * MAX_DEPTH:  # a bracket descends twice
            raise too_deep()

    def _peek(self) -> str:
        return self._ahead[-1][0].lstrip() if self._ahead else ""

    def _take(self, sign: str) -> bool:
        if found := self._peek() == sign:
            self._ahead.pop()
        return found

    def _need(self, sign: str) -> None:
        if not self._take(sign):
            raise self._expected(f'"{sign}"')

    def _expected(self, what: str) -> ExpressionError:
        if self._ahead:
            rest = self._text[self._ahead[-1].start() :].lstrip()
            return ExpressionError(f'expected {what} at "{rest[:30]}".')
        if not self._text:
            return ExpressionError("a value is missing.")
        return ExpressionError(f'expected {what} after "{self._text[-30:]}".')


def _probe(word: str) -> Expression:
    """What stands in the brackets is no expression: nodes have names like +9V."""
    match word[0], *word[word.index("(") + 1 : -1].replace(",", " ").split():
        case "v", node:
            return Voltage(node)
        case "v", plus, minus:
            return Voltage(plus, minus)
        case "i", source:
            return Current(source)
    raise ExpressionError(f'cannot read "{word[:40]}". Write V(node), V(node, node) or I(source).')
