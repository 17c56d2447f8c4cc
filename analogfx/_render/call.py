"""`analogfx render`, as a function."""

import os
from collections.abc import Iterable, Mapping
from numbers import Integral

from .._effects import Effect, with_value
from .._effects.controls import Value
from .._effects.targets import check_chain, find_target, numbered
from .._errors import UsageError
from .._presets import load_preset
from .batch import Batch
from .goal import Goal
from .job import Result, Settings
from .plan import input_path, left_out, plan
from .report import Report

Name = str | os.PathLike[str]


def render(
    preset: Name | Effect | Iterable[Effect],
    input: Name | Iterable[Name],
    output: Name,
    *,
    track: int | None = None,
    subtype: str | None = None,
    bitrate: int | None = None,
    loudness: float | None = None,
    peak: float | None = None,
    tail: float | None = None,
    channels: int | None = None,
    jobs: int | None = None,
    force: bool = False,
    set: Mapping[str, Value] | None = None,
) -> Report:
    """Process audio files, or folders of them, as `analogfx render` does. It prints nothing.

    The keywords are the command's options: `bitrate` is in kb/s, `loudness` in LUFS, `peak` in
    dBTP and `tail` in seconds. `set` is a mapping, such as {"pultec.low_boost": 4}.
    If a file fails, the others still go ahead, and then its error is raised.
    """
    _check_counts(track=track, bitrate=bitrate, channels=channels, jobs=jobs)
    if isinstance(preset, str | os.PathLike):
        loaded = load_preset(preset)
        effects, warnings = loaded.effects, loaded.warnings
    else:
        effects, warnings = numbered([preset] if isinstance(preset, Effect) else preset), ()
        check_chain(effects)
    settings = Settings(
        effects=_with_values(effects, set or {}),
        track=track,
        subtype=subtype,
        bitrate_kbps=bitrate,
        force=force,
        tail_s=tail,
        channels=channels,
        goal=Goal.of(loudness, peak),
    )
    names = [input] if isinstance(input, str | os.PathLike) else list(input)
    if not names:
        raise UsageError("There is no input. Give a file, a folder, or a list of them.")
    planned, passed_over = plan([input_path(name) for name in names], os.fspath(output), settings)
    with Batch(planned, settings, jobs) as batch:
        by_job = dict(filter(None, batch.outcomes()))
    outcomes = [by_job[job] for job in planned]
    if errors := [each for each in outcomes if isinstance(each, Exception)]:
        for other in errors[1:]:
            errors[0].add_note(f"Also: {other}")
        raise errors[0]
    files = tuple(each for each in outcomes if isinstance(each, Result))
    of_files = (warning for result in files for warning in result.warnings)
    return Report(files, (*warnings, *map(left_out, passed_over), *of_files))


def _check_counts(**options: object) -> None:
    for name, value in options.items():
        if value is not None and not (isinstance(value, Integral) and int(value) >= 1):
            raise UsageError(f"{name} takes a whole number from 1 up, not {value!r}.")


def _with_values(effects: Iterable[Effect], values: Mapping[str, Value]) -> tuple[Effect, ...]:
    if not isinstance(values, Mapping):
        raise TypeError(f'set takes a mapping, such as {{"pultec.low_boost": 4}}, not {values!r}.')
    changed = list(effects)
    for target, value in values.items():
        slot, control = find_target(changed, target)
        changed[slot] = with_value(changed[slot], control, value)
    return tuple(changed)
