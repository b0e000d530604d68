import numpy as np
from numpy.typing import NDArray

WHOLE: int
"""The sum of the two views' weights."""

class Composite:
    """For each sample of a new view, where to read the two source views and how to mix them."""

    def __init__(
        self, first: NDArray[np.int32], second: NDArray[np.int32], second_weight: int
    ) -> None:
        """Takes two results of `warp`. To render from one view, give it twice with weight 0."""

    def paint(
        self,
        first: NDArray[np.uint8 | np.uint16],
        second: NDArray[np.uint8 | np.uint16],
        subsampling: int,
        bit_depth: int,
    ) -> NDArray[np.uint16]:
        """One plane of the new view. `subsampling` is 0 for luma and 1 for 4:2:0 chroma."""
