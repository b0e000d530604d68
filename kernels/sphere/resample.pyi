import numpy as np
from numpy.typing import NDArray

PHASES: int
"""The positions between one sample and the next."""
GAIN: int
"""The sum of a filter's taps."""

def resample(
    plane: NDArray[np.uint16],
    positions: NDArray[np.int32],
    filters: NDArray[np.int16],
    bit_depth: int,
) -> NDArray[np.uint16]:
    """One sample for each row (x, y) of `positions`, which count in 1/PHASES of a sample.

    `filters` has a row of 4 or 6 taps for each phase. Every tap must fall inside the plane.
    """
