"""Copies source planes into a picture of whole 8x8 blocks."""

from viewlab.kernels.common.picture import Picture
from viewlab.video.frame import Plane

BLOCK_SIZE = 8


def padded_picture(planes: tuple[Plane, ...], wraparound_offset: int = 0) -> Picture:
    """The planes as a picture of whole blocks, padded with their last row and column."""
    rows, columns = (side + -side % BLOCK_SIZE for side in planes[0].shape)
    padded = Picture(columns, rows, len(planes) > 1, poc=0, wraparound_offset=wraparound_offset)
    padded.load(planes)
    return padded
