"""`analogfx effects`."""

from collections.abc import Mapping

import click

from .._effects import EFFECTS, Effect, controls_of, fixtures_of, summary_of
from .._effects.controls import Control
from .._effects.fixtures import File
from .._errors import UsageError, suggest
from .._text import name_key
from .candidates import effect_candidates
from .tables import print_table


@click.command()
@click.argument("name", required=False, shell_complete=effect_candidates)
def effects(name: str | None) -> None:
    """List the effects and their controls, or describe one."""
    if name is None:
        _list()
    elif (key := name_key(name)) in EFFECTS:
        _describe(key, EFFECTS[key])
    else:
        raise UsageError(f'There is no effect "{name}". {suggest(key, EFFECTS)}')


def _describe(name: str, effect: type[Effect]) -> None:
    own, fixtures = own_controls(effect), fixtures_of(effect)
    files = [key for key, each in fixtures.items() if isinstance(each, File)]
    rows = [(key, each.help + " [required]" * (key in files)) for key, each in fixtures.items()]
    print_table(rows + _rows(own), name, summary_of(effect))
    shared = {key: each for key, each in controls_of(Effect).items() if key not in own}
    print_table(_rows(shared), "Every effect", "also has these.")
    item = ", ".join([f"effect: {name}", *(f"{key}: FILE" for key in files)])
    click.echo(f"In a preset's chain: - {{{item}}}")


def _list() -> None:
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
