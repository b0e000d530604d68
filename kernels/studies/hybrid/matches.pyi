from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.common.picture import Picture

class Matches:
    """What the quadtree's costing needs to know of one picture's luma."""

    def __init__(
        self,
        original: NDArray[np.uint8],
        enlarged: NDArray[np.uint8],
        borrowings: Sequence[tuple[NDArray[np.uint8], Picture]],
        disparities: NDArray[np.int32],
    ) -> None:
        """`borrowings` has DC's target and source, and then perhaps the detail mode's.

        `disparities` has a whole-sample start for each cell.
        """

    @property
    def size(self) -> tuple[int, int]: ...
    @property
    def errors(self) -> NDArray[np.int32]:
        """By mode, row and column: a cell's absolute error with its best vector."""
