import numpy as np
from numpy.typing import NDArray

SAMPLE: int
"""One sample, in the unit of positions, displacements and parallax."""

def warp(
    depth: NDArray[np.uint8 | np.uint16],
    displacements: NDArray[np.int32],
    parallaxes: NDArray[np.int32],
) -> NDArray[np.int32]:
    """Two planes: the position in its source row that each target sample shows, and its parallax.

    The tables give each depth value's move to the right, and its parallax, which is never
    negative and grows with nearness. Where nothing lands, the parallax is negative.
    """
