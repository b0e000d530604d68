import numpy as np
from numpy.typing import NDArray

GAIN: int
"""What the taps of one output row sum to."""

def first_pass(
    plane: NDArray[np.uint8], starts: NDArray[np.int32], taps: NDArray[np.int16]
) -> NDArray[np.int16]:
    """Row y weighs the input rows from starts[y] on, and keeps six more bits."""

def second_pass(
    plane: NDArray[np.int16], starts: NDArray[np.int32], taps: NDArray[np.int16]
) -> NDArray[np.uint8]:
    """The same, rounded and clipped to 8 bits."""
