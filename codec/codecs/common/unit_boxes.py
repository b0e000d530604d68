"""Turns units, and maps by CTU, into plain rectangles."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Units = NDArray[np.void]
Boxes = NDArray[np.int32]  # rows of x, y, width and height, in the coded picture


def boxes_of(units: Units) -> Boxes:
    return np.column_stack([units[name] for name in ("x", "y", "width", "height")])


def ctu_boxes(is_chosen: NDArray[Any], ctu_size: int) -> Boxes:
    """The CTUs that are not zero in a map. Those at the picture's edge keep their full size."""
    rows, columns = ctu_size * np.argwhere(is_chosen).T
    sides = np.full_like(rows, ctu_size)
    return np.column_stack([columns, rows, sides, sides]).astype(np.int32)


def boxes_by_tool(
    boxes: Boxes, flags: NDArray[np.uint64], names: tuple[str, ...]
) -> dict[str, Boxes]:
    """The boxes that used each tool. `flags` has a row of words for each box, and a bit a name."""
    return {
        name: boxes[flags[:, bit // 64] & np.uint64(1 << bit % 64) != 0]
        for bit, name in enumerate(names)
    }
