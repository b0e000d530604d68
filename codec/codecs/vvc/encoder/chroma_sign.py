"""Whether a picture's joint chroma residuals go into Cb and Cr with opposite signs."""

import numpy as np
from numpy.typing import NDArray

from viewlab.video.frame import Frame, Plane


def has_opposed_chroma(frame: Frame) -> bool:
    """Prediction leaves the detail, so its correlation stands for that of the residuals."""
    cb, cr = map(_detail, frame.planes[1:])
    return bool((cb * cr).sum(dtype=np.int64) < 0)


def _detail(plane: Plane) -> NDArray[np.int32]:
    """Each inner sample less its binomial mean over 3x3, times 16."""
    samples = plane.astype(np.int32)
    rows = samples[:-2] + 2 * samples[1:-1] + samples[2:]
    sums: NDArray[np.int32] = rows[:, :-2] + 2 * rows[:, 1:-1] + rows[:, 2:]
    return 16 * samples[1:-1, 1:-1] - sums
