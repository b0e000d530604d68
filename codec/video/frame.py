"""Pictures as NumPy planes, and the format that a clip's pictures share."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

Plane = NDArray[np.uint8] | NDArray[np.uint16]


def sample_type(bit_depth: int) -> type[np.uint8] | type[np.uint16]:
    return np.uint8 if bit_depth == 8 else np.uint16


@dataclass(frozen=True)
class VideoFormat:
    width: int
    height: int
    fps: Fraction
    bit_depth: int = 8
    has_chroma: bool = True


@dataclass(frozen=True, eq=False)
class Frame:
    """One picture: Y, U and V in 4:2:0, or Y alone. uint8 at 8 bits, uint16 above."""

    planes: tuple[Plane, ...]
    bit_depth: int = 8

    @property
    def width(self) -> int:
        return int(self.planes[0].shape[1])

    @property
    def height(self) -> int:
        return int(self.planes[0].shape[0])
