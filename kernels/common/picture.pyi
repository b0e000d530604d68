from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

class Picture:
    """Samples and stored motion. Both sides are multiples of 8; cleared samples start at zero."""

    def __init__(
        self,
        width: int,
        height: int,
        has_chroma: bool,
        poc: int,
        layer: int = 0,
        temporal_id: int = 0,
        is_random_access: bool = False,
        is_cleared: bool = True,
        view: int = 0,
        wraparound_offset: int = 0,
    ) -> None:
        """Makes a picture. A reference of another `layer` is an inter-view reference.

        Only 3D-HEVC reads `view`: the id of the picture's view, less that of the base view.
        """

    @property
    def poc(self) -> int: ...
    @property
    def layer(self) -> int: ...
    def load(self, planes: Sequence[NDArray[np.uint8 | np.uint16]]) -> None:
        """Copies planes in. Smaller ones are filled out with their last row and column."""

    def samples(self, bit_depth: int) -> tuple[NDArray[np.uint8 | np.uint16], ...]:
        """A copy of each plane: uint8 at 8 bits, uint16 above."""

class Reference:
    """One entry of a reference picture list."""

    def __init__(
        self,
        picture: Picture,
        is_long_term: bool = False,
        weights: tuple[int, int, int] = ...,
        offsets: tuple[int, int, int] = ...,
        base_view: Picture | None = None,
    ) -> None:
        """Makes an entry. Weights and offsets are of Y, Cb and Cr; offsets are at 8-bit scale.

        Residual prediction needs `base_view` for each temporal reference: the base view's picture
        with the same POC.
        """
