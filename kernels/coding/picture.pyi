import numpy as np
from numpy.typing import NDArray

class Picture:
    """Samples and stored motion. Both sides are multiples of 8; the samples start at zero."""

    def __init__(
        self, width: int, height: int, has_chroma: bool, poc: int, layer: int = 0
    ) -> None: ...
    @property
    def poc(self) -> int: ...
    @property
    def layer(self) -> int: ...
    @property
    def planes(self) -> tuple[NDArray[np.uint16], ...]:
        """Writable views of the coded area."""

    def extend_borders(self) -> None:
        """Needed only after writing to `planes`, before the picture serves as a reference."""

class Reference:
    """One entry of a reference picture list."""

    def __init__(
        self,
        picture: Picture,
        is_long_term: bool = False,
        weights: tuple[int, int, int] = ...,
        offsets: tuple[int, int, int] = ...,
    ) -> None:
        """The weights and offsets are those of Y, Cb and Cr; offsets are at 8-bit scale."""
