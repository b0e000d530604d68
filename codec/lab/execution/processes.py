"""Worker processes that each take one task at a time, so that a crash costs that task alone."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from pathlib import Path

from viewlab.lab.execution.tasks import Attempt, Output, Task, attempt_in_worker
from viewlab.support.errors import CheckError
from viewlab.support.signals import ENDING_SIGNALS, blocked, leave_signals_to_parent, uninterrupted

_SECONDS_TO_UNWIND = 5


class _Worker:
    def __init__(self, folder: Path) -> None:
        self.pipe, far_end = multiprocessing.Pipe()
        self._process = multiprocessing.Process(target=_serve, args=(far_end, folder), daemon=True)
        with blocked(ENDING_SIGNALS):  # until the worker has its own handlers
            self._process.start()
        far_end.close()

    def ask_to_stop(self) -> None:
        self._process.terminate()

    def stop(self) -> None:
        self.ask_to_stop()
        self._process.join(_SECONDS_TO_UNWIND)
        self._process.kill()
        self._process.join()
        self.pipe.close()


def attempt_in_processes(
    tasks: Iterable[tuple[int, Task[Output]]], folder: Path, count: int
) -> Iterator[tuple[int, Attempt[Output]]]:
    pending = deque(tasks)
    idle: list[_Worker] = []
    busy: dict[_Worker, int] = {}
    try:
        while pending or busy:
            while pending and len(busy) < count:
                worker = idle.pop() if idle else _Worker(folder)
                busy[worker], task = pending.popleft()
                with suppress(BrokenPipeError):
                    worker.pipe.send(task)
            ready = wait([worker.pipe for worker in busy])
            worker = next(worker for worker in busy if worker.pipe in ready)
            try:
                finished: Attempt[Output] = worker.pipe.recv()
                idle.append(worker)
            except (EOFError, ConnectionError):
                worker.stop()
                finished = Attempt(CheckError("its worker died, from a crash or a lack of memory"))
            yield busy.pop(worker), finished
    finally:
        with uninterrupted():
            for worker in {*idle, *busy}:
                worker.ask_to_stop()
            for worker in {*idle, *busy}:
                worker.stop()


def _serve(pipe: Connection, folder: Path) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(KeyboardInterrupt, EOFError, ConnectionError):
        leave_signals_to_parent()
        while True:
            task = pipe.recv()
            finished = attempt_in_worker(task, folder)
            pipe.send(finished)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)
