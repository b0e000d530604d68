import hashlib
from fractions import Fraction

import numpy as np
import pytest

from viewlab.support.errors import InputError
from viewlab.video.frame import Frame, VideoFormat

LUMA = np.zeros((4, 6), np.uint8)


def test_raising_the_depth_shifts_and_lowering_it_rounds_and_clips():
    eight = Frame((np.array([[0, 1, 255]], np.uint8),))
    ten = Frame((np.array([[1, 2, 5, 6, 1021, 1023]], np.uint16),), 10)
    assert eight.at_bit_depth(10).planes[0].tolist() == [[0, 4, 1020]]
    assert ten.at_bit_depth(8).planes[0].tolist() == [[0, 1, 1, 2, 255, 255]]


def test_the_digest_covers_little_endian_samples_whatever_the_strides():
    plane = np.array([[0x102, 9], [0x304, 9]], np.uint16)[:, :1]
    assert Frame((plane,), 10).digest() == hashlib.md5(bytes([2, 1, 4, 3])).hexdigest()


@pytest.mark.parametrize(
    ("planes", "bit_depth", "cause"),
    [
        ((LUMA, LUMA), 8, "not 2 planes"),
        ((LUMA, LUMA, LUMA), 8, r"U plane must have the 4:2:0 shape \(2, 3\)"),
        ((LUMA.astype(float),), 8, "must be uint8 at 8 bits, not float64"),
        ((LUMA,), 10, "must be uint16 at 10 bits"),
        ((LUMA[0],), 8, "two-dimensional"),
        ((np.full((2, 2), 1024, np.uint16),), 10, "1024, too large for 10 bits"),
        ((LUMA,), 7, "from 8 to 16"),
    ],
)
def test_planes_that_make_no_picture_are_refused(planes, bit_depth, cause):
    with pytest.raises(InputError, match=cause):
        Frame(planes, bit_depth)


@pytest.mark.parametrize("size", [(0, 2), (16386, 2), (16384, 8194)])
def test_sizes_outside_the_limits_are_refused(size):
    with pytest.raises(InputError, match="outside the limits"):
        VideoFormat(*size, Fraction(25))
