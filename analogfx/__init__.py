"""Studio hardware, simulated from its circuits.

The names in `__all__` are the whole public API. Whatever starts with an underscore is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

from . import _effects
from ._effects import Effect as Effect
from ._effects.registry import *  # noqa: F403
from ._errors import PresetError as PresetError

if TYPE_CHECKING:
    from ._chain import Chain as Chain
    from ._chain.arrays import apply as apply
    from ._render.call import render as render
else:
    # These need numpy, which would double the start-up time of `--help` and `check`.
    _LATE = {"Chain": "._chain", "apply": "._chain.arrays", "render": "._render.call"}

    # Type checkers cannot read a computed list, so they go by the imports above.
    __all__ = ["Effect", "PresetError", *_LATE]
    __all__ += [kind.__name__ for kind in _effects.EFFECTS.values()]
    __all__.sort()

    def __getattr__(name):
        if name in _LATE:
            return getattr(import_module(_LATE[name], __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})
