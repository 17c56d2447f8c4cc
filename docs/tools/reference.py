"""Write docs/effects.md and the presets' JSON Schema: python -m docs.tools.reference"""

from pathlib import Path

from analogfx._cli.effects import default_text, own_controls, values_text
from analogfx._effects import (
    EFFECTS,
    Effect,
    auto_rate_hz_of,
    controls_of,
    fixtures_of,
    name_of,
    summary_of,
)
from analogfx._effects.controls import Control
from analogfx._effects.fixtures import File
from analogfx._effects.loaded import KNOBS, WithKnobs

from .schema import schema_text

ROOT = Path(__file__).resolve().parents[2]

INTRODUCTION = """\
<!-- Generated from the tables in analogfx/_effects by `python -m docs.tools.reference`. -->
# Effects

These names serve in [presets](presets.md), in `--set`, in [MIDI maps and OSC addresses](remote.md),
and as keyword arguments in [Python](python.md). `analogfx effects` prints the same tables.
[The circuits](circuits.md) explains the models.

While audio plays, a control with a range glides and one with a list of values crossfades.
`oversample` changes the latency, so it takes a new chain. So do a circuit's source and load.
"""


def table(controls: dict[str, Control]) -> str:
    rows = [
        f"| `{name}` | {values_text(control)} | {default_text(name, control)} | {control.help} |\n"
        for name, control in controls.items()
    ]
    return "".join(["| Control | Values | Default | Meaning |\n| --- | --- | --- | --- |\n", *rows])


def section(kind: type[Effect]) -> str:
    parts = [f"## {name_of(kind)}\n", f"{summary_of(kind)}\n"]
    if controls := own_controls(kind):
        parts.append(table(controls))
    for name, fixture in fixtures_of(kind).items():
        if isinstance(fixture, File):
            parts.append(
                f"`{name}` is required. {fixture.help} See [its format]({fixture.manual}).\n"
            )
        else:
            parts.append(f"`{name}`: {fixture.help}\n")
    if issubclass(kind, WithKnobs):
        parts.append(
            f"`{KNOBS}` sets the knobs that its file has. Each one's target is `ID.KNOB`.\n"
        )
    if rate_hz := auto_rate_hz_of(kind):
        parts.append(
            "`oversample: auto` takes the lowest factor that reaches "
            f"{rate_hz / 1000:g} kHz, or else the highest.\n"
        )
    return "\n".join(parts)


def effects_text() -> str:
    shared = f"## Every effect\n\n{table(controls_of(Effect))}"
    return "\n".join([INTRODUCTION, shared, *map(section, EFFECTS.values())])


FILES = {"docs/effects.md": effects_text, "presets/preset.schema.json": schema_text}

if __name__ == "__main__":
    for name, text in FILES.items():
        (ROOT / name).write_text(text(), encoding="utf-8")
