"""Runs tasks on the local cores. A task that fails, or kills its worker, spares the others."""

import logging
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from viewlab.lab.execution.processes import attempt_in_processes
from viewlab.lab.execution.tasks import Attempt, FileTask, Output, Task, attempt, longest_first
from viewlab.support.errors import InputError, ViewlabError

Progress = Callable[[int, int], None]
"""Is told how many tasks are finished and how many there are, first with none finished."""

_log = logging.getLogger(__name__)


class Executor(Protocol):
    def attempts(
        self, tasks: Sequence[FileTask[Output]], folder: Path
    ) -> Iterator[tuple[int, Attempt[Output]]]:
        """Each task's position and outcome as it finishes. Its files are then in `folder`."""


@dataclass(frozen=True)
class LocalExecutor:
    """Runs tasks on `workers` processes, or one for each core. One worker is this process."""

    workers: int | None = None
    progress: Progress | None = None

    def __post_init__(self) -> None:
        if self.workers is not None and self.workers < 1:
            raise InputError(f"jobs: {self.workers} is out of range; it must be at least 1")

    def attempts(
        self, tasks: Sequence[Task[Output]], folder: Path
    ) -> Iterator[tuple[int, Attempt[Output]]]:
        workers = min(self.workers or available_cores(), len(tasks))
        if workers > 1:
            return attempt_in_processes(longest_first(tasks), folder, workers)
        return ((number, attempt(task, folder)) for number, task in longest_first(tasks))

    def run(self, tasks: Sequence[Task[Output]], folder: Path) -> list[Output | ViewlabError]:
        """Each task's output or error, in the order of `tasks`. Their warnings come at the end."""
        attempts: dict[int, Attempt[Output]] = {}
        self._report(0, len(tasks))
        for number, finished in self.attempts(tasks, folder):
            attempts[number] = finished
            self._report(len(attempts), len(tasks))
        in_order = [attempts[number] for number in range(len(tasks))]
        for warning in dict.fromkeys(text for each in in_order for text in each.warnings):
            _log.warning("%s", warning)
        return [each.outcome for each in in_order]

    def _report(self, finished: int, total: int) -> None:
        if self.progress:
            self.progress(finished, total)


def available_cores() -> int:
    # A batch scheduler or a container may grant fewer cores than the machine has.
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
