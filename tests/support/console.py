"""A made-up effect that analogfx knows nothing about. Its knobs come from a file."""

from dataclasses import dataclass
from functools import cached_property

from analogfx._effects.controls import Knob
from analogfx._effects.faceplate import Colour, Faceplate, Panel, Reduction
from analogfx._effects.fixtures import File, from_file, word
from analogfx._effects.loaded import WithKnobs

ACCENT = Colour("#ff00aa", 199, "bright_magenta")
PLATE = Colour("#110022", 17)


@dataclass(frozen=True)
class Strips:
    tops: tuple[tuple[str, float], ...]
    """Each knob's name, and the top of its range."""

    @cached_property
    def controls(self):
        return {
            name: Knob(default=0.0, low=0, high=top, help="A strip.") for name, top in self.tops
        }


def read_strips(path):
    rows = map(str.split, path.read_text().splitlines())
    return Strips(tuple((name, float(top)) for name, top in rows))


STRIPS = File(
    to_bytes=lambda model: repr(model).encode(),
    noun="a list of strips",
    holds=Strips,
    read=read_strips,
    help="A name and a limit on each line.",
    manual="strips.md",
    advice="Any editor makes one.",
)


@dataclass(frozen=True, kw_only=True)
class Console(WithKnobs):
    """A mixing console."""

    _name = "console"
    _reduces_gain = True

    strips: Strips = from_file(STRIPS)
    bus: str = word("main", help="Where the strips meet.")

    def _loaded_controls(self):
        return self.strips.controls

    def _faceplate(self):
        return Faceplate(
            accent=ACCENT,
            plate=PLATE,
            model="Imaginary 40",
            kind=f"{len(self.strips.tops)} strips",
            panel=Panel.DIALS,
            picture=Reduction(marks_db=(57, 0)),
            labels={"k01": "first"},
        )
