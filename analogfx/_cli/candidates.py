"""What the Tab key offers for a preset, an effect and for --set."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import click
from click.shell_completion import CompletionItem

from .._effects import EFFECTS, Effect, control_of, controls_of, name_of, summary_of
from .._effects.controls import Switch
from .._effects.targets import find_target
from .._errors import PresetError


def preset_candidates(_: click.Context, __: click.Parameter, typed: str) -> list[CompletionItem]:
    """Names first; then, once something is typed, YAML files and folders too."""
    from .._presets import list_presets

    found = [*list_presets(), *(_paths(typed) if typed else ())]
    return [CompletionItem(each) for each in found if each.startswith(typed)]


def effect_candidates(_: click.Context, __: click.Parameter, typed: str) -> list[CompletionItem]:
    names = (name for name in EFFECTS if name.startswith(typed))
    return [CompletionItem(name, help=summary_of(EFFECTS[name])) for name in names]


def _paths(typed: str) -> Iterator[str]:
    from .._presets.library import SUFFIXES

    folder, slash, start = typed.rpartition("/")
    with suppress(OSError, RuntimeError):  # no such folder, or no such user after ~
        for path in sorted(Path(folder + slash).expanduser().iterdir()):
            if path.name.startswith(".") and not start:
                continue
            if os.path.isdir(path):  # noqa: PTH112 - Path's raises if it may not look
                yield f"{folder}{slash}{path.name}/"
            elif path.suffix.lower() in SUFFIXES:
                yield f"{folder}{slash}{path.name}"


def override_candidates(ctx: click.Context, _: click.Parameter, typed: str) -> list[CompletionItem]:
    """One step at a time: an effect's id, then a control, then a switch's positions."""
    offers = {
        word: about
        for effects in _chains(ctx)
        for word, about in _next_steps(effects, typed)
        if word.startswith(typed)
    }
    return [CompletionItem(word, help=about) for word, about in offers.items()]


def _chains(ctx: click.Context) -> Iterator[tuple[Effect, ...]]:
    from .._presets import load_preset

    # While --set lacks its value, click leaves the arguments unassigned in ctx.args.
    words = ctx.params.get("presets") or ctx.args or [ctx.params.get("preset")]
    takes_one = "preset" in ctx.params
    for word in words[:1] if takes_one else words:
        if isinstance(word, str):
            with suppress(PresetError):
                yield load_preset(word).effects


def _next_steps(effects: tuple[Effect, ...], typed: str) -> Iterator[tuple[str, str]]:
    target, equals, _ = typed.partition("=")
    if equals:
        with suppress(PresetError):
            slot, name = find_target(effects, target)
            control = control_of(effects[slot], name)
            for choice in control.choices if isinstance(control, Switch) else ():
                yield f"{target}={str(choice).lower()}", control.unit
        return
    for effect in effects:
        effect_id = effect.id.replace(" ", "_")
        if "." not in typed:
            yield f"{effect_id}.", name_of(effect)
            continue
        for name, control in controls_of(effect).items():
            yield f"{effect_id}.{name}=", control.help
