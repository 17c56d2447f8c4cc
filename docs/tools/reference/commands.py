"""The commands and their options, from click. An option that several have is listed once."""

import inspect
import re
from collections import defaultdict
from collections.abc import Iterator

import click

from analogfx._cli import main

from .words import entry, listed, paragraphs


def commands(group: click.Group = main, prefix: str = "") -> Iterator[tuple[str, click.Command]]:
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        if isinstance(command, click.Group):
            yield from commands(command, f"{prefix}{name} ")
        elif command:
            yield prefix + name, command


def option_entry(option: click.Option) -> str:
    """Not click's own line, which changes with its version."""
    meaning, *default = re.split(r"\s*\[default: (.*)]", option.help or "")
    kind = option.type
    if isinstance(option.show_default, str):
        default = [option.show_default]
    elif option.show_default or (isinstance(kind, click.Choice) and option.default in kind.choices):
        default = [option.default]
    facts = ["required"] * option.required
    if isinstance(kind, click.IntRange | click.FloatRange) and None not in (kind.min, kind.max):
        facts.append(f"{kind.min:g} to {kind.max:g}")
    if default:
        facts.append(f"**{default[0]}**")
    value = option.metavar or "|".join(getattr(kind, "choices", ()))
    name = " ".join(filter(None, ["/".join(option.opts), value]))
    return entry(name, ", ".join(facts), meaning)


def option_entries(command: click.Command) -> list[str]:
    """By whether it has help, not by `hidden`: one system may hide what another shows."""
    options = (each for each in command.params if isinstance(each, click.Option))
    return [option_entry(option) for option in options if option.help]


def section(name: str, command: click.Command, entries: list[str]) -> str:
    _, *arguments = command.collect_usage_pieces(click.Context(command, **main.context_settings))
    summary = inspect.cleandoc(command.help or "").split("\n\n")[0]
    return paragraphs(f"## `{' '.join([name, *arguments])}`", summary, "\n".join(entries))


def sections() -> str:
    owners: dict[str, tuple[str, ...]] = defaultdict(tuple)
    for name, command in commands():
        for line in option_entries(command):
            owners[line] += (name,)
    lines: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for line, names in owners.items():
        lines[names].append(line)
    shared = [
        paragraphs(f"For {listed(names)}:", "\n".join(entries))
        for names, entries in lines.items()
        if len(names) > 1
    ]
    own = [section(name, command, lines[name,]) for name, command in commands()]
    return paragraphs(*own, "## Shared options", *shared)
