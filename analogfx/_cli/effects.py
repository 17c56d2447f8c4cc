"""`analogfx effects`."""

import click

from .._effects import EFFECTS, Effect
from .._effects.controls import Control
from .tables import print_table


@click.command()
def effects() -> None:
    """List the effects and their controls."""
    for name, effect in EFFECTS.items():
        print_table(_rows(own_controls(effect)), name, (effect.__doc__ or "").partition("\n")[0])
    print_table(_rows(Effect._controls()), "Every effect", "also has these.")


def own_controls(effect: type[Effect]) -> dict[str, Control]:
    shared = Effect._controls()
    return {name: each for name, each in effect._controls().items() if each != shared.get(name)}


def values_text(control: Control) -> str:
    return control.allowed.removeprefix("a number from ").removeprefix("one of ")


def default_text(name: str, control: Control) -> str:
    if "." in name:  # it follows another control, and has no default of its own
        return ""
    default = control.default
    return f"{default:g}" if isinstance(default, float) else str(default).lower()


def _rows(controls: dict[str, Control]) -> list[tuple[str, str]]:
    return [(name, f"{each.help} [{_facts(name, each)}]") for name, each in controls.items()]


def _facts(name: str, control: Control) -> str:
    default = default_text(name, control)
    return f"{values_text(control)}; default {default}" if default else values_text(control)
