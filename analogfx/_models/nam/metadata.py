"""What a model says of itself. No fault here stops it from playing."""

from typing import Any, NamedTuple

from ..._text import printable

MAX_TEXT = 80
MAX_LEVEL_DB = 100
LEVEL_KEYS = ("loudness", "input_level_dbu", "output_level_dbu")
PLACEHOLDERS = ("", "t3k-unset", "tz-make", "tz-model")
"""What trainers write in a field that was left blank."""


class Levels(NamedTuple):
    """Each is None if the file does not give it."""

    loudness_db: float | None = None
    """Of the output, for pink noise at -15 dBFS."""
    input_dbu: float | None = None
    """The analogue level of a full-scale sample."""
    output_dbu: float | None = None

    def within(self, container: "Levels", *, is_largest: bool) -> "Levels":
        """A container's loudness is that of its largest model only."""
        outer = container if is_largest else container._replace(loudness_db=None)
        return Levels(*(b if a is None else a for a, b in zip(self, outer, strict=True)))


class Gear(NamedTuple):
    """Safe to print. Each is empty if the file does not give it."""

    name: str = ""
    make_and_model: str = ""
    kind: str = ""
    """Free text, such as "amp", "pedal" or "amp cab"."""

    @property
    def has_cabinet(self) -> bool:
        return any(word in self.kind for word in ("cab", "full rig"))

    @property
    def needs_cabinet(self) -> bool:
        return "amp" in self.kind and not self.has_cabinet


def levels_of(root: object) -> Levels:
    metadata = _metadata(root)
    return Levels(*(_level(metadata.get(key)) for key in LEVEL_KEYS))


def ignored_levels(root: object) -> list[str]:
    """A sentence for each level that is given, but cannot be one."""
    metadata = _metadata(root)
    return [
        f"metadata.{key} is ignored: it is not a number from -{MAX_LEVEL_DB} to {MAX_LEVEL_DB}."
        for key in LEVEL_KEYS
        if metadata.get(key) is not None and _level(metadata[key]) is None
    ]


def gear_of(root: object) -> Gear:
    metadata = _metadata(root)
    name, make, model, kind = (
        _text(metadata.get(key)) for key in ("name", "gear_make", "gear_model", "gear_type")
    )
    both = model if model.casefold().startswith(make.casefold()) else f"{make} {model}".strip()
    return Gear(name, both, kind.casefold().replace("_", " ").replace("-", " "))


def _metadata(root: object) -> dict[str, Any]:
    metadata = root.get("metadata") if isinstance(root, dict) else None
    return metadata if isinstance(metadata, dict) else {}


def _level(value: Any) -> float | None:
    return float(value) if type(value) in (int, float) and abs(value) <= MAX_LEVEL_DB else None


def _text(value: object) -> str:
    text = " ".join(value[:MAX_TEXT].split()) if isinstance(value, str) else ""
    return "" if text.casefold() in PLACEHOLDERS else printable(text)
