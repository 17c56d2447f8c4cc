"""A model at one size and rate, as csrc/effects/nam/nam.c reads it."""

import math
import struct

from ..inner_rate import inner_rate_plan
from .contents import Contents
from .loudness import measure_loudness_db

NORMAL_LOUDNESS_DB = -18
"""As in NAM's own plug-in."""
MOST_BOOST_DB = 40

_HEADER = struct.Struct("=3dfI32x")


def engine_data(contents: Contents, size: float, sample_rate_hz: float) -> bytes:
    network = contents.network(size)
    loudness_db, *ends_dbu = contents.levels(size)
    if loudness_db is None:
        loudness_db = measure_loudness_db(network, contents.rate_hz)
    header = _HEADER.pack(
        min(NORMAL_LOUDNESS_DB - loudness_db, MOST_BOOST_DB),
        *(math.nan if dbu is None else dbu for dbu in ends_dbu),
        network.resting_output,
        len(network.packed),
    )
    return header + network.packed.tobytes() + inner_rate_plan(sample_rate_hz, contents.rate_hz)
