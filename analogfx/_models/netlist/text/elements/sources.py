"""Independent sources: V and I."""

from collections.abc import Iterator
from dataclasses import replace

from ...expression import ONE, TIME, ZERO, Dialect, Expression, ExpressionError, substitute
from ...parts import Part
from .. import limits
from ..scope import varies
from ..words import opened, shortened
from .line import Line
from .passive import with_parasitics
from .waveforms import SHAPES, piecewise, waveform

_UNPLAYED = ("wavefile", "am", "trnoise", "trrandom", "external")
_SETTINGS = ("rser", "cpar", "rpar", "m", "td", "r")
_IGNORED = ("distof1", "distof2", "chan", "acphase", "portnum", "z0")
_KEYWORDS = {"dc", "ac", "acmag", *SHAPES, *_UNPLAYED, *_SETTINGS, *_IGNORED}


def source(line: Line) -> Iterator[Part]:
    nodes = line.nodes(line.words, 2, "node node value")
    clauses = _clauses(line)
    shapes = [name for name in clauses if name in (*SHAPES, *_UNPLAYED)]
    if len(shapes) > 1:
        raise line.error("has two waveforms.")
    if any(len(clauses.get(name, ())) > 1 for name in ("dc", *_SETTINGS)):
        raise line.misshapen("node node value")
    values = {
        name: line.scope.value("".join(clauses[name])) for name in _SETTINGS if name in clauses
    }
    copies = line.copies(values)
    scale = copies if line.letter == "I" else ONE
    level = line.scope.signal(clauses["dc"][0], Dialect.PARAMETER) if clauses.get("dc") else ZERO
    part = line.part("B" * varies(level) + line.letter, nodes, level * scale)
    if (ac := clauses.get("ac", clauses.get("acmag"))) is not None:
        sizes = [line.scope.value(text) for text in ac]
        part = replace(part, parameters={"ac": sizes[0] if sizes else ONE})
    for shape in shapes:
        try:
            level, wave = _waveform(line, shape, clauses[shape], values)
            part = replace(part, value=level * scale, waveform=wave * scale)
        except ExpressionError as error:
            # No matter if this is the input, since the audio then takes its place.
            refusal = f"{line.label[:60]}'s {shape.upper()} cannot be played: {error}"
            part = replace(part, waveform=TIME, refusal=refusal)
    line.scope.run.count_terms(part.waveform.terms if part.waveform else 0)
    yield from with_parasitics(line, part, values, copies)


def _clauses(line: Line) -> dict[str, list[str]]:
    """Each keyword with the words that follow it. A bare value is DC."""
    clauses: dict[str, list[str]] = {}
    found = [
        each
        for word in line.words[2:]
        for each in (
            opened([word], line.place) if word.split("(")[0].lower() in _KEYWORDS else [word]
        )
    ]
    keyword = "dc"
    for word, following in zip(found, [*found[1:], ""], strict=False):
        if word.lower() in _KEYWORDS:
            keyword = word.lower()
            if keyword in clauses:
                raise line.error(f"sets {keyword.upper()} twice.")
            clauses[keyword] = []
        elif following == "=" and keyword != "pwl":
            raise line.error(f"has no parameter {shortened(word)}.")
        elif word != "=":
            bracketed = word[0] == "(" and keyword != "dc"
            clauses.setdefault(keyword, []).extend(
                opened([word], line.place) if bracketed else [word]
            )
    return clauses


def _waveform(
    line: Line, shape: str, texts: list[str], values: dict[str, Expression]
) -> tuple[Expression, Expression]:
    """The level that it rests at, and its course in time."""
    if shape in _UNPLAYED or "file" in map(str.lower, texts):
        raise ExpressionError("write it as SIN, PULSE, PWL, EXP, SFFM or a B source.")
    if len(texts) > 2 * limits.POINTS:
        raise ExpressionError(f"it has more than {limits.POINTS} points.")
    if shape != "pwl":
        given = [line.scope.value(text) for text in texts]
        wave = waveform(shape, given, line.scope.run.deck.from_ltspice)
        return given[0], wave
    repeat_s = values.get("r")
    if [text.lower() for text in (*texts[:2], *texts[-1:])] == ["repeat", "forever", "endrepeat"]:
        texts, repeat_s = texts[2:-1], ZERO
    texts = [
        each
        for text in texts
        for each in (opened([text], line.place) if text[0] == "(" else [text])
    ]
    points = [line.scope.value(text) for text in texts]
    for index in range(2, len(points), 2):
        if texts[index][0] == "+":  # LTspice: so long after the last point
            points[index] += points[index - 2]
        elif points[index] == points[index - 2]:  # a step
            points[index] += 1e-9
    wave = piecewise(points, values.get("td", ZERO), repeat_s)
    return substitute(wave, {TIME.name: 0}), wave
