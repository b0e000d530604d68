import numpy as np
from numpy.typing import NDArray

UNIT: int
"""Gains and offsets count in 1/UNIT."""

def refine_disparities(
    picture: NDArray[np.uint16], reference: NDArray[np.uint16], starts: NDArray[np.int32], size: int
) -> NDArray[np.int32]:
    """Half-sample vectors (x, y) for blocks of `size`, from those of `search_disparities`.

    Blocks are cut off at the picture's edge, and every match lies within the reference.
    """

def fit_blocks(
    picture: NDArray[np.uint16],
    reference: NDArray[np.uint16],
    vectors: NDArray[np.int32],
    size: int,
    bit_depth: int,
    gain_limit: int | None,
) -> tuple[NDArray[np.uint16], NDArray[np.int64], NDArray[np.int64]]:
    """The picture with each block fitted to its match, and the blocks' gains and offsets.

    A gain stays within `gain_limit` of UNIT, if there is a limit. A flat block's is UNIT.
    """
