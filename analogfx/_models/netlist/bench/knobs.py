"""Which parameters are knobs, and which of those can move in play."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from ...._errors import suggest
from ...._text import printable
from ..expression import ExpressionError, Number, names, parse
from ..parts import Netlist, Part, Place
from ..text import Comment, Deck, Subcircuit
from ..text import Parameter as Declared
from .circuit import Parameter
from .ranges import Range, guessed, range_in, stated
from .stage import Stage

MOST_KNOBS = 48
"""An effect has 64 controls in all. Any further parameter can be set, but not played."""
MOST_CANDIDATES = 256
MOST_REMARKS = 4

_CONSTANT = re.compile(r"^\W*(fixed|const|constant)\W*$", re.IGNORECASE)
_ABOUT = re.compile(r"\W*(?:(?:knob|range|param|pot)\b\W*)?([a-z_]\w*)\b[ :=,]*(.*)", re.IGNORECASE)


@dataclass(frozen=True)
class Candidate:
    """A parameter whose value is given as a number, and not derived from others."""

    name: str
    path: str
    """As `flatten` knows it."""
    place: Place
    remarks: tuple[str, ...]
    """The comments about it."""


def candidates(deck: Deck, stage: Stage) -> list[Candidate]:
    """The subject's, then those of the levels around it. Of two with one name, the inner counts."""
    found: dict[str, Candidate] = {}
    if stage.instance:
        arguments, subject = dict(stage.instance.arguments), stage.subject
        if "m" not in subject.parameters:  # then it is how many are in parallel
            arguments.pop("m", None)
        declared = _offered(subject, is_own=subject.place.file == deck.top.place.file)
        comments = [*deck.top.comments, *subject.comments]
        for each in _candidates({**declared, **arguments}, declared, comments):
            found[each.name] = replace(each, path=f"{stage.instance.name}.{each.name}")
    inner = {} if stage.block is deck.top else stage.block.parameters
    outer = {name: each for name, each in deck.top.parameters.items() if name not in inner}
    declared = _offered(stage.block, is_own=True) | outer
    headings = stage.subject.parameters if stage.instance else {}
    comments = [*deck.top.comments, *stage.block.comments, *stage.subject.comments]
    for each in _candidates(declared, headings, comments):
        found.setdefault(each.name, each)
    return list(found.values())


def unmovable(netlist: Netlist) -> set[str]:
    """The parameters that are built into devices, or that chose the parts."""
    return {name for part in netlist.parts for name in _built_in(part)} | netlist.settled_knobs


def users_of(netlist: Netlist) -> Mapping[str, list[Part]]:
    """For each parameter, the parts that it sways."""
    users = defaultdict(list)
    for part in netlist.parts:
        for name in {*(() if part.value is None else names(part.value)), *_built_in(part)}:
            users[name].append(part)
    return users


def _built_in(part: Part) -> Iterator[str]:
    own = () if part.kind in ("V", "I") else part.parameters.values()  # `ac` is never heard
    for tree in (*own, *(part.model.parameters.values() if part.model else ())):
        yield from () if isinstance(tree, Number) else names(tree)


def with_ranges(
    chosen: Sequence[Candidate], netlist: Netlist, ranges: Mapping[str, str], place: Place
) -> tuple[list[Parameter], list[str]]:
    """The knobs, and warnings. A range in `ranges` comes before one in a comment."""
    for name in ranges.keys() - (known := dict.fromkeys(each.name for each in chosen)):
        raise place.error(f'There is no knob "{name}" to give a range. {suggest(name, known)}')
    users = users_of(netlist)
    knobs, warnings = [], []
    for each in chosen:
        name, default = each.name, netlist.knobs[each.name]
        span = next(filter(None, map(range_in, each.remarks)), None)
        if name in ranges:
            span = _given_range(name, ranges[name], place)
        elif span and not span.low <= default <= span.high:
            text = f"{name} is {default:g}, so {span.low:g} to {span.high:g} cannot be its range."
            warnings.append(each.place.says(text))
            span = None
        if span:
            knob = stated(name, default, span, users[name])
        else:
            knob = guessed(name, netlist.knobs, users[name])
        knobs.append(replace(knob, help=_help(each, users[name])))
    return knobs, warnings


def _given_range(name: str, text: str, place: Place) -> Range:
    if span := range_in(text):
        return span
    raise place.error(f'"{text:.40}" is no range for {name}. Write "0 to 10" or "1k to 1meg log".')


def _help(knob: Candidate, users: Sequence[Part]) -> str:
    if knob.remarks:
        return printable(knob.remarks[0][:200])
    parts = ", ".join(part.name.rpartition(".")[2].upper() for part in users[:6])
    return printable(f"Sets {parts}.") if parts else f"From line {knob.place.line}."


def _offered(block: Subcircuit, *, is_own: bool) -> dict[str, Declared]:
    """Those on its heading. If it has none there, the user's own `.param` cards serve."""
    heading = {name: each for name, each in block.parameters.items() if each.on_header}
    return heading or (dict(block.parameters) if is_own else {})


def _candidates(
    declared: Mapping[str, Declared], also: Mapping[str, Declared], comments: Iterable[Comment]
) -> Iterator[Candidate]:
    """A comment on the like-named parameter in `also` counts too."""
    about: dict[str, list[str]] = defaultdict(list)
    for comment in dict.fromkeys(comments):
        found = _ABOUT.match(comment.text[:200])
        if found and found[1].lower() in declared:
            about[found[1].lower()].append(found[2])
    for name, each in islice(declared.items(), MOST_CANDIDATES):
        trailing = (_share(one.comment, name, declared) for one in (each, also.get(name, each)))
        remarks = tuple(filter(None, [*trailing, *filter(range_in, about[name][:MOST_REMARKS])]))
        if _is_literal(each.text) and not any(map(_CONSTANT.match, remarks)):
            yield Candidate(name, name, each.place, remarks)


def _share(comment: str, name: str, known: Mapping[str, Declared]) -> str:
    """What a comment such as "drive: 0 to 1, tone: 0 to 10" says of one parameter."""
    comment = comment[:400].strip()
    heads = re.finditer(r"(?:^|[,;]) *(\w+)(?: ?[:=] ?| (?=[-+.\[]?\d))", comment)
    marks = [head for head in heads if head[1].lower() in known]
    for mark, end in zip(marks, [*(each.start() for each in marks[1:]), None], strict=False):
        if mark[1].lower() == name:
            return comment[mark.end() : end]
    return "" if marks else comment


def _is_literal(text: str) -> bool:
    try:
        return set(names(parse(text))) <= {"pi"}
    except ExpressionError:
        return False
