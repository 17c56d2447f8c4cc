"""Write docs/effects.md and the presets' JSON Schema: python -m docs.tools.reference"""

from pathlib import Path

from analogfx._cli.effects import default_text, own_controls, values_text
from analogfx._effects import EFFECTS, Effect
from analogfx._effects.base import Circuit
from analogfx._effects.controls import Control

from .schema import needs_capture, schema_text, summary

ROOT = Path(__file__).resolve().parents[2]

INTRODUCTION = """\
<!-- Generated from the tables in analogfx/_effects by `python -m docs.tools.reference`. -->
# Effects

These names serve in [presets](presets.md), in `--set`, in [MIDI maps and OSC addresses](remote.md),
and as keyword arguments in [Python](python.md). `analogfx effects` prints the same tables.
[The circuits](circuits.md) explains the models.

While audio plays, a control with a range glides and one with a list of values crossfades.
`oversample` changes the latency, so it takes a new chain.
"""


def table(controls: dict[str, Control]) -> str:
    rows = [
        f"| `{name}` | {values_text(control)} | {default_text(name, control)} | {control.help} |\n"
        for name, control in controls.items()
    ]
    return "".join(["| Control | Values | Default | Meaning |\n| --- | --- | --- | --- |\n", *rows])


def section(kind: type[Effect]) -> str:
    parts = [f"## {kind._name}\n", f"{summary(kind)}\n"]
    if controls := own_controls(kind):
        parts.append(table(controls))
    if needs_capture(kind):
        parts.append("It needs `capture`: a [capture](capture.md#the-file-format), or its path.\n")
    if issubclass(kind, Circuit):
        parts.append(
            "`oversample: auto` takes the lowest factor that reaches "
            f"{kind._auto_rate_hz / 1000:g} kHz, or else the highest.\n"
        )
    return "\n".join(parts)


def effects_text() -> str:
    shared = f"## Every effect\n\n{table(Effect._controls())}"
    return "\n".join([INTRODUCTION, shared, *map(section, EFFECTS.values())])


FILES = {"docs/effects.md": effects_text, "presets/preset.schema.json": schema_text}

if __name__ == "__main__":
    for name, text in FILES.items():
        (ROOT / name).write_text(text(), encoding="utf-8")
