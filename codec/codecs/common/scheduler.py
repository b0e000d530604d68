"""Runs picture jobs on threads. They take different pictures where they can, else share rows."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, Generic, Protocol, TypeVar

from viewlab.support.errors import InputError

_PICTURES_PER_THREAD = 4  # how far ahead a thread may look for a picture that is ready


MAX_THREADS = 256


def check_threads(threads: int) -> None:
    if not 1 <= threads <= MAX_THREADS:
        raise InputError(f"the thread count must be from 1 to {MAX_THREADS}, not {threads}")


class RowJob(Protocol):
    """The coding of one picture, whose CTU rows may go to different threads."""

    @property
    def is_ready(self) -> bool:
        """Whether every job that this one's search depends on has finished."""

    @property
    def may_finish(self) -> bool:
        """Whether every job that its `finish` depends on has finished. Those come before it."""

    @property
    def row_count(self) -> int: ...

    def start(self) -> None: ...

    def search_row(self, row: int, workspace: Any) -> None:
        """Searches a row. It may wait for the row above, which is always handed out first."""

    def finish(self) -> None: ...


AnyJob = TypeVar("AnyJob", bound=RowJob)


def run_in_order(
    jobs: Iterable[AnyJob], threads: int, new_workspace: Callable[[], object]
) -> Iterator[AnyJob]:
    """Yields the jobs in their own order, each once it has finished.

    Each thread makes one workspace, and lends it to every row that it searches.
    """
    if threads > 1:
        yield from _Pool[AnyJob](threads, new_workspace).run(iter(jobs))
        return
    workspace = new_workspace()
    for job in jobs:
        job.start()
        for row in range(job.row_count):
            job.search_row(row, workspace)
        job.finish()
        yield job


@dataclass
class _Progress(Generic[AnyJob]):
    job: AnyJob
    is_starting: bool = False
    is_finishing: bool = False
    is_finished: bool = False
    rows_taken: int = 0
    rows_done: int = 0

    @property
    def has_free_row(self) -> bool:
        return not self.is_starting and self.rows_taken < self.job.row_count and self.job.is_ready

    @property
    def awaits_finish(self) -> bool:
        return (
            not self.is_finishing and self.rows_done == self.job.row_count and self.job.may_finish
        )


class _Pool(Generic[AnyJob]):
    def __init__(self, threads: int, new_workspace: Callable[[], object]) -> None:
        self._threads, self._new_workspace = threads, new_workspace
        self._window: deque[_Progress[AnyJob]] = deque()
        self._changed = threading.Condition()
        self._is_closed = False
        self._failure: BaseException | None = None

    def run(self, jobs: Iterator[AnyJob]) -> Iterator[AnyJob]:
        workers: list[threading.Thread] = []
        try:
            while len(workers) < self._threads:
                workers.append(self._started_worker())
            self._add(list(islice(jobs, _PICTURES_PER_THREAD * self._threads)))
            while self._window:
                finished = self._wait_for_first()
                self._add(list(islice(jobs, 1)))
                yield finished
        finally:
            with self._changed:
                self._is_closed = True
                self._changed.notify_all()
            for worker in workers:
                worker.join()

    def _started_worker(self) -> threading.Thread:
        worker = threading.Thread(target=self._work, daemon=True)
        try:
            worker.start()
        except RuntimeError as error:
            raise InputError(f"the system has no room for {self._threads} threads") from error
        return worker

    def _add(self, jobs: Sequence[AnyJob]) -> None:
        with self._changed:
            self._window.extend(map(_Progress, jobs))
            self._changed.notify_all()

    def _wait_for_first(self) -> AnyJob:
        with self._changed:
            self._changed.wait_for(lambda: self._failure or self._window[0].is_finished)
            if self._failure:
                raise self._failure
            return self._window.popleft().job

    def _work(self) -> None:
        try:
            workspace = self._new_workspace()
            while task := self._take_task(workspace):
                task()
        except BaseException as failure:
            with self._changed:
                self._failure = failure
                self._changed.notify_all()

    def _take_task(self, workspace: object) -> Callable[[], None] | None:
        with self._changed:
            while not self._is_closed:
                for progress in self._window:
                    if progress.awaits_finish:
                        progress.is_finishing = True
                        return partial(self._finish, progress)
                if free := [progress for progress in self._window if progress.has_free_row]:
                    # Rows of one picture hold each other up, so prefer the least busy picture.
                    progress = min(free, key=lambda of: of.rows_taken - of.rows_done)
                    progress.is_starting = progress.rows_taken == 0
                    progress.rows_taken += 1
                    return partial(self._run_row, progress, progress.rows_taken - 1, workspace)
                self._changed.wait()
        return None

    def _run_row(self, progress: _Progress[AnyJob], row: int, workspace: Any) -> None:
        if row == 0:
            progress.job.start()
            with self._changed:
                progress.is_starting = False
                self._changed.notify_all()
        progress.job.search_row(row, workspace)
        with self._changed:
            progress.rows_done += 1

    def _finish(self, progress: _Progress[AnyJob]) -> None:
        progress.job.finish()
        with self._changed:
            progress.is_finished = True
            self._changed.notify_all()
