"""Timing jobs against each other, and showing a figure beside its limit."""

import math
import time
from typing import NamedTuple


class Figure(NamedTuple):
    name: str
    value: float
    limit: float | None = None
    aim: float | None = None
    note: str = ""

    @property
    def missed(self):
        return self.limit is not None and self.value > self.limit

    def __str__(self):
        limit, aim = ("" if bound is None else f"{bound:.3g}" for bound in (self.limit, self.aim))
        verdict = "MISSED" if self.missed else ""
        line = f"  {self.name:24}{self.value:7.2f}{limit:>7}{aim:>5}  {verdict:8}{self.note}"
        return line.rstrip()


def best_seconds(jobs, rounds, clock=time.thread_time):
    """Each job's least time. They take turns, so a slow spell falls on all alike."""
    best = dict.fromkeys(jobs, math.inf)
    for _ in range(rounds):
        for name, job in jobs.items():
            start = clock()
            job()
            best[name] = min(best[name], clock() - start)
    return best
