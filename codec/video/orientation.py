"""Turns and mirrors stored pictures as a movie's display matrix or an image's Exif tag asks."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from viewlab.video.conversion import CHROMA_STEPS, SampleLayout, Samples


class Orientation(NamedTuple):
    """The steps from the stored picture to the shown one, in this order."""

    swaps_axes: bool = False
    reverses_columns: bool = False
    reverses_rows: bool = False

    @classmethod
    def of_matrix(cls, matrix: Sequence[int]) -> "Orientation | None":
        """The orientation that takes (x, y) to (ax + cy, bx + dy), if it has right angles."""
        a, b, _, c, d, *_ = matrix
        if a and d and not (b or c):
            return cls(False, a < 0, d < 0)
        return cls(True, c < 0, b < 0) if b and c and not (a or d) else None

    @classmethod
    def of_exif(cls, tag: object) -> "Orientation":
        if not isinstance(tag, int):
            return cls()
        return cls(tag in (5, 6, 7, 8), tag in (2, 3, 6, 7), tag in (3, 4, 7, 8))

    def __str__(self) -> str:
        return _WORDS.get(self, "mirrored")

    def shown(
        self, layout: SampleLayout, planes: Sequence[Samples]
    ) -> tuple[SampleLayout, list[Samples]]:
        luma, *others = planes
        if self.swaps_axes:
            if layout.sampling in ("4:2:2", "4:1:1"):  # on their side, these have no name
                _, step = CHROMA_STEPS[layout.sampling]
                others = [plane.repeat(step, axis=1)[:, : layout.width] for plane in others]
                layout = replace(layout, sampling="4:4:4")
            layout = replace(layout, width=layout.height, height=layout.width)
        rows, columns = (-1 if flag else 1 for flag in (self.reverses_rows, self.reverses_columns))
        swapped = (plane.T if self.swaps_axes else plane for plane in (luma, *others))
        return layout, [plane[::rows, ::columns] for plane in swapped]


UPRIGHT = Orientation()

_WORDS = {
    Orientation(True, True, False): "turned clockwise by 90 degrees",
    Orientation(False, True, True): "turned by 180 degrees",
    Orientation(True, False, True): "turned anticlockwise by 90 degrees",
}
