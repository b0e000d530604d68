"""CPU time of one stage of a stream of pictures."""

import threading
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")


def cpu_seconds() -> float:
    """The process's CPU time, or the thread's in a cluster worker that runs several jobs."""
    is_main = threading.current_thread() is threading.main_thread()
    return time.process_time() if is_main else time.thread_time()


class Stopwatch:
    """Counts the CPU time of a producer, leaving out that of the loop that consumes it."""

    seconds = 0.0

    def time(self, items: Iterable[Item]) -> Iterator[Item]:
        start = cpu_seconds()
        for item in items:
            self.seconds += cpu_seconds() - start
            yield item
            start = cpu_seconds()
        self.seconds += cpu_seconds() - start
