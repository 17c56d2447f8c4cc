"""The chains to compare: each preset, at each value of the varied control."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .._effects import Effect, control_of, value_of, with_value
from .._effects.controls import Value
from .._effects.targets import find_target
from .._errors import PresetError, UsageError
from .._presets import load_preset, parse_value

MAX_SUBJECTS = 8  # as many as there are colours to tell apart


@dataclass(frozen=True)
class Subject:
    preset: str
    """As it was typed."""
    name: str
    effects: tuple[Effect, ...]
    varied: tuple[str, Value] | None = None


def subjects_of(
    presets: Sequence[str], overrides: Sequence[str], vary: str | None
) -> list[Subject]:
    subjects = []
    for typed in presets:
        preset = load_preset(typed, overrides)
        subjects.append(Subject(typed, preset.name, preset.effects))
    if vary is not None:
        subjects = [each for subject in subjects for each in _variations(subject, vary)]
    if len(subjects) > MAX_SUBJECTS:
        raise UsageError(
            f"That makes {len(subjects)} curves, and at most {MAX_SUBJECTS} can be overlaid. "
            "Give fewer presets or values."
        )
    return subjects


def _variations(subject: Subject, vary: str) -> Iterator[Subject]:
    target, _, texts = vary.partition("=")
    try:
        if not all(text.strip() for text in texts.split(",")):
            raise PresetError("Write ID.PARAM=VALUE,VALUE..., as in pultec.low_boost=0,5,10.")
        effects = list(subject.effects)
        slot, name = find_target(effects, target)
        effect = effects[slot]
        for text in texts.split(","):
            effects[slot] = with_value(
                effect, name, parse_value(control_of(effect, name), name, text.strip())
            )
            varied = (f"{effect.id}.{name}", value_of(effects[slot], name))
            yield Subject(subject.preset, subject.name, tuple(effects), varied)
    except PresetError as error:
        raise PresetError(f"{subject.preset}: --vary {vary}: {error}") from None
