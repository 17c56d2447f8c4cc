"""What a user can see of whichever analogfx is imported: a release, or the code under test."""

import dataclasses
import inspect
from pathlib import Path

import click
import numpy as np

import analogfx
from analogfx.__main__ import main

RATE_HZ = 48_000
STRIDE_FRAMES = 127
"""Only one frame in this many is kept. It is prime, so it meets every place in a block."""

PRESET_FILES = Path(__file__).parents[1] / "presets" / "frozen"


def signal(channels):
    """A loud note, a pause that closes gates, and a quiet note. Stored sounds depend on it."""
    time_s = np.arange(RATE_HZ * 3 // 4)[:, None] / RATE_HZ
    level = 0.7 * np.exp(-8 * time_s) * (time_s < 0.3) + 0.05 * (time_s > 0.55) + 1e-4
    scale = np.array([1, 1.26])[:channels]
    partials = {41: 0.2, 110: 0.35, 467: 0.2, 1733: 0.12, 5101: 0.08, 11903: 0.05}
    note = sum(part * np.sin(2 * np.pi * hz * scale * time_s) for hz, part in partials.items())
    return (level * note / scale).astype(np.float32)


def sound(chain):
    return chain.process(signal(chain.channels))[::STRIDE_FRAMES]


def as_chain(thing):
    return thing if isinstance(thing, analogfx.Chain) else analogfx.Chain([thing])


def settings(thing):
    """A chain, an effect or a value, as JSON would hold it."""
    if isinstance(thing, analogfx.Chain):
        names = ["effects", "sample_rate", "channels", "latency_frames"]
    elif dataclasses.is_dataclass(thing):
        names = [field.name for field in dataclasses.fields(thing)]
    elif hasattr(thing, "items"):
        return {key: settings(value) for key, value in thing.items()}
    elif isinstance(thing, list | tuple):
        return [settings(each) for each in thing]
    else:
        return thing if isinstance(thing, str | int | float | None) else repr(thing)
    return {name: settings(getattr(thing, name)) for name in names if not name.startswith("_")}


def commands(command=main, path="analogfx"):
    """Each command's options by flag, and its arguments in order."""
    context = click.Context(command, **main.context_settings)
    options, arguments = {}, []
    for parameter in command.get_params(context):
        if isinstance(parameter, click.Argument):
            arguments.append(_parameter(parameter))
        else:
            flags = sorted(parameter.opts + parameter.secondary_opts)
            options |= dict.fromkeys(flags, _parameter(parameter) | {"flags": flags})
    found = {path: {"options": options, "arguments": arguments}}
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            found |= commands(command.get_command(context, name), f"{path} {name}")
    return found


def _parameter(parameter):
    info = parameter.to_info_dict()
    values = 0 if info.get("is_flag") else info["nargs"]
    return {
        "values": values,
        "default": settings(info["default"]) if values else bool(info["default"]),
        "required": info["required"],
        "multiple": info["multiple"],
        "type": info["type"]["param_type"],
        **{key: settings(info["type"].get(key)) for key in ("choices", "min", "max")},
    }


def api():
    """Each public name's bases and attributes, and the parameters of all that can be called."""
    found = {}
    for name in analogfx.__all__:
        thing = getattr(analogfx, name)
        found[name] = {"parameters": _parameters(thing)}
        if not inspect.isclass(thing):
            continue
        found[name]["bases"] = [
            base.__name__
            for base in thing.__mro__[1:]
            if base.__module__ == "builtins" or base is getattr(analogfx, base.__name__, None)
        ]
        for member, value in inspect.getmembers(thing):
            if not member.startswith("_") and not hasattr(Exception, member):
                found[f"{name}.{member}"] = {"parameters": _parameters(value)}
    return found


def _parameters(thing):
    if not callable(thing) or (inspect.isclass(thing) and issubclass(thing, Exception)):
        return None
    # A signature does not show what a dataclass's default_factory makes.
    fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
    made = {f.name: f.default_factory() for f in fields if f.default_factory != dataclasses.MISSING}
    return {
        name: {"position": None if each.kind == each.KEYWORD_ONLY else position}
        | (
            {}
            if each.default is each.empty
            else {"default": settings(made.get(name, each.default))}
        )
        for position, (name, each) in enumerate(inspect.signature(thing).parameters.items())
    }
