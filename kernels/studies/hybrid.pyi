from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.common.picture import Picture

_Field: TypeAlias = NDArray[np.void]

MODE_NAMES: tuple[str, ...]
"""By the value of a cell's `mode`."""
CELL_SIDE: int

def blank_field(width: int, height: int) -> _Field:
    """A field that is all NA, for a picture of this size. field.pxi describes a cell."""

class Matches:
    """What the quadtree's costing needs to know of one picture's luma."""

    def __init__(
        self,
        original: NDArray[np.uint8],
        enlarged: NDArray[np.uint8],
        borrowings: Sequence[tuple[NDArray[np.uint8], Picture]],
        disparities: NDArray[np.int32],
    ) -> None:
        """Takes `borrowings`: DC's target and source, and then perhaps the detail mode's.

        `disparities` has a whole-sample start for each cell.
        """

    @property
    def size(self) -> tuple[int, int]: ...
    @property
    def errors(self) -> NDArray[np.int32]:
        """By mode, row and column: a cell's absolute error with its best vector."""

FRESH_MODELS: bytes
"""The probability models at a refresh point."""

def write_field(
    field: _Field, previous: _Field | None, models: bytes, has_detail: bool
) -> tuple[bytes, bytes]:
    """The coded field, and the models after it. `previous` is None at a refresh point."""

def read_field(
    data: bytes, field: _Field, previous: _Field | None, models: bytes, has_detail: bool
) -> bytes:
    """Fills `field`, and returns the models after it. Raises ValueError for wrong data."""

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
    """Chooses a picture's modes and vectors, with the prices added to the absolute error.

    `mode_prices` is by row, column and resolved mode. `edge_price` is for each pair of adjacent
    cells with different modes.
    """

def replenish(
    planes: Sequence[NDArray[np.uint8]], field: _Field, left: Picture, detail: Picture | None
) -> None:
    """Changes the enlarged `planes` in place. `detail` is a `difference`."""

def difference(one: NDArray[np.uint8], other: NDArray[np.uint8], out: NDArray[np.uint8]) -> None:
    """Writes one - other + 128, clipped, into `out`."""

GAIN: int
"""What the taps of one output row sum to."""

def first_pass(
    plane: NDArray[np.uint8], starts: NDArray[np.int32], taps: NDArray[np.int16]
) -> NDArray[np.int16]:
    """Filters the rows: row y weighs those from starts[y] on, and keeps six more bits."""

def second_pass(
    plane: NDArray[np.int16], starts: NDArray[np.int32], taps: NDArray[np.int16]
) -> NDArray[np.uint8]:
    """Filters the rows as `first_pass` does, but rounds and clips them to 8 bits."""
