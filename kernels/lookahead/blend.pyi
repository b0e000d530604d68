import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.common.picture import Picture
from viewlab.kernels.lookahead.block_motion import BlockMotion

class Blend:
    """A weighted mean of a picture and its neighbours, sample by sample."""

    def __init__(
        self, picture: Picture, bit_depth: int, block_tolerance: int, sample_tolerance: int
    ) -> None:
        """Errors that quarter a block's weight and halve a sample's: 8-bit squares, times 256."""

    def add(self, motion: BlockMotion, percent: int) -> None:
        """`percent` is the weight of a perfect match, against 100 for the picture itself."""

    def planes(self) -> list[NDArray[np.int32]]: ...
