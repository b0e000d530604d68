from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.lookahead.block_motion import BlockMotion

ONE: int  # the importance of a block that nothing depends on

class Dependence:
    """What each block of a picture takes from its one or two references. Holds no samples."""

    def __init__(self, motions: Sequence[BlockMotion], tolerance: int) -> None:
        """Takes `tolerance`: the 8-bit squared residual, times 256, that halves a share."""

    def propagate(
        self, importance: NDArray[np.int64], reference: int, out: NDArray[np.int64]
    ) -> None:
        """Adds to `out` what the picture's blocks pass on to the reference at that position."""
