"""A driver's word on its own latency, which cannot always be taken."""

MOST_BELIEVABLE_S = 1.0
MOST_BELIEVABLE_BLOCKS = 8
"""A latency is too long to believe once it is beyond both of these."""


def believable_latency_s(reported_s: float, block_s: float, blocks: int) -> float:
    """What the driver reports or, if that is nonsense, the `blocks` that lie on the sound's way.

    No sound gets through in less than one block.
    """
    most_s = max(MOST_BELIEVABLE_S, MOST_BELIEVABLE_BLOCKS * block_s)
    believable = 0 < reported_s <= most_s and reported_s >= 0.99 * block_s  # drivers round
    return reported_s if believable else blocks * block_s
