"""The queue that brings decoded pictures into output order (C.5.2, F.13.5.2)."""

from bisect import insort
from collections import Counter
from collections.abc import Iterator, Set
from operator import attrgetter

from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.pictures import DecodedPicture
from viewlab.codecs.hevc.syntax.buffering import SubLayerOrdering


class OutputQueue:
    """The pictures that wait for output. Those of one instant leave together, in layer order."""

    def __init__(self, notes: StreamNotes) -> None:
        self._notes = notes
        self._last_poc: int | None = None  # of those released in this sequence
        self._waiting: list[DecodedPicture] = []
        self._buffers: dict[str, tuple[SubLayerOrdering, frozenset[int]]] = {}
        self._released: Counter[str] = Counter()

    def add(self, picture: DecodedPicture) -> None:
        if self._last_poc is not None and picture.poc < self._last_poc:
            self._notes.remark(["it states too small a buffer, so pictures come out of order"])
        insort(self._waiting, picture, key=attrgetter("poc"))

    def holds(self, layer: str, poc: int) -> bool:
        return poc in self._pocs(layer)

    def set_buffer(self, layer: str, limits: SubLayerOrdering, references: Set[int]) -> None:
        """Sets a layer's limits, and the POCs of the references that take room in its buffer."""
        self._buffers[layer] = limits, frozenset(references)

    def bump(self) -> Iterator[DecodedPicture]:
        """Releases pictures until the limits hold. Call it between access units.

        The latency limit is not applied: it would change when pictures come out, not their order.
        """
        while self._waiting and self._is_over_limits():
            poc = self._waiting[0].poc
            while self._waiting and self._waiting[0].poc == poc:
                yield self._release()

    def flush(self) -> Iterator[DecodedPicture]:
        self._buffers.clear()
        while self._waiting:
            yield self._release()
        self._last_poc = None

    def discard(self) -> None:
        self._waiting.clear()

    def _is_over_limits(self) -> bool:
        reorder_limit = max(limits.max_num_reorder_pics for limits, _ in self._buffers.values())
        return len({picture.poc for picture in self._waiting}) > reorder_limit or any(
            len(references | self._pocs(layer)) > limits.buffer_size
            for layer, (limits, references) in self._buffers.items()
        )

    def _pocs(self, layer: str) -> set[int]:
        return {picture.poc for picture in self._waiting if picture.layer == layer}

    def _release(self) -> DecodedPicture:
        picture = self._waiting.pop(0)
        self._last_poc = picture.poc
        # No one else has seen it yet, and a copy would slow down streams of small pictures.
        object.__setattr__(picture, "index", self._released[picture.layer])
        self._released[picture.layer] += 1
        return picture
