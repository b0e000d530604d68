import numpy as np
from numpy.typing import NDArray

BLOCK_SIZE: int
"""The side of the blocks that get a vector."""

def search_disparities(
    picture: NDArray[np.uint8], reference: NDArray[np.uint8], reach_x: int, reach_y: int
) -> NDArray[np.int32]:
    """Where each block of `picture` lies in `reference`: whole samples (x, y) by row and column.

    No vector is longer than the reach, either way. Both planes are extended to whole blocks by
    repeating their last row and column, and every match lies within that area.
    """
