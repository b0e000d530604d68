"""Fills many boxes of a grid at once."""

import numpy as np
from numpy.typing import NDArray


def filled_boxes(
    boxes: NDArray[np.int32], values: NDArray[np.int32], shape: tuple[int, int]
) -> NDArray[np.int32]:
    """For each cell, the sum of the values of the boxes over it. A box is x, y, width, height."""
    x, y, width, height = boxes.T
    # Marks at the four corners, summed along both axes, fill each box with its value.
    corners = np.zeros((shape[0] + 1, shape[1] + 1), np.int32)
    np.add.at(corners, (y, x), values)
    np.add.at(corners, (y, x + width), -values)
    np.add.at(corners, (y + height, x), -values)
    np.add.at(corners, (y + height, x + width), values)
    return corners.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)[:-1, :-1]
