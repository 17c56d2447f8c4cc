"""A .nam file, read and checked. Until one is, this module imports no numpy."""

from pathlib import Path
from typing import Any, Self

from ..._errors import PresetError
from ..._text import printable
from ..._yaml.fault import Fault
from .metadata import gear_of, ignored_levels


class Model:
    """It goes by the file's bytes. A pickle holds those, so that any later build can read it."""

    def __init__(self, source: bytes, path: str = "") -> None:
        from .contents import Contents
        from .text import parse_json

        self._source, self._path = source, path
        self.place = printable(path or "model")
        self.file_name = printable(Path(path).stem)
        try:
            root = parse_json(source)
            self.contents = Contents(root)
        except Fault as fault:
            raise PresetError(printable(fault.in_file(Path(self.place)))) from None
        except ValueError as error:
            raise PresetError(f"{self.place}: {printable(error)}") from None
        self.gear = gear_of(root)
        self.warnings = tuple(f"{self.place}: {text}" for text in ignored_levels(root))

    @classmethod
    def read(cls, path: Path) -> Self:
        from .text import read_source

        try:
            return cls(read_source(path), str(path))
        except Fault as fault:
            raise PresetError(printable(fault.in_file(path))) from None

    def to_bytes(self) -> bytes:
        return self._source

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._source == other._source

    def __hash__(self) -> int:
        return hash(self._source)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._source, self._path)

    def __repr__(self) -> str:
        return f"<NAM model {self.place}>"
