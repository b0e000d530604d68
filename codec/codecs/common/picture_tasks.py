"""Decodes pictures on threads, with the same pictures, notes and error as on one.

A decoder supplies a planner: a generator that reads the headers on the calling thread, starts a
task for each picture in decoding order, and yields the tasks in output order. The planner runs
ahead of the tasks, so what it does is recorded as steps. A step takes effect only once every task
that was started before it has succeeded.
"""

import threading
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from functools import partial
from operator import attrgetter

from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.pictures import DecodedPicture
from viewlab.codecs.common.workers import WorkerThreads

# Tasks beyond one for each thread, which keep them busy while the caller uses a picture.
_SPARE_TASKS = 4


class PictureTask:
    """The decoding of one picture. To a planner it is only a handle."""

    def __init__(self, decode: Callable[[], DecodedPicture], poc: int) -> None:
        self.poc = poc
        self._decode = decode
        self._outcome: DecodedPicture | BaseException
        self._unfinished = threading.Lock()  # an Event would slow down small pictures
        self._unfinished.acquire()

    def run(self) -> None:
        try:
            self._outcome = self._decode()
        except BaseException as failure:
            self._outcome = failure
        del self._decode  # which holds the picture's references
        self._unfinished.release()

    @property
    def is_finished(self) -> bool:
        return not self._unfinished.locked()

    def result(self) -> DecodedPicture:
        with self._unfinished:
            if isinstance(self._outcome, BaseException):
                raise self._outcome
            return self._outcome


Planner = Callable[["PictureTasks"], Iterable[PictureTask]]


def decode_planned(
    planner: Planner, notes: StreamNotes, threads: int
) -> Generator[DecodedPicture, None, None]:
    """Yields the planner's pictures, and sets the `index` of each.

    If a task or the planner fails, this yields every picture before the first bad one in decoding
    order, also those that still wait for output, and then raises that picture's error.
    """
    workers = WorkerThreads(threads)
    tasks = PictureTasks(workers, notes, 0 if threads == 1 else threads + _SPARE_TASKS)
    try:
        yield from tasks.pictures(planner)
    finally:
        workers.stop()


class _TaskFailedError(Exception):
    """Unwinds the planner, whose handlers would take a task's error for one of their own."""


class PictureTasks:
    """What a planner works with. It must yield or `discard` each task, and use these `notes`."""

    def __init__(self, workers: WorkerThreads, notes: StreamNotes, most_ahead: int) -> None:
        self.notes: StreamNotes = _HeldNotes(notes, self._hold_remarks)
        self._workers, self._told_notes, self._most_ahead = workers, notes, most_ahead
        # The tasks that are not yet known to have succeeded, each with the steps that follow it.
        self._ahead: deque[tuple[PictureTask, list[Callable[[], None]]]] = deque()
        self._waiting: list[PictureTask] = []  # decoded, and neither released nor discarded
        self._released: deque[DecodedPicture | list[str]] = deque()  # pictures and remarks
        self._counts: Counter[str] = Counter()  # of the pictures given out, by layer
        self._failure: Exception | None = None

    def start(self, decode: Callable[[], DecodedPicture], poc: int) -> PictureTask:
        """Has a picture decoded, and waits if too many are ahead.

        `decode` may wait for tasks that were started earlier, and must release those that wait
        for it even if it fails. Its errors have to name the picture. After damage, `poc` orders
        the pictures that were still waiting for output.
        """
        task = PictureTask(decode, poc)
        self._workers.run(task.run)
        self._ahead.append((task, []))
        self._settle(self._most_ahead)
        return task

    def discard(self, task: PictureTask) -> None:
        """Says that a picture is not for output, or no longer."""
        self._in_turn(partial(self._waiting.remove, task))

    def pictures(self, planner: Planner) -> Iterator[DecodedPicture]:
        """Runs the planner, for `decode_planned`."""
        try:
            for task in planner(self):
                self._in_turn(partial(self._release, task))
                yield from self._take_released()
        except _TaskFailedError:
            self._ahead.clear()
        except Exception as failure:
            self._failure = failure  # unless a task fails, since those come earlier
        with suppress(_TaskFailedError):
            while self._ahead:
                self._settle(len(self._ahead) - 1)
                yield from self._take_released()
        yield from self._take_released()
        if self._failure:
            yield from self._take_waiting()
            raise self._failure

    def _settle(self, most_ahead: int) -> None:
        """Lets the steps behind finished tasks take effect, and waits until few are ahead."""
        while self._ahead and (len(self._ahead) > most_ahead or self._ahead[0][0].is_finished):
            task, steps = self._ahead.popleft()
            try:
                task.result()
            except Exception as failure:
                self._failure = failure
                raise _TaskFailedError from None
            self._waiting.append(task)
            for step in steps:
                step()

    def _in_turn(self, step: Callable[[], None]) -> None:
        if self._ahead:
            self._ahead[-1][1].append(step)
        else:
            step()

    def _release(self, task: PictureTask) -> None:
        self._waiting.remove(task)
        self._released.append(task.result())

    def _hold_remarks(self, remarks: list[str]) -> None:
        self._in_turn(partial(self._released.append, remarks))

    def _take_released(self) -> Iterator[DecodedPicture]:
        while self._released:
            output = self._released.popleft()
            if isinstance(output, list):
                self._told_notes.remark(output)
                continue
            # No one else has seen it yet, and a copy would slow down streams of small pictures.
            object.__setattr__(output, "index", self._counts[output.layer])
            self._counts[output.layer] += 1
            yield output

    def _take_waiting(self) -> Iterator[DecodedPicture]:
        """The pictures that the damage kept from output. Others may be missing between them."""
        for task in sorted(self._waiting, key=attrgetter("poc")):
            self._release(task)
        try:
            yield from self._take_released()
        except GeneratorExit:
            # A caller that stops here never gets the error, yet `index` may have misled it.
            self._told_notes.remark([f"{self._failure}; so pictures may be missing"])
            raise


class _HeldNotes(StreamNotes):
    """Holds remarks back, since the planner may have read beyond a picture that will fail."""

    def __init__(self, notes: StreamNotes, hold: Callable[[list[str]], None]) -> None:
        super().__init__(notes.origin)
        self._notes, self._hold = notes, hold

    def remark(self, remarks: Iterable[str]) -> None:
        self._hold(list(remarks))

    def fault(self, text: str) -> None:
        self._notes.fault(text)  # told only if the whole stream decodes
