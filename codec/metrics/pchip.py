"""The area under Fritsch and Butland's monotone piecewise cubic.

The curve is that of SciPy's `PchipInterpolator`, which is too slow to set up for a large report.
"""

from collections.abc import Sequence
from itertools import pairwise


def pchip_area(x: Sequence[float], y: Sequence[float], low: float, high: float) -> float:
    """The area under the PCHIP curve. `x` and `y` must rise, and `x` span `low` to `high`."""
    widths = [right - left for left, right in pairwise(x)]
    chords = [(top - bottom) / of for (bottom, top), of in zip(pairwise(y), widths, strict=True)]
    slopes = _slopes(widths, chords)
    area = 0.0
    for at, (width, chord) in enumerate(zip(widths, chords, strict=True)):
        start, end = (min(max(limit - x[at], 0), width) / width for limit in (low, high))
        left, right = slopes[at : at + 2]
        rises = (left, 3 * chord - 2 * left - right, left + right - 2 * chord)
        for power, factor in enumerate((y[at], *(width * rise for rise in rises)), 1):
            area += width * factor * (end**power - start**power) / power
    return area


def _slopes(widths: list[float], chords: list[float]) -> list[float]:
    if len(chords) == 1:
        return chords * 2
    inner = [
        3 * (near + far) / ((near + 2 * far) / before + (2 * near + far) / after)
        for (near, far), (before, after) in zip(pairwise(widths), pairwise(chords), strict=True)
    ]
    return [_end_slope(widths, chords), *inner, _end_slope(widths[::-1], chords[::-1])]


def _end_slope(widths: list[float], chords: list[float]) -> float:
    near, far = widths[:2]
    return max(0, ((2 * near + far) * chords[0] - near * chords[1]) / (near + far))
