from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

def best_match_errors(
    probe: Sequence[NDArray[np.uint16]],
    searched: Sequence[NDArray[np.uint16]],
    offsets: Sequence[int],
) -> tuple[int, int, int]:
    """The summed squared errors in Y, U and V of each pixel of `probe` against its best match.

    Both pictures are 4:2:0, and are taken as 4:4:4 with their chroma and their edges repeated.
    `offsets` are first added to the planes of `probe`. The best match is that of the 5x5 pixels
    of `searched` around the same place which has the least 4 Y² + U² + V² of the differences, and
    among equals the first in raster order.
    """
