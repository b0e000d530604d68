"""Finds where the parts of one camera's picture lie in another's."""

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.studies.intensity.disparity_search import BLOCK_SIZE, search_disparities
from viewlab.video.frame import Plane

_LEAST_VERTICAL_REACH = 4
_SIGN_CONTRAST = 64
_SLOPE_STEPS_ACROSS = 128


def block_disparities(base: Plane, other: Plane, bit_depth: int) -> NDArray[np.int32]:
    """A whole-sample vector into `base` for each 8x8 block of `other`."""
    return _search(_bytes(base, bit_depth), _bytes(other, bit_depth))


def overall_shift(base: Plane, other: Plane, bit_depth: int) -> tuple[int, int]:
    """The median vector (x, y) from `other` into `base`.

    The signs of slopes are matched, since neither a gain nor an offset changes them. Only the
    busier half of the blocks have a say, since a flat one matches anywhere.
    """
    base_slopes, other_slopes = (_slopes(_bytes(plane, bit_depth)) for plane in (base, other))
    vectors = _search(_signs(base_slopes), _signs(other_slopes))
    activity = block_sums(np.abs(other_slopes), BLOCK_SIZE)
    voters = vectors[activity >= np.median(activity)]
    x, y = np.sort(voters, axis=0)[len(voters) // 2]
    return int(x), int(y)


def block_sums(plane: NDArray[np.integer], size: int) -> NDArray[np.int64]:
    """The sum of each square block. Those at the right and lower edges may be cut off."""
    height, width = plane.shape
    rows = np.pad(plane, ((0, -height % size), (0, 0))).reshape(-1, size, width)
    return np.add.reduceat(rows.sum(axis=1, dtype=np.int64), range(0, width, size), axis=1)


def _search(base: NDArray[np.uint8], other: NDArray[np.uint8]) -> NDArray[np.int32]:
    height, width = base.shape
    return search_disparities(other, base, width // 4, max(height // 16, _LEAST_VERTICAL_REACH))


def _bytes(plane: Plane, bit_depth: int) -> NDArray[np.uint8]:
    return np.asarray(plane >> (bit_depth - 8), np.uint8)


def _slopes(plane: NDArray[np.uint8]) -> NDArray[np.int16]:
    """The sample a step to the right less the one a step to the left.

    The step grows with the picture, so that the slopes outlast the search's halving.
    """
    step = max(plane.shape[1] // _SLOPE_STEPS_ACROSS, 1)
    wide = np.pad(plane, ((0, 0), (step, step)), mode="edge").astype(np.int16)
    return wide[:, 2 * step :] - wide[:, : -2 * step]


def _signs(slopes: NDArray[np.int16]) -> NDArray[np.uint8]:
    return np.asarray((slopes.clip(-1, 1) + 1) * _SIGN_CONTRAST, np.uint8)
