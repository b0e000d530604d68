from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.lookahead.block_motion import BlockMotion

ONE: int  # the importance of a block that nothing depends on

class Dependence:
    """What each block of a picture takes from its one or two references. Holds no samples."""

    def __init__(self, motions: Sequence[BlockMotion], tolerance: int) -> None:
        """`tolerance` is the squared residual that halves a share, at 8-bit scale and times 256."""

    def propagate(
        self, importance: NDArray[np.int64], reference: int, out: NDArray[np.int64]
    ) -> None:
        """Adds to `out` what the picture's blocks pass on to the reference at that position."""
