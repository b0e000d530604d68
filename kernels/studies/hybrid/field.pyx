"""The NumPy form of a field."""

import numpy as np

MODE_NAMES = ("na", "dc", "detail")
CELL_SIDE = CELL_SIZE

_BYTES = [(name, "u1") for name in ("mode", "level", "coded_level", "is_pdc")]
_CELL = np.dtype([("x", "i2"), ("y", "i2"), *_BYTES])


def blank_field(int width, int height):
    return np.zeros([(side + CELL_SIZE - 1) // CELL_SIZE for side in (height, width)], _CELL)
