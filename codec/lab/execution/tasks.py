"""A unit of work that can be sent to another process, and one attempt at it."""

import logging
import threading
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Generic, Protocol, TypeVar

from viewlab.support.errors import CheckError, ViewlabError, memory_errors

Output = TypeVar("Output", covariant=True)


class Task(Protocol[Output]):
    @property
    def expected_cost(self) -> float:
        """A rough figure that only orders tasks."""

    def run(self, folder: Path) -> Output: ...


class FileTask(Task[Output], Protocol[Output]):
    """A task that says which files it touches, so that it can run on another machine."""

    @property
    def files(self) -> Sequence[str]:
        """The files that the task writes."""

    @property
    def needed_files(self) -> Sequence[str]: ...


AnyTask = TypeVar("AnyTask", bound=Task[object])


@dataclass(frozen=True)
class Attempt(Generic[Output]):
    """A task's outcome. Its warnings were held back, so the parent can say each once."""

    outcome: Output | ViewlabError
    warnings: list[str] = field(default_factory=list)


def longest_first(tasks: Sequence[AnyTask]) -> list[tuple[int, AnyTask]]:
    """The tasks with their positions, in an order that leaves no core working alone last."""
    return sorted(enumerate(tasks), key=lambda item: -item[1].expected_cost)


def attempt(task: Task[Output], folder: Path) -> Attempt[Output]:
    with _HELD.warnings() as warnings:
        try:
            with memory_errors():
                return Attempt(task.run(folder), warnings)
        except ViewlabError as error:
            return Attempt(error, warnings)
        except (MemoryError, OSError) as error:
            return Attempt(CheckError(str(error) or "out of memory"), warnings)


def attempt_in_worker(task: Task[Output], folder: Path) -> Attempt[Output]:
    """Runs a task in a worker, where even a fault in viewlab itself costs only this task."""
    try:
        return attempt(task, folder)
    except Exception as error:
        traceback.print_exc()
        return Attempt(CheckError(f"a fault in viewlab: {error!r}"))


class _HeldWarnings(logging.Handler):
    """Stands in for viewlab's handlers while any thread runs a task."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self._logger, self._mutex = logging.getLogger("viewlab"), threading.Lock()
        self._by_thread: dict[int, list[str]] = {}
        self._usual: tuple[list[logging.Handler], bool] = [], True

    def emit(self, record: logging.LogRecord) -> None:
        self._by_thread.get(threading.get_ident(), []).append(record.getMessage())

    @contextmanager
    def warnings(self) -> Iterator[list[str]]:
        logger, thread = self._logger, threading.get_ident()
        with self._mutex:
            if not self._by_thread:
                self._usual = logger.handlers, logger.propagate
                logger.handlers, logger.propagate = [self], False
            self._by_thread[thread] = []
        try:
            yield self._by_thread[thread]
        finally:
            with self._mutex:
                del self._by_thread[thread]
                if not self._by_thread:
                    logger.handlers, logger.propagate = self._usual


_HELD = _HeldWarnings()
