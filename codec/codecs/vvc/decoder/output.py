"""The queue that brings pictures into output order (C.5.2)."""

from collections.abc import Iterator, Set
from typing import Generic, TypeVar

from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.vvc.syntax.buffering import DpbLimits

P = TypeVar("P")


class OutputQueue(Generic[P]):
    def __init__(self, notes: StreamNotes) -> None:
        self._notes = notes
        self._waiting: dict[int, P] = {}  # by POC
        self._last_poc: int | None = None  # of those released in this sequence

    def holds(self, poc: int) -> bool:
        return poc in self._waiting

    def add(self, picture: P, poc: int) -> None:
        if self._last_poc is not None and poc < self._last_poc:
            self._notes.remark(["it states too small a buffer, so pictures come out of order"])
        self._waiting[poc] = picture

    def bump(self, limits: DpbLimits, references: Set[int]) -> Iterator[P]:
        """Releases pictures until the limits hold, with references of these POCs in the buffer.

        The latency limit is not applied: it would change when pictures come out, not their order.
        """
        waiting, size = self._waiting, limits.dpb_max_dec_pic_buffering_minus1 + 1
        while len(waiting) > limits.dpb_max_num_reorder_pics or (
            waiting and len(waiting.keys() | references) > size
        ):
            self._last_poc = min(waiting)
            yield waiting.pop(self._last_poc)

    def take_all(self) -> list[P]:
        """Ends a sequence, and returns what is left of it in output order."""
        waiting, self._waiting, self._last_poc = self._waiting, {}, None
        return [waiting[poc] for poc in sorted(waiting)]
