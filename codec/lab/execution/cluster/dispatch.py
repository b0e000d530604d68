"""Hands each Dask worker one task at a time, the longest first.

Dask's own queue is not used: it could pass a task to a refused worker, and it blames a worker's
death on every task that was waiting there.
"""

import asyncio
import logging
import time
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from concurrent import futures
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic

from distributed import Future, KilledWorker

from viewlab.lab.execution.cluster.parcels import guarded_runner, pack_parcel, unpack_parcel
from viewlab.lab.execution.tasks import Attempt, FileTask, Output, longest_first
from viewlab.support.errors import CheckError, InputError

MAX_DEATHS = 3
SECONDS_BEFORE_NOTICE = 3.0
SECONDS_WITH_ONLY_REFUSED = 30.0
_POLL_SECONDS = 0.25

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Running:
    """A task on a worker. `reply` is fetched at once, since the worker may die with it."""

    number: int
    remote: "Future[Any]"
    reply: futures.Future[Any]


class Workers:
    """What is known of a scheduler's workers, for the length of a run."""

    def __init__(self, client: Any) -> None:
        self.client, self._address = client, client.scheduler.address
        self._refused: set[str] = set()
        self._has_told, self._last_usable = False, time.monotonic()
        self._last_hopeful, self.are_all_refused = self._last_usable, False

    def usable(self) -> list[str]:
        present, now = self._present(), time.monotonic()
        usable = [worker for worker in present if worker not in self._refused]
        if usable or not present:
            self._last_hopeful = now
        self.are_all_refused = now - self._last_hopeful > SECONDS_WITH_ONLY_REFUSED
        if usable:
            self._last_usable = now
        elif not self._has_told and now - self._last_usable >= SECONDS_BEFORE_NOTICE:
            self._has_told = True
            _log.warning("waiting for a worker to join %s", self._address)
        return usable

    def refuse(self, worker: str, reason: str) -> None:
        self._refused.add(worker)
        _log.warning("%s", reason)

    def _present(self) -> list[str]:
        lost = CheckError(f"{self._address}: lost the connection to the scheduler")
        if self.client.status != "running":
            raise lost
        try:
            return list(self.client.nthreads())
        except OSError as error:
            raise lost from error


class Dispatch(Generic[Output]):
    def __init__(
        self, workers: Workers, build: str, tasks: Sequence[FileTask[Output]], folder: Path
    ) -> None:
        self._workers, self._tasks, self._folder = workers, tasks, folder
        self._runner = guarded_runner(build)
        self._pending = deque(number for number, _ in longest_first(tasks))
        self._running: dict[str, _Running] = {}
        self._deaths: Counter[int] = Counter()

    def attempts(self) -> Iterator[tuple[int, Attempt[Output]]]:
        while self._pending or self._running:
            usable = self._workers.usable()
            ended = {
                worker: running.number
                for worker, running in self._running.items()
                if running.reply.done() or worker not in usable
            }
            for worker, number in ended.items():
                if finished := self._collect(worker):
                    yield number, finished
            if not ended:  # otherwise `usable` may be out of date
                yield from self._hand_out(usable)
                self._wait()

    def _hand_out(self, usable: list[str]) -> Iterator[tuple[int, Attempt[Output]]]:
        idle = [worker for worker in usable if worker not in self._running]
        while self._pending and idle:
            number = self._pending.popleft()
            try:
                parcel = pack_parcel(self._tasks[number], self._folder)
            except InputError as error:
                yield number, Attempt(error)
            else:
                self._submit(number, parcel, idle.pop())
        while self._pending and self._workers.are_all_refused:
            yield self._pending.popleft(), Attempt(CheckError("every worker was refused"))

    def _submit(self, number: int, parcel: bytes, worker: str) -> None:
        client = self._workers.client
        remote = client.submit(self._runner, parcel, workers=[worker], pure=False)

        async def fetch() -> Any:
            return await client.gather(remote, asynchronous=True)

        reply = asyncio.run_coroutine_threadsafe(fetch(), client.loop.asyncio_loop)
        self._running[worker] = _Running(number, remote, reply)

    def _wait(self) -> None:
        if replies := [running.reply for running in self._running.values()]:
            futures.wait(replies, _POLL_SECONDS, futures.FIRST_COMPLETED)
        elif self._pending:
            time.sleep(_POLL_SECONDS)

    def _collect(self, worker: str) -> Attempt[Output] | None:
        """The outcome of a worker's task, or None if the task has gone back into the queue."""
        running = self._running.pop(worker)
        running.reply.cancel()  # takes effect only if the worker has left without a reply
        try:
            reply = running.reply.result()
        except (futures.CancelledError, KilledWorker):
            return self._after_death(running.number)
        except Exception as error:
            return Attempt(CheckError(f"worker {worker} could not run it: {error!r}"))
        finally:
            running.remote.release()
        if isinstance(reply, str):
            self._workers.refuse(worker, reply)
            self._pending.appendleft(running.number)
            return None
        return unpack_parcel(reply, self._folder)

    def _after_death(self, number: int) -> Attempt[Output] | None:
        self._deaths[number] += 1
        if self._deaths[number] < MAX_DEATHS:
            self._pending.appendleft(number)
            return None
        return Attempt(
            CheckError(f"its worker died {MAX_DEATHS} times, from a crash or a lack of memory")
        )
