"""Threads that take up calls strictly in the order in which they were given."""

import atexit
import threading
from collections.abc import Callable
from queue import SimpleQueue

from viewlab.support.errors import InputError
from viewlab.support.signals import uninterrupted


class WorkerThreads:
    """Up to `count` threads. With a count of 1 there is none, and each call is made at once.

    No call runs unless all earlier ones have been taken up, so a call may wait for those.
    """

    def __init__(self, count: int) -> None:
        self._count = count
        self._threads: list[threading.Thread] = []
        self._calls: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._is_stopping = False

    def run(self, call: Callable[[], None]) -> None:
        """Has the call made, which must not raise."""
        if self._count == 1:
            call()
            return
        if len(self._threads) < self._count:
            self._add_thread()
        self._calls.put(call)

    def stop(self) -> None:
        """Drops the calls that have not begun, and waits for the others."""
        if not self._threads:
            return
        self._is_stopping = True
        for _ in self._threads:
            self._calls.put(None)
        atexit.unregister(self.stop)
        # The garbage collector may close a generator on a worker, for which others are waiting.
        if threading.current_thread() not in self._threads:
            for thread in self._threads:
                thread.join()

    def _add_thread(self) -> None:
        thread = threading.Thread(target=self._work, name="viewlab-decoder", daemon=True)
        with uninterrupted():
            try:
                thread.start()
            except RuntimeError as error:
                raise InputError(f"the system has no room for {self._count} threads") from error
            if not self._threads:
                atexit.register(self.stop)  # no kernel may run while Python shuts down
            self._threads.append(thread)

    def _work(self) -> None:
        # A call that has been taken is always made, since a later one may be waiting for it.
        while not self._is_stopping and (call := self._calls.get()):
            call()
            del call  # which would keep its picture alive while this thread is idle
