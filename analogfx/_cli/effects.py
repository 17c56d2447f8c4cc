"""`analogfx effects`."""

from collections.abc import Mapping

import click

from .._effects import EFFECTS, Effect, controls_of, summary_of
from .._effects.controls import Control
from .tables import print_table


@click.command()
def effects() -> None:
    """List the effects and their controls."""
    for name, effect in EFFECTS.items():
        print_table(_rows(own_controls(effect)), name, summary_of(effect))
    print_table(_rows(controls_of(Effect)), "Every effect", "also has these.")


def own_controls(effect: type[Effect]) -> dict[str, Control]:
    shared = controls_of(Effect)
    return {name: each for name, each in controls_of(effect).items() if each != shared.get(name)}


def values_text(control: Control) -> str:
    return control.allowed.removeprefix("a number from ").removeprefix("one of ")


def default_text(name: str, control: Control) -> str:
    if "." in name:  # it follows another control, and has no default of its own
        return ""
    default = control.default
    return f"{default:g}" if isinstance(default, float) else str(default).lower()


def _rows(controls: Mapping[str, Control]) -> list[tuple[str, str]]:
    return [(name, f"{each.help} [{_facts(name, each)}]") for name, each in controls.items()]


def _facts(name: str, control: Control) -> str:
    default = default_text(name, control)
    return f"{values_text(control)}; default {default}" if default else values_text(control)
