"""What never changes in an effect, such as a filter's taps. All its running copies share it."""

from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from .._effects.recipe import Recipe

ALIGNMENT_BYTES = 64

_in_use: WeakValueDictionary[Recipe, NDArray[np.uint8]] = WeakValueDictionary()


def shared_data(recipe: Recipe) -> NDArray[np.uint8]:
    """Made only if no chain has it. Hold on to it for as long as the engine may read it."""
    if (data := _in_use.get(recipe)) is None:
        given = recipe.engine_data()
        whole = given if isinstance(given, bytes) else np.asarray(given, np.float64).tobytes()
        room = np.empty(len(whole) + ALIGNMENT_BYTES, np.uint8)
        start = -room.ctypes.data % ALIGNMENT_BYTES
        data = room[start : start + len(whole)]
        data[:] = np.frombuffer(whole, np.uint8)
        _in_use[recipe] = data  # only now, since another thread may take it at once
    return data
