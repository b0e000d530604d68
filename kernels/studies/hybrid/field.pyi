from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Field: TypeAlias = NDArray[np.void]

MODE_NAMES: tuple[str, ...]
"""By the value of a cell's `mode`."""
CELL_SIDE: int

def blank_field(width: int, height: int) -> _Field:
    """All NA, for a picture of this size. field.pxd describes a cell's members."""
