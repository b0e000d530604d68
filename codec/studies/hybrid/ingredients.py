"""What sender and receiver both make of one instant's decoded views, and the picture from that."""

import zlib

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.common.padding import padded_picture
from viewlab.kernels.studies.hybrid import MODE_NAMES, difference, replenish
from viewlab.studies.hybrid.scaling import Bytes, byte_planes, scale_frame, scale_plane
from viewlab.video.frame import Frame

Field = NDArray[np.void]
"""A cell for each 8x8 block, by row and column; see kernels/studies/hybrid/field.pxi."""

NA, DC, DETAIL = MODES = range(len(MODE_NAMES))


class Ingredients:
    """What a picture is rebuilt from. `detail` has the left luma that the right view lacks."""

    def __init__(self, left: Frame, right: Frame, *, has_detail: bool) -> None:
        self.enlarged = scale_frame(right, left.width, left.height)
        self.left = padded_picture(left.planes)
        self.detail = None
        if has_detail:
            luma = byte_planes(left)[0]
            small = scale_plane(luma, (right.height, right.width))
            blurred = scale_plane(small, (left.height, left.width))
            self.detail = padded_picture((signed_difference(luma, blurred),))

    def rebuild(self, field: Field) -> Frame:
        """Rebuilds the picture within `enlarged`, which spares a copy. Call it only once."""
        replenish(byte_planes(self.enlarged), field, self.left, self.detail)
        return self.enlarged


def signed_difference(one: Bytes, other: Bytes) -> Bytes:
    """The difference of two planes, centred on 128."""
    out = np.empty_like(one)
    difference(one, other, out)
    return out


def checksum(frame: Frame) -> int:
    value = 0
    for plane in byte_planes(frame):
        value = zlib.crc32(plane.data, value)
    return value
