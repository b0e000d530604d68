from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.common.picture import Picture
from viewlab.kernels.studies.hybrid.field import _Field

def replenish(
    planes: Sequence[NDArray[np.uint8]], field: _Field, left: Picture, detail: Picture | None
) -> None:
    """Changes the enlarged `planes` in place. `detail` is a `difference`."""

def difference(one: NDArray[np.uint8], other: NDArray[np.uint8], out: NDArray[np.uint8]) -> None:
    """one - other + 128, clipped."""
