"""The queue that brings decoded pictures into output order (C.5.2, F.13.5.2)."""

from bisect import insort
from collections.abc import Iterator, Set
from operator import attrgetter
from typing import NamedTuple

from viewlab.codecs.common.picture_tasks import PictureTask, PictureTasks
from viewlab.codecs.hevc.syntax.buffering import SubLayerOrdering


class _Waiting(NamedTuple):
    poc: int
    layer: str
    task: PictureTask


class OutputQueue:
    """The pictures that wait for output. Those of one instant leave together, in layer order."""

    def __init__(self, tasks: PictureTasks) -> None:
        self._tasks = tasks
        self._last_poc: int | None = None  # of those released in this sequence
        self._waiting: list[_Waiting] = []
        self._buffers: dict[str, tuple[SubLayerOrdering, frozenset[int]]] = {}

    def add(self, layer: str, task: PictureTask) -> None:
        if self._last_poc is not None and task.poc < self._last_poc:
            remark = "it states too small a buffer, so pictures come out of order"
            self._tasks.notes.remark([remark])
        insort(self._waiting, _Waiting(task.poc, layer, task), key=attrgetter("poc"))

    def holds(self, layer: str, poc: int) -> bool:
        return poc in self._pocs(layer)

    def set_buffer(self, layer: str, limits: SubLayerOrdering, references: Set[int]) -> None:
        """Sets a layer's limits, and the POCs of the references that take room in its buffer."""
        self._buffers[layer] = limits, frozenset(references)

    def bump(self) -> Iterator[PictureTask]:
        """Releases pictures until the limits hold. Call it between access units.

        The latency limit is not applied: it would change when pictures come out, not their order.
        """
        while self._waiting and self._is_over_limits():
            poc = self._waiting[0].poc
            while self._waiting and self._waiting[0].poc == poc:
                yield self._release()

    def flush(self) -> Iterator[PictureTask]:
        self._buffers.clear()
        while self._waiting:
            yield self._release()
        self._last_poc = None

    def discard(self) -> None:
        for picture in self._waiting:
            self._tasks.discard(picture.task)
        self._waiting.clear()

    def _is_over_limits(self) -> bool:
        reorder_limit = max(limits.max_num_reorder_pics for limits, _ in self._buffers.values())
        return len({picture.poc for picture in self._waiting}) > reorder_limit or any(
            len(references | self._pocs(layer)) > limits.buffer_size
            for layer, (limits, references) in self._buffers.items()
        )

    def _pocs(self, layer: str) -> set[int]:
        return {picture.poc for picture in self._waiting if picture.layer == layer}

    def _release(self) -> PictureTask:
        picture = self._waiting.pop(0)
        self._last_poc = picture.poc
        return picture.task
