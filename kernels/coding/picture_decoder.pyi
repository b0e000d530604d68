from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.coding.parameters import SliceParameters
from viewlab.kernels.coding.picture import Reference
from viewlab.kernels.coding.state import PictureState

class PictureDecoder:
    """Rebuilds one picture. Damaged data raises ValueError with a phrase for the user."""

    def __init__(self, state: PictureState) -> None: ...
    def decode_slice_segment(
        self,
        parameters: SliceParameters,
        references: tuple[Sequence[Reference], Sequence[Reference]],
        data: bytes,
    ) -> None:
        """`data` follows the header, without emulation prevention. Entry points are not needed."""

    def finish(self) -> None:
        """Checks that no CTU is missing, runs the loop filters and readies it as a reference."""

    def ctu_bits(self) -> NDArray[np.int64]:
        """How far the arithmetic decoder read during each CTU, by row and column."""
