"""Dropouts that only the clock shows. A made-up card gives the times, and knows what it lost."""

import time

import numpy as np
import pytest
from analogfx._native import ffi, lib

from analogfx._chain import Processor
from analogfx._host.engine import Engine, Wiring

RATE_HZ = 48_000
PERIOD = 480


def watching(buffer_s):
    engine = Engine(Processor([], RATE_HZ, 1), Wiring((0,), 2))
    lib.afx_engine_infer_dropouts(engine.handle, buffer_s)
    return engine


def played(
    stalls_s=(), seconds=20, block=None, periods=3, poll_s=0.005, jitter_s=0.002, drift=0.0,
    start_s=0.0, told_s=None, flagged=False,
):  # fmt: skip
    """The dropouts counted, and those that there were.

    The card takes a period at a time from a buffer, which a thread wakes now and then to fill.
    `stalls_s` maps a time to how long that thread is then held up.
    """
    engine = watching(told_s or (periods * PERIOD + (block or 0)) / RATE_HZ)
    random, stalls_s = np.random.default_rng(0), dict(stalls_s)
    now_s, taken, held, spare, losses = 0.0, 0, 0, 0, 0
    while now_s < seconds:
        due = int(max(now_s - start_s, 0) * (1 + drift) * RATE_HZ / PERIOD)
        held, taken = held - (due - taken) * PERIOD, due
        if held < 0:
            held, losses = 0, losses + 1
            if flagged:
                lib.afx_engine_note_dropout(engine.handle)
        room, held = periods * PERIOD - held, periods * PERIOD
        while spare < room:
            lib.afx_engine_time_block(engine.handle, block or room, 5e5 + now_s)
            spare += block or room
        spare -= room
        now_s += poll_s + random.uniform(0, jitter_s)
        now_s += sum(stalls_s.pop(at_s) for at_s in list(stalls_s) if at_s <= now_s)
    return engine.poll().dropouts, losses


BLOCKS = [None, 64, 479, 512, 4096]
STALLS_S = {2 + 1.013 * n: 0.045 * 1.3**n % 0.3 + 0.045 for n in range(16)}


@pytest.mark.parametrize("block", BLOCKS)
@pytest.mark.parametrize("drift", [-1e-3, 0, 1e-3])
def test_bursts_and_drift_between_the_clocks_are_no_dropouts(block, drift):
    assert played(block=block, drift=drift, jitter_s=0.015, seconds=60) == (0, 0)


def test_a_poll_that_slowly_beats_against_the_cards_period_is_no_dropout():
    assert played(poll_s=0.010001, jitter_s=0, seconds=150) == (0, 0)


@pytest.mark.parametrize("start_s", [0.05, 0.4, 3])
def test_a_card_that_is_slow_to_start_after_its_buffer_is_filled_has_lost_nothing(start_s):
    assert played(start_s=start_s) == (0, 0)


@pytest.mark.parametrize("told_s", [None, 0.01], ids=["known", "understated"])
def test_a_stall_that_the_buffer_covers_is_no_dropout(told_s):
    stalls_s = dict.fromkeys(STALLS_S, 0.06)
    assert played(stalls_s, periods=8, jitter_s=0.001, told_s=told_s) == (0, 0)


@pytest.mark.parametrize("block", BLOCKS[:-1])
@pytest.mark.parametrize("drift", [-1e-3, 1e-3])
@pytest.mark.parametrize("flagged", [False, True])
def test_each_stall_that_empties_the_buffer_counts_once(block, drift, flagged):
    counts = played(STALLS_S, block=block, drift=drift, flagged=flagged)
    assert counts == (len(STALLS_S), len(STALLS_S))


def test_a_loss_counts_once_also_if_the_driver_understates_its_buffer():
    counts = played(STALLS_S, jitter_s=0.001, told_s=0.01)
    assert counts == (len(STALLS_S), len(STALLS_S))


def test_a_stall_of_many_seconds_counts_once():
    assert played({3: 10}) == (1, 1)


def test_losses_that_never_stop_go_on_being_counted():
    counted, lost = played(poll_s=0.05)
    assert 30 < counted <= lost


@pytest.mark.parametrize(("buffer_s", "counts"), [(0.02, True), (0, False)])
def test_the_engine_times_its_own_blocks_only_if_asked(buffer_s, counts):
    engine = watching(buffer_s)
    for _ in range(2):  # each second of audio takes almost no time, so the pause is all lag
        for _ in range(100):
            lib.afx_engine_process(engine.handle, ffi.NULL, ffi.NULL, PERIOD)
        time.sleep(0.7)
    assert bool(engine.poll().dropouts) == counts
