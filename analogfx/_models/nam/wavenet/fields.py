"""Checked access to a model's JSON. A null counts as missing, and each error names its key."""

import reprlib
from collections.abc import Collection
from dataclasses import dataclass
from typing import NoReturn

from analogfx._errors import suggest

MAX_CHANNELS = 512
MAX_ITEMS = 512
MAX_FRAMES = 1 << 20
LARGEST_NUMBER = 1e30


@dataclass(frozen=True)
class Fields:
    """A value of any kind, and the keys that lead to it."""

    value: object
    path: str = ""

    def __getitem__(self, key: str) -> "Fields":
        if not isinstance(self.value, dict):
            self.expected("an object")
        return Fields(self.value.get(key), f"{self.path}.{key}".lstrip("."))

    @property
    def given(self) -> bool:
        return self.value is not None

    def otherwise(self, default: object) -> "Fields":
        return self if self.given else Fields(default, self.path)

    def refuse(self, why: str) -> NoReturn:
        raise ValueError(f"{self.path} {why}")

    def expected(self, what: str) -> NoReturn:
        if not self.given:
            self.refuse(f"is missing. It should be {what}.")
        self.refuse(f"should be {what}, not {reprlib.repr(self.value)}.")

    def count(self, most: int = MAX_CHANNELS) -> int:
        if type(self.value) is not int or not 1 <= self.value <= most:
            self.expected(f"a whole number from 1 to {most}")
        return self.value

    def must_be(self, count: int, why: str) -> None:
        if self.given and self.value != count:
            self.expected(f"{count}, {why}")

    def number(self) -> float:
        if not isinstance(self.value, int | float) or not abs(self.value) <= LARGEST_NUMBER:
            self.expected("a number")
        return float(self.value)

    def flag(self) -> bool:
        if self.value not in (True, False):
            self.expected("true or false")
        return bool(self.value)

    def choice(self, names: Collection[str]) -> str:
        if not isinstance(self.value, str):
            self.expected(f"one of {', '.join(names)}")
        if self.value not in names:
            self.refuse(f"cannot be {reprlib.repr(self.value)}. {suggest(self.value[:40], names)}")
        return self.value

    def items(self) -> list["Fields"]:
        if not isinstance(self.value, list) or not 1 <= len(self.value) <= MAX_ITEMS:
            self.expected(f"a list of 1 to {MAX_ITEMS} items")
        return [Fields(item, f"{self.path}[{n}]") for n, item in enumerate(self.value)]

    def each(self, count: int, of: str) -> list["Fields"]:
        """Either one value for all, or a list with one for each."""
        if not isinstance(self.value, list):
            return [self] * count
        if len(self.value) != count:
            self.refuse(f"has {len(self.value)} items for {count} {of}.")
        return self.items()
