"""The effects, from their tables of controls. What a family shares is listed once."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from analogfx._cli.effects import default_text, values_text
from analogfx._effects import (
    EFFECTS,
    Effect,
    auto_rate_hz_of,
    controls_of,
    fixtures_of,
    name_of,
    summary_of,
)
from analogfx._effects.base import Oversampled
from analogfx._effects.controls import Control, Knob
from analogfx._effects.fixtures import File
from analogfx._effects.loaded import KNOBS, WithKnobs
from analogfx._effects.pedals.pedal import Pedal

from .words import entry, listed, paragraphs

PAGE = "effects.md"


def control_entry(name: str, control: Control) -> str:
    """The default is bold: in its place among a switch's positions, or after a range."""
    default = default_text(name, control)
    values = values_text(control).replace(" or ", ", ").split(", ")
    if isinstance(control, Knob):
        values.append(default)
    else:
        values[-1] = values[-1].split()[0]  # the name has the unit
    facts = ", ".join(f"**{value}**" if value == default else value for value in values)
    return entry(name, facts, control.help)


def entries(kind: type[Effect], shared: dict[str, Control]) -> Iterator[str]:
    for name, fixture in fixtures_of(kind).items():
        is_file = isinstance(fixture, File)
        facts = f"required; [format]({fixture.manual.removeprefix(PAGE)})" if is_file else ""
        yield entry(name, facts, fixture.help)
    if issubclass(kind, WithKnobs):
        yield entry(KNOBS, "", "Sets its file's knobs. Each one's target is `ID.KNOB`.")
    followers = defaultdict(list)
    for name, control in controls_of(kind).items():
        if "." in name:  # it has the range of the control that it follows
            followers[control.help.replace(name.partition(".")[2], "its namesake")].append(name)
        elif name not in shared or replace(shared[name], default=control.default) != control:
            yield control_entry(name, control)
        elif control != shared[name]:
            yield entry(name, f"**{default_text(name, control)}**")
    for meaning, names in followers.items():
        yield f"- {listed(names)}: {meaning}"


def section(kind: type[Effect], shared: dict[str, Control], heading: str) -> str:
    title = f"{heading} {name_of(kind)}"
    return paragraphs(title, summary_of(kind), "\n".join(entries(kind, shared)))


def oversampling() -> str:
    names = defaultdict(list)
    for name, kind in EFFECTS.items():
        if rate_hz := auto_rate_hz_of(kind):
            names[rate_hz].append(name)
    rates = "; ".join(f"{hz / 1000:g} kHz for {listed(names[hz])}" for hz in sorted(names))
    return paragraphs(
        "Each circuit also has:",
        control_entry("oversample", controls_of(Oversampled)["oversample"]),
        f"`auto` takes the lowest factor that reaches {rates}.",
    )


def sections() -> str:
    shared = controls_of(Oversampled)
    pedals = [kind for kind in EFFECTS.values() if issubclass(kind, Pedal)]
    trim = controls_of(pedals[0])["output_db"]
    of_pedals = shared | {"output_db": replace(trim, default=shared["output_db"].default)}
    return paragraphs(
        "## Every effect",
        "\n".join(entries(Effect, {})),
        oversampling(),
        *(section(kind, shared, "##") for kind in EFFECTS.values() if kind not in pedals),
        "## Pedals",
        "Each has its own default for:",
        entry("output_db", values_text(trim), trim.help),
        *(section(kind, of_pedals, "###") for kind in pedals),
    )
