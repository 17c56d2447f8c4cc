"""Many files at once. Threads suffice: the engine and libsndfile both release the GIL."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from queue import Empty, SimpleQueue
from threading import Event
from typing import Self

from .._errors import RunError, UsageError
from .job import Job, Progress, Result, Settings, render_file

_TICK_S = 0.1

Outcome = tuple[Job, Result | Exception]


class Batch:
    """Leaving this context early stops every job, and waits until each has cleared up."""

    def __init__(self, jobs: Sequence[Job], settings: Settings, workers: int | None = None) -> None:
        self.running: dict[Job, Progress] = {}
        self._jobs = jobs
        self._settings = settings
        self._stop = Event()
        self._pool = ThreadPoolExecutor(workers or _cores(), "render")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self._pool.shutdown(cancel_futures=True)

    def outcomes(self) -> Iterator[Outcome | None]:
        """Each job as it ends, and None now and then so that a display can move."""
        finished: SimpleQueue[Future[Outcome]] = SimpleQueue()
        for job in self._jobs:
            self._pool.submit(self._run, job).add_done_callback(finished.put)
        remaining = len(self._jobs)
        while remaining:
            try:
                future = finished.get(timeout=_TICK_S)
            except Empty:
                yield None
            else:
                remaining -= 1
                yield future.result()

    def _run(self, job: Job) -> Outcome:
        progress = self.running[job] = Progress()
        try:
            return job, render_file(job, self._settings, progress, self._stop)
        except BrokenPipeError:  # whatever reads the output has had enough
            raise
        except (UsageError, RunError, OSError) as error:
            return job, error.with_traceback(None)  # its frames would keep the chain alive
        finally:
            del self.running[job]


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
