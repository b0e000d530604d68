from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.common.picture import Picture

# A view's source texture and depth, and then each as it was coded, if it has been.
_View: TypeAlias = tuple[Picture, Picture, Picture | None, Picture | None]
_Line: TypeAlias = tuple[int, int]

class RenderedError:
    """Judges one view's depth by the views between it and its one or two neighbours."""

    def __init__(
        self, view: _View, neighbours: Sequence[tuple[_View, _Line, _Line]], count: int
    ) -> None:
        """Prepares `count` renderings to each side: three, one in the middle, or none.

        A neighbour comes with the `disparity_line` into it, and the one back. Samples have 8 bits.
        """

    def steepness(self) -> NDArray[np.int64]:
        """By 8x8 block, the sum of each texture sample's squared steps to its left and right."""

    def added_error(self, coded: Picture, x: int, y: int, side: int) -> float:
        """The squared error that a square of `coded` depth adds to all renderings."""
