"""Progress bars on standard error, where that is a terminal."""

from typing import Self

from rich import progress
from rich.console import Console
from rich.table import Column
from rich.text import Text

from .._text import printable
from .job import Job, Progress


class Bars:
    """One bar for each running job, under one for the whole batch."""

    def __init__(self, files: int) -> None:
        self._console = Console(stderr=True)
        name = Column(no_wrap=True, overflow="ellipsis", max_width=32)
        self._bars = progress.Progress(
            progress.TextColumn("{task.description}", markup=False, table_column=name),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeRemainingColumn(),
            console=self._console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._all = self._bars.add_task(f"{files} files", total=files, visible=files > 1)
        self._tasks: dict[Job, progress.TaskID] = {}

    def __enter__(self) -> Self:
        if self._console.is_interactive:
            self._bars.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._console.is_interactive:
            self._bars.stop()

    def show(self, running: dict[Job, Progress], files_done: int) -> None:
        for job in self._tasks.keys() - running.keys():
            self._bars.remove_task(self._tasks.pop(job))
        for job, state in running.items():
            if job not in self._tasks:
                self._tasks[job] = self._bars.add_task(printable(job.source.name), total=None)
            self._bars.update(self._tasks[job], completed=state.frames, total=state.total_frames)
        self._bars.update(self._all, completed=files_done)
        self._bars.refresh()

    def say(self, line: str, style: str = "") -> None:
        """Print above the bars."""
        self._console.print(Text(printable(line), style), soft_wrap=True)
