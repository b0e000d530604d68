"""What the blocks of a standard can be, for code that shows them without knowing the standard."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.integer[Any]]
Directions = NDArray[np.float64]  # rows of x and y, from a sample towards its reference


@dataclass(frozen=True, slots=True, kw_only=True)
class BlockTraits:
    tools: tuple[str, ...]  # those whose blocks the decoder records
    max_cu_size: int
    max_tu_size: int
    max_qp: int
    vector_steps: int  # in one sample
    angular_modes: range
    cross_component_modes: range = range(0)  # of chroma that is predicted from luma
    # Takes angular modes, and the width and height of the block that each one predicts.
    intra_directions: Callable[[Integers, Integers], Directions]
    has_partitions: bool = False  # of a coding unit, into prediction units
    has_pcm: bool = False
    has_inter_view: bool = False
    has_oblong_units: bool = False
    has_block_copy: bool = False
    has_chroma_units: bool = False


def directions_of(angles: Integers, is_vertical: NDArray[np.bool_]) -> Directions:
    """The directions of these values of intraPredAngle, which count in 32nds of a sample."""
    from_left = np.column_stack([np.full(len(angles), -1.0), angles / 32])
    return np.where(is_vertical[:, None], from_left[:, ::-1], from_left)
