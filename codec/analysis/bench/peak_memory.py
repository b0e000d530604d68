"""Measures the memory of a piece of work, in a process of its own."""

import multiprocessing
import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import TypeVar

from viewlab.support.errors import CheckError

T = TypeVar("T")


def peak_and_result(work: Callable[[], T], name: str) -> tuple[int, T]:
    """The peak of the resident memory in bytes, and what `work` returns."""
    # A forked child would start with all of this process's memory.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        try:
            return pool.submit(_in_child, work).result()
        except BrokenProcessPool as error:
            raise CheckError(f"{name} died, from a crash or a lack of memory") from error


def _in_child(work: Callable[[], T]) -> tuple[int, T]:
    result = work()
    return _peak_bytes(), result


def _peak_bytes() -> int:
    if sys.platform == "linux":
        # Linux's ru_maxrss starts from the parent's peak, even after an exec.
        status = Path("/proc/self/status").read_bytes()
        return 1024 * int(status.partition(b"VmHWM:")[2].split()[0])
    else:
        unit = 1 if sys.platform == "darwin" else 1024
        return unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
