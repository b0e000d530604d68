"""IV-PSNR (Dziembowski, Mieloch, Stankowski and Grzelka, 2022), with its authors' defaults.

It forgives what goes unseen in synthesized views: shifts of two samples, and a slight colour cast.
"""

import math

import numpy as np

from viewlab.kernels.metrics.best_match import best_match_errors
from viewlab.metrics.psnr import comparable
from viewlab.support.errors import InputError
from viewlab.video.frame import Frame

_PLANE_WEIGHTS = (4, 1, 1)
_UNNOTICED_CAST = 0.01  # of the range of samples


def iv_psnr(reference: Frame, test: Frame) -> float:
    """The IV-PSNR in dB. Each picture is sought in the other, and the worse figure counts."""
    reference, test = comparable(reference, test)
    if not test.has_chroma:
        raise InputError(f"IV-PSNR needs colour, not {test}")
    peak = (1 << test.bit_depth) - 1
    limit = round(_UNNOTICED_CAST * peak)
    first, second = (
        [np.ascontiguousarray(plane, np.uint16) for plane in frame.planes]
        for frame in (reference, test)
    )
    casts = [
        min(max(round((int(other.sum()) - int(one.sum())) / one.size), -limit), limit)
        for one, other in zip(first, second, strict=True)
    ]
    full_scale = test.width * test.height * peak * peak
    return min(
        _decibels(best_match_errors(first, second, casts), full_scale),
        _decibels(best_match_errors(second, first, [-cast for cast in casts]), full_scale),
    )


def _decibels(errors: tuple[int, int, int], full_scale: int) -> float:
    """The planes' weighted PSNR. One without error counts as if a single sample were off by 1."""
    psnrs = [10 * math.log10(full_scale / max(error, 1)) for error in errors]
    return float(np.average(psnrs, weights=_PLANE_WEIGHTS))
