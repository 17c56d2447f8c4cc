"""The fields of an effect that are not controls: files and words, which cannot move in play."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from .._errors import PresetError
from .._text import name_key

if TYPE_CHECKING:
    from .._yaml.tree import Mapping


@dataclass(frozen=True, kw_only=True)
class Word:
    """A name that the user chooses, such as that of a node in a netlist."""

    help: str

    def check(self, effect_name: str, name: str, given: object) -> object:
        if not isinstance(given, str):
            raise PresetError(f"{name} must be text, not {given!r:.40}.")
        return given


@dataclass(frozen=True, kw_only=True)
class Table:
    """Some text for each of several names. It is kept as sorted pairs, which can be hashed."""

    help: str
    example: str

    def check(self, effect_name: str, name: str, given: object) -> object:
        try:
            rows = dict(cast(Any, given))
        except (TypeError, ValueError):
            raise PresetError(f"{name} must be a mapping, such as {{{self.example}}}.") from None
        return tuple(sorted((name_key(str(key)), _text(value)) for key, value in rows.items()))


def _text(value: object) -> str:
    return f"[{', '.join(map(str, value))}]" if isinstance(value, list | tuple) else str(value)


class Inline(NamedTuple):
    """For a model that can also be written out in the preset."""

    read: Callable[["Mapping"], object]
    """Raises Fault."""
    schema: Callable[[], dict[str, Any]]


@dataclass(frozen=True, kw_only=True)
class File:
    """A model from a user's file. A preset must give it, and `run` follows edits of the file."""

    noun: str
    """With its article, as in "a capture"."""
    holds: type
    """Equal only if it sounds the same: that is how an edit is noticed. The display hashes and
    compares it in every frame, so a large one should go by a digest."""
    read: Callable[[Path], object]
    """Raises a PresetError that names the file."""
    to_bytes: Callable[[Any], bytes]
    """A file, of the kind of the first suffix, that reads as an equal model."""
    help: str
    manual: str
    """Where its format is described, from docs/."""
    advice: str = ""
    """Where to get one."""
    inline: Inline | None = None
    includes: Callable[[Any], Iterable[Path]] = lambda model: ()
    """The further files that a model was read from."""
    suffixes: tuple[str, ...] = ()
    """How such files' names end, in lower case, for listing those in a folder."""
    is_slow: bool = False
    """Whether reading it can take long enough to hold up a player."""

    def check(self, effect_name: str, name: str, given: object) -> object:
        """The model. A path is read at once."""
        model = self.read(Path(given)) if isinstance(given, str | os.PathLike) else given
        if not isinstance(model, self.holds):
            raise PresetError(f"{effect_name} needs {self.noun}, not {model!r:.40}.")
        return model


Fixture = Word | Table | File


def word(default: str, *, help: str) -> Any:
    return field(default=default, metadata={"fixture": Word(help=help)})


def table(*, help: str, example: str) -> Any:
    return field(default=(), metadata={"fixture": Table(help=help, example=example)})


def from_file(file: File, blank: Callable[[], object] | None = None) -> Any:
    """`blank` makes the model that Python gets by default, if it may leave the file out."""
    if blank is None:
        return field(repr=False, metadata={"fixture": file})
    return field(default_factory=blank, repr=False, metadata={"fixture": file})
