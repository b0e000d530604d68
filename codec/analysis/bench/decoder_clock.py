"""Times a decoder, and checks that it gives every picture."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from viewlab.codecs.streams import decode
from viewlab.support.errors import CheckError


class Seconds(NamedTuple):
    cpu: float
    wall: float


def count_pictures(stream: Path | bytes, *, check_hashes: bool = False, threads: int = 1) -> int:
    return sum(1 for _ in decode(stream, check_hashes=check_hashes, threads=threads))


def best_times(
    decoders: Sequence[Callable[[], int]], name: str, expected: int, rounds: int
) -> list[Seconds]:
    """Each decoder returns the number of its pictures.

    Taking turns, all meet the same load. The best round leaves out imports and cold caches.
    """
    turns = [[_timed(each, name, expected) for each in decoders] for _ in range(rounds)]
    return [
        Seconds(min(each.cpu for each in own), min(each.wall for each in own))
        for own in zip(*turns, strict=True)
    ]


def _timed(decoder: Callable[[], int], name: str, expected: int) -> Seconds:
    cpu, wall = time.process_time(), time.perf_counter()
    if (count := decoder()) != expected:
        raise CheckError(f"{name}: a decoder gave {count} of its {expected} pictures")
    return Seconds(time.process_time() - cpu, time.perf_counter() - wall)
