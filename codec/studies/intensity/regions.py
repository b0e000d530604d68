"""Matches the means of regions of two pictures (Jeon and Jeon, sections III.1 and III.3)."""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from viewlab.studies.intensity.matching import block_sums, overall_shift
from viewlab.video.frame import Plane

Region = NDArray[np.bool_]
"""Marks the cells that belong to it."""


class RegionOffsets:
    """Offsets for the square cells of `other`, which bring its regions' means to those of `base`.

    A region is compared with the place that the pair's overall shift takes it to. The margins
    that only one camera sees are corrected with their region, but do not count in its mean.
    """

    def __init__(self, base: Plane, other: Plane, bit_depth: int, cell_size: int) -> None:
        height, width = self._shape = other.shape
        shift_x, shift_y = overall_shift(base, other, bit_depth)
        in_other = _overlap(height, shift_y), _overlap(width, shift_x)
        in_base = _overlap(height, -shift_y), _overlap(width, -shift_x)
        differences = np.zeros(other.shape, np.int32)
        np.subtract(base[in_base], other[in_other], out=differences[in_other], dtype=np.int32)
        is_shared = np.zeros(other.shape, np.uint8)
        is_shared[in_other] = 1
        self._cell_size = cell_size
        self._differences = block_sums(differences, cell_size)
        self._counts = block_sums(is_shared, cell_size)
        self._offsets: NDArray[np.int32] = np.zeros(self._counts.shape, np.int32)

    def grid(self, side: int) -> list[Region]:
        """The picture in `side` by `side` regions."""
        rows, columns = self._offsets.shape
        row, column = np.ogrid[:rows, :columns]
        labels = row * side // rows * side + column * side // columns
        return [labels == label for label in range(side * side)]

    def centre(self, share: float) -> Region:
        """The ellipse about the picture's centre that spans `share` of its width and height."""
        rows, columns = self._offsets.shape
        row, column = np.ogrid[:rows, :columns]
        down, across = (2 * row + 1 - rows) * columns, (2 * column + 1 - columns) * rows
        inside: Region = down**2 + across**2 <= int((Fraction(share) * rows * columns) ** 2)
        return inside

    def mean_difference(self, region: Region) -> Fraction:
        """How much brighter `base` still is there; 0 if it sees nothing of the region."""
        remaining = self._differences - self._offsets * self._counts
        return Fraction(int(remaining[region].sum()), int(self._counts[region].sum()) or 1)

    def match(self, regions: list[Region]) -> None:
        for region in regions:
            self._offsets[region] += round(self.mean_difference(region))

    def per_sample(self) -> NDArray[np.int32]:
        height, width = self._shape
        rows = self._offsets.repeat(self._cell_size, axis=1)[:, :width]
        return rows.repeat(self._cell_size, axis=0)[:height]


def _overlap(length: int, shift: int) -> slice:
    """The positions that stay in the picture when moved by `shift`."""
    return slice(max(-shift, 0), length - max(shift, 0))
