"""What the user's tools are told of their picture."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from viewlab.video.frame import Frame


@dataclass(frozen=True)
class ToolPicture:
    layer: str
    index: int  # in display order
    slice_type: str
    qp: int
    ctu_size: int


@dataclass(frozen=True)
class MappedPicture(ToolPicture):
    """The picture of a QP map or a partition guide. `shape` is that of the arrays to return."""

    shape: tuple[int, int]


@dataclass(frozen=True, eq=False)
class FilteredPicture(ToolPicture):
    """The picture of a loop filter or a post-filter, with the arrays of `InspectedPicture`."""

    prediction: Frame
    coding_units: NDArray[np.void]
    prediction_units: NDArray[np.void]
    transform_units: NDArray[np.void]
    chroma_units: NDArray[np.void]
    ctu_bits: NDArray[np.int64]
    ctu_sao: NDArray[np.uint8]
