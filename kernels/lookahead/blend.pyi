import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.common.picture import Picture
from viewlab.kernels.lookahead.block_motion import BlockMotion

class Blend:
    """A weighted mean of a picture and its neighbours, sample by sample."""

    def __init__(
        self, picture: Picture, bit_depth: int, block_tolerance: int, sample_tolerance: int
    ) -> None:
        """Takes the 8-bit squared errors x 256 that quarter a block's weight, halve a sample's."""

    def add(self, motion: BlockMotion, percent: int) -> None:
        """Adds a neighbour. `percent` is a perfect match's weight, against the picture's 100."""

    def planes(self) -> list[NDArray[np.int32]]: ...
