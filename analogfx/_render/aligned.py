"""A chain's output, lined up with its input."""

from collections.abc import Iterable, Iterator

import numpy as np

from .._chain import Processor
from .._files.source import Block

SILENT_BLOCK_FRAMES = 65_536


def aligned(chain: Processor, dry: Iterable[Block], tail_frames: int = 0) -> Iterator[Block]:
    """The output without its latency: drop that many frames first, and push them out last."""

    def padded() -> Iterator[Block]:
        yield from dry
        for left in range(chain.latency_frames + tail_frames, 0, -SILENT_BLOCK_FRAMES):
            yield np.zeros((min(left, SILENT_BLOCK_FRAMES), chain.channels), np.float32)

    early = chain.latency_frames
    for block in padded():
        yield chain.process(block)[early:]
        early = max(early - len(block), 0)
