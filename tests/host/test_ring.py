import threading
import time

import numpy as np

from analogfx._host.ring import Ring
from tests.support.host import TIMEOUT_S


def frames(count):
    return np.arange(2 * count, dtype=np.float32).reshape(-1, 2)


def test_a_full_ring_takes_no_more_and_overwrites_nothing():
    ring = Ring(channels=2, capacity_frames=5)
    assert ring.write(frames(8)) == 5
    assert ring.write(frames(1)) == 0
    np.testing.assert_array_equal(ring.read(), frames(5))
    assert ring.read().shape == (0, 2)


def test_frames_keep_their_order_across_the_end_of_the_buffer():
    ring = Ring(channels=2, capacity_frames=7)
    for block in np.split(frames(40), 8):
        ring.write(block)
        np.testing.assert_array_equal(ring.read(), block)


def test_every_frame_passes_once_from_one_thread_to_another():
    ring, sent = Ring(channels=2, capacity_frames=997), frames(100_000)
    deadline_s = time.monotonic() + TIMEOUT_S

    def send():
        rest = sent
        while len(rest) and time.monotonic() < deadline_s:
            rest = rest[ring.write(rest[:601]) :]
            time.sleep(0)

    writer = threading.Thread(target=send)
    writer.start()
    received = []
    while writer.is_alive():
        received.append(ring.read())
        time.sleep(0)
    np.testing.assert_array_equal(np.concatenate([*received, ring.read()]), sent)
