"""Peak signal-to-noise ratio, with HM's conventions."""

import math
from collections.abc import Iterator

import numpy as np

from viewlab.support.errors import InputError
from viewlab.video.frame import Frame, Plane
from viewlab.video.sequence import Sequence

LOSSLESS_PSNR = 999.99


def squared_error(reference: Plane, test: Plane) -> int:
    difference = np.subtract(reference, test, dtype=np.int32)
    return int(np.einsum("ij,ij->", difference, difference, dtype=np.int64))


def psnr_from_mse(mean_squared_error: float, bit_depth: int) -> float:
    """PSNR in dB. The peak is 255 scaled to the depth, so figures compare across depths."""
    if mean_squared_error == 0:
        return LOSSLESS_PSNR
    peak = 255 << bit_depth - 8
    return 10 * math.log10(peak * peak / mean_squared_error)


def yuv_psnr(y: float, u: float, v: float) -> float:
    """The planes' PSNRs weighted 6:1:1 (Ohm et al., 2012). HM's "YUV-PSNR" pools errors instead."""
    return (6 * y + u + v) / 8


def comparable(reference: Frame, test: Frame) -> tuple[Frame, Frame]:
    """Both frames at the greater of their bit depths. They must agree in all else."""
    bit_depth = max(reference.bit_depth, test.bit_depth)
    reference, test = reference.at_bit_depth(bit_depth), test.at_bit_depth(bit_depth)
    if str(reference) != str(test):
        raise InputError(f"cannot compare a picture of {reference} with one of {test}")
    return reference, test


def psnr(reference: Frame, test: Frame) -> tuple[float, ...]:
    """The PSNR of each plane in dB, measured at the greater of the two bit depths."""
    reference, test = comparable(reference, test)
    return tuple(
        psnr_from_mse(squared_error(original, plane) / plane.size, reference.bit_depth)
        for original, plane in zip(reference.planes, test.planes, strict=True)
    )


def frame_pairs(
    reference: Sequence, test: Sequence, *, any_size: bool = False
) -> Iterator[tuple[Frame, Frame]]:
    """The pictures of two base views, which must agree in length, and usually in size."""
    reference_size, test_size = (
        f"{sequence.format.width}x{sequence.format.height}" for sequence in (reference, test)
    )
    if reference_size != test_size and not any_size:
        raise InputError(f"{reference.origin} is {reference_size} but {test.origin} is {test_size}")
    if reference.frame_count != test.frame_count:
        raise InputError(
            f"{reference.origin} has {reference.frame_count} frames but {test.origin} has "
            f"{test.frame_count}; say how many frames to compare"
        )
    return zip(reference.frames(), test.frames(), strict=True)
