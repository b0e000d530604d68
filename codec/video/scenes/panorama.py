"""Makes rows that repeat sideways into rows of an equirectangular picture."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from viewlab.video.scenes.arithmetic import ONE, PHASES, Integers, integer_sine, sample_rows


def converge_at_poles(image: Integers, rows: range, height: int) -> None:
    """Average each sample over its circle of latitude's stretch, which is 1 / cos(latitude).

    So detail thins out toward the poles as in a real panorama, until a row is nearly one point.
    """
    width = image.shape[2]
    stretches = [ONE // max(1, integer_sine((2 * row + 1) * ONE // (4 * height))) for row in rows]
    for index, stretch in enumerate(stretches):
        if radius := min(stretch - 1, (width - 1) // 2):
            window = 2 * radius + 1
            line = image[:, index]
            sums = np.hstack([line[:, -radius - 1 :], line, line[:, :radius]]).cumsum(axis=1)
            line[:] = (sums[:, window:] - sums[:, :-window] + radius) // window


def turn(image: Integers, rows: range, height: int, degrees: Sequence[Fraction]) -> Integers:
    """Turn the camera to the right, by its own angle in each of equal bands from the top down."""
    width = image.shape[2]
    band_offsets = [round(angle * width * PHASES / 360) for angle in degrees]
    offsets = [band_offsets[row * len(degrees) // height] for row in rows]
    return sample_rows(image, [width] * len(rows), offsets, width)
