"""Colours and glyphs, for whatever the terminal can show. Lettering keeps WCAG's 4.5:1 contrast."""

from dataclasses import dataclass
from functools import lru_cache

from rich.color import ColorSystem
from rich.segment import Segment
from rich.style import Style

from .._effects.faceplate import Colour

Paint = str | Colour
"""A name in COLOURS, or an effect's own colour."""

COLOURS = {
    # Surfaces. With 16 colours all are black, as the lamps would not show on a light one.
    "rack": Colour("#121110", 233),
    "header": Colour("#2a2622", 235),
    "window": Colour("#080706", 16),
    # Lettering.
    "text": Colour("#f2e8d5", 230, "bright_white"),
    "label": Colour("#c6bdad", 251, "white"),
    "faint": Colour("#a8a092", 247, "white"),
    "track": Colour("#6b6966", 242, "bright_black"),
    "midi": Colour("#8fd0f0", 117, "bright_cyan"),
    # Lamps.
    "unlit": Colour("#2b2824", 236, "bright_black"),
    "green": Colour("#6fdc8c", 78, "bright_green"),
    "amber": Colour("#ffbe45", 214, "bright_yellow"),
    "red": Colour("#ff5a48", 203, "bright_red"),
    "dim green": Colour("#2f7a48", 29, "green"),
    "dim amber": Colour("#b57a24", 136, "yellow"),
    "dim red": Colour("#a3362b", 124, "red"),
}


@dataclass(frozen=True)
class Glyphs:
    lit: str = "■"
    half_lit: str = "■"
    unlit: str = "■"
    held: str = "■"
    lamp_on: Paint = "●"
    lamp_off: str = "○"
    ear: str = "▌"
    travelled: str = "━"
    thumb: str = "●"
    track: str = "─"
    dot: str = "·"
    ellipsis: str = "…"
    rising: str = "▁▂▃▄▅▆▇"
    """Eighths of a cell; empty if the terminal has none."""
    braille: bool = True
    arrows: bool = True
    mark: str = "▼"


MONOCHROME = Glyphs(half_lit="□", unlit="·", held="|", braille=False)
ASCII = Glyphs(
    "#", "=", ".", "|", "*", "o", "|", "=", "O", "-", "|", "~", "",
    braille=False, arrows=False, mark="v",
)  # fmt: skip


class Theme:
    def __init__(self, colours: ColorSystem | None, encoding: str) -> None:
        self.colours = colours
        self.encoding = encoding
        self._painted = colours in (ColorSystem.TRUECOLOR, ColorSystem.EIGHT_BIT)
        self._styles: dict[tuple[Paint, Paint, bool, bool], Style] = {}
        self._escapes: dict[int, list[str]] = {}  # before and after a text, by its style's id
        # Most of a frame's pieces were in an earlier one.
        self.ink = lru_cache(maxsize=1024)(self._ink)
        self.gap = lru_cache(maxsize=256)(self._gap)
        if not encoding.lower().startswith("utf"):
            self.glyphs = ASCII
        else:
            self.glyphs = Glyphs() if self._painted else MONOCHROME

    def _ink(
        self, text: str, colour: Paint, on: Paint, *, bold: bool = False, reverse: bool = False
    ) -> Segment:
        """Text in one colour, on another."""
        key = (colour, on, bold, reverse)
        if key not in self._styles:
            style = self._styles[key] = Style(
                color=self._colour(colour, "white"),
                bgcolor=self._colour(on, "black"),
                bold=bold,
                reverse=reverse,
            )
            # With no colours a style holds only bold and reverse, which NO_COLOR allows.
            sample = style.render(" ", color_system=self.colours or ColorSystem.STANDARD)
            self._escapes[id(style)] = sample.split(" ")
        return Segment(text, self._styles[key])

    def escaped(self, line: list[Segment]) -> str:
        """A line of this theme's ink, as a terminal takes it."""
        return "".join([text.join(self._escapes[id(style)]) for text, style, _ in line if text])

    def _gap(self, width: int, on: Paint) -> Segment:
        return self.ink(" " * width, "text", on)

    def _colour(self, paint: Paint, usual: str) -> str | None:
        colour = COLOURS[paint] if isinstance(paint, str) else paint
        if self.colours is ColorSystem.TRUECOLOR:
            return colour.true
        if self.colours is ColorSystem.EIGHT_BIT:
            return f"color({colour.indexed})"
        if not self.colours:
            return None
        if colour.basic and not isinstance(paint, str):  # Plain red and magenta are too dark.
            return f"bright_{colour.basic.removeprefix('bright_')}"
        return colour.basic or usual
