"""The whole screen while the tuner is up."""

from .lines import Line, one_line, spread
from .notices import MAX_ROWS, paragraph
from .route import socket_advice, sockets_text
from .status import Status
from .theme import Theme
from .tuner import tuner_rows

FRAMED_HEIGHT = 5
"""From here up there is a header, and a row for news."""


def tuner_frame(theme: Theme, status: Status, width: int, height: int) -> list[Line]:
    """Exactly `height` lines, each of exactly `width` cells."""
    if height < FRAMED_HEIGHT:
        return tuner_rows(theme, status.note, width, height)
    face = tuner_rows(theme, status.note, width, height - 2)
    trouble = status.waiting or status.error
    learning = status.learning and f"Move a MIDI controller for {status.learning}."
    text = trouble or learning or status.message or socket_advice(status)
    most_rows = min(MAX_ROWS, height // FRAMED_HEIGHT)
    news = paragraph(theme, text, "red" if trouble else "amber", width, most_rows)
    # Long news covers the foot of the face, so that the needle never moves for it.
    return [_header(theme, status, width), *face[: height - 1 - len(news)], *news]


def _header(theme: Theme, status: Status, width: int) -> Line:
    """With no preset's name, the tuner is all that runs."""
    facts = [f"A4 = {status.reference_hz:g} Hz"]
    if status.name:
        facts += ["muted", "REC" * (status.recorded_s is not None), status.name]
        hint = "e returns, still muted" if status.muted else "e returns"
    else:
        facts += [status.input_name, sockets_text(status.sockets) if status.sockets else ""]
        hint = "q quits"
    left = [theme.ink("  TUNER  ", "amber", "header", bold=True, reverse=True)]
    for fact in filter(None, facts):
        left.append(theme.ink(f"  {one_line(fact, theme.encoding)} ", "label", "header"))
    right = [theme.ink(f"  {hint if status.has_keys else 'Ctrl-C stops'}  ", "faint", "header")]
    return spread(theme, left, right, width, "header")
