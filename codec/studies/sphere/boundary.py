"""The CTU columns at the left and right edges of an equirectangular picture (Lee et al., 2020)."""

import numpy as np
from numpy.typing import NDArray

from viewlab.video.sphere.geometry import Layout


def has_boundary(layout: Layout) -> bool:
    return layout.projection in ("erp", "perp")


class Boundary:
    """Masks of the CTU columns that cover either edge, and of the frame's luma columns in them."""

    def __init__(self, layout: Layout, ctu_size: int, edge_width: int) -> None:
        """`edge_width` is in luma samples, and leaves out the padding."""
        self._layout = layout
        frame_width, _ = layout.frame_size
        ctu_of_column = np.arange(frame_width) // ctu_size
        unpadded = ctu_of_column[layout.padding : layout.padding + layout.width]
        self.ctu_columns = np.zeros(ctu_of_column[-1] + 1, np.bool_)
        self.ctu_columns[unpadded[:edge_width]] = self.ctu_columns[unpadded[-edge_width:]] = True
        self.columns: NDArray[np.bool_] = self.ctu_columns[ctu_of_column]

    def source_columns(self, width: int) -> NDArray[np.bool_]:
        """The same longitudes in an unpadded picture of this width, by each column's centre."""
        centres = (2 * np.arange(width) + 1) * self._layout.width // (2 * width)
        return self.columns[self._layout.padding + centres]
