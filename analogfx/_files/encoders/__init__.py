"""Each encoder is a context that gives a function to take quantised blocks."""

from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

Write = Callable[[NDArray[Any]], None]


class Unencodable(Exception):
    """The encoder refuses. The text says why, and what to do."""
