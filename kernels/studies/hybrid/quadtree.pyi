import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.studies.hybrid.field import _Field
from viewlab.kernels.studies.hybrid.matches import Matches

LAMBDA_UNIT: int
"""The `lagrangian` at which a bit is worth an absolute error of 1."""
FORBIDDEN: int
"""A mode price that no gain outweighs, at a lambda of up to 2 ** 16."""

def choose_field(
    matches: Matches,
    previous: _Field | None,
    models: bytes,
    lagrangian: int,
    mode_prices: NDArray[np.int32],
    edge_price: int,
) -> _Field:
    """The prices are added to the absolute error.

    `mode_prices` is by row, column and resolved mode. `edge_price` is for each pair of adjacent
    cells with different modes.
    """
