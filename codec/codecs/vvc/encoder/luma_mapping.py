"""Chooses the mapping of LMCS from a source picture.

Smooth areas are predicted well, so the quality that they get in one picture lasts through those
that follow, and it takes few bits. A bin of luma values whose blocks are smoother than the
picture's mean therefore gets more codewords, which is a finer quantiser, and a busier bin fewer.
"""

import math

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.vvc.syntax.lmcs import BINS, LmcsData
from viewlab.settings.schema import Settings
from viewlab.video.frame import Frame

_SIDE = 4  # of the blocks whose variance is measured
_ONE = 1 << 12  # slopes are in 4096ths
_SLOPE_PER_OCTAVE = 150  # of variance
_LEAST_SLOPE, _MOST_SLOPE = 3 * _ONE // 4, 5 * _ONE // 4
_LEAST_TILT = _ONE // 100  # a mapping that is flatter on average does not repay its bits
_RARE = 200  # a bin with less than one in this many blocks tells little, and may give up codewords
_STEPS_PER_OCTAVE = 4
# A block's variance at 8 bits, plus one, in 256ths: where each step of its logarithm starts.
_STEPS = [math.isqrt(math.isqrt(1 << 32 + step)) for step in range(16 * _STEPS_PER_OCTAVE)]


def choose_mapping(frame: Frame, settings: Settings) -> LmcsData | None:
    """The mapping for an IRAP picture and those up to the next, or None if it would not gain."""
    if settings.intra_period == 1:
        return None  # no quality lasts, and then one quantiser for all is best
    counts, slopes = _slopes_of_bins(frame)
    tilt = sum(count * abs(slope - _ONE) for count, slope in zip(counts, slopes, strict=True))
    if tilt <= _LEAST_TILT * sum(counts):
        return None
    width = (1 << frame.bit_depth) // BINS
    deltas = [count - width for count in _codewords(counts, slopes, width)]
    precision = max(map(abs, deltas)).bit_length()
    return LmcsData(lmcs_delta_cw_prec_minus1=precision - 1, delta_cw=deltas)


def _measure_blocks(frame: Frame) -> tuple[NDArray[np.int32], NDArray[np.intp]]:
    """Each block's bin, and the logarithm of its variance."""
    rows, columns = frame.height // _SIDE, frame.width // _SIDE
    luma = frame.planes[0][: rows * _SIDE, : columns * _SIDE].astype(np.int32)
    blocks = luma.reshape(rows, _SIDE, columns, _SIDE)
    sums, squares = (of.sum(1, np.int32).sum(2, np.int32).ravel() for of in (blocks, blocks**2))
    variances = (_SIDE**2 * squares - sums**2) >> 2 * (frame.bit_depth - 8)
    bins = sums * BINS // _SIDE**2 >> frame.bit_depth
    return bins, np.searchsorted(_STEPS, variances + 256, "right")


def _slopes_of_bins(frame: Frame) -> tuple[list[int], list[int]]:
    """How many blocks each bin has, and the slope that suits them. The mean slope is about one."""
    bins, levels = _measure_blocks(frame)
    counts = [int(np.count_nonzero(bins == index)) for index in range(BINS)]
    level_sum, total, slopes = int(levels.sum()), max(len(bins), 1), []
    for index, count in enumerate(counts):
        excess = int(levels[bins == index].sum()) * total - level_sum * count
        support = _STEPS_PER_OCTAVE * total * (count + 2 * total // _RARE + 1)
        slope = _ONE - _SLOPE_PER_OCTAVE * excess // support
        slopes.append(min(max(slope, _LEAST_SLOPE), _MOST_SLOPE))
    return counts, slopes


def _codewords(counts: list[int], slopes: list[int], width: int) -> list[int]:
    """Fits the slopes into the range of samples, first at the expense of the rare bins.

    No bin goes without, since later pictures may reach values that this one lacks.
    """
    codewords = [(slope * width + _ONE // 2) // _ONE for slope in slopes]
    fewest = _LEAST_SLOPE * width // _ONE
    while sum(codewords) >= BINS * width:
        able = [index for index in range(BINS) if codewords[index] > fewest]
        rare = [index for index in able if counts[index] * _RARE < sum(counts)]
        codewords[
            max(rare or able, key=lambda index: codewords[index] * _ONE // slopes[index])
        ] -= 1
    return codewords
