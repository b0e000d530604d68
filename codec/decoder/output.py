"""Decoded pictures, and the queue that brings them into output order (C.5.2)."""

from bisect import insort
from collections.abc import Iterator, Set
from dataclasses import dataclass, replace
from fractions import Fraction
from operator import attrgetter

from viewlab.syntax.buffering import SubLayerOrdering
from viewlab.video.frame import Frame


@dataclass(frozen=True, slots=True)
class DecodedPicture:
    """One output picture. `slice_type` and `qp` are those of its first slice.

    `bits` counts its part of the stream, with start codes and the parameter sets before it but
    without picture hashes.
    """

    layer: str
    poc: int
    frame: Frame
    fps: Fraction | None
    slice_type: str
    qp: int
    bits: int
    index: int = 0  # its position in the output of its layer


class OutputQueue:
    """The pictures of one layer that wait for output."""

    def __init__(self) -> None:
        self._waiting: list[DecodedPicture] = []
        self._released = 0

    def add(self, picture: DecodedPicture) -> None:
        insort(self._waiting, picture, key=attrgetter("poc"))

    def holds(self, poc: int) -> bool:
        return any(picture.poc == poc for picture in self._waiting)

    def bump(self, limits: SubLayerOrdering, references: Set[int]) -> Iterator[DecodedPicture]:
        """Releases pictures until the limits hold; `references` take room in the buffer too.

        The latency limit is not applied: it would change when pictures come out, not their order.
        """
        while self._waiting and (
            len(self._waiting) > limits.max_num_reorder_pics
            or self._fullness(references) > limits.max_dec_pic_buffering_minus1 + 1
        ):
            yield self._release()

    def flush(self) -> Iterator[DecodedPicture]:
        while self._waiting:
            yield self._release()

    def discard(self) -> None:
        self._waiting.clear()

    def _fullness(self, references: Set[int]) -> int:
        return len(references | {picture.poc for picture in self._waiting})

    def _release(self) -> DecodedPicture:
        self._released += 1
        return replace(self._waiting.pop(0), index=self._released - 1)
