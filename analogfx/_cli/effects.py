"""`analogfx effects`."""

import click

from .._effects import EFFECTS, Effect
from .._effects.controls import Control
from .tables import print_table


@click.command()
def effects() -> None:
    """List the effects and their controls."""
    shared = Effect._controls()
    for name, effect in EFFECTS.items():
        own = {key: each for key, each in effect._controls().items() if each != shared.get(key)}
        print_table(_rows(own), name, (effect.__doc__ or "").partition("\n")[0])
    print_table(_rows(shared), "Every effect", "also has these.")


def _rows(controls: dict[str, Control]) -> list[tuple[str, str]]:
    return [(name, f"{each.help} {_values(name, each)}") for name, each in controls.items()]


def _values(name: str, control: Control) -> str:
    values = control.allowed.removeprefix("a number from ").removeprefix("one of ")
    if "." in name:  # it follows another control, and has no default of its own
        return f"[{values}]"
    default = control.default
    shown = f"{default:g}" if isinstance(default, float) else str(default).lower()
    return f"[{values}; default {shown}]"
