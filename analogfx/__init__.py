"""Studio hardware, simulated from its circuits.

The names in `__all__` are the whole public API. Whatever starts with an underscore is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

__all__ = [
    "Captured",
    "Chain",
    "Effect",
    "Fairchild",
    "Flatline",
    "Gain",
    "Gate",
    "Highpass",
    "PresetError",
    "Pultec",
]

from ._effects import Captured, Effect, Fairchild, Flatline, Gain, Gate, Highpass, Pultec
from ._errors import PresetError

if TYPE_CHECKING:
    from ._chain import Chain
else:

    def __getattr__(name):
        # Chain needs numpy, which would double the start-up time of `--help` and `check`.
        if name == "Chain":
            return import_module("._chain", __name__).Chain
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})
