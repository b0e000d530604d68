"""Draws a picture's modes over its luma, as in figures 7 and 8 of Kwon et al."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.studies.hybrid import CELL_SIDE
from viewlab.studies.hybrid.ingredients import DETAIL, NA
from viewlab.studies.hybrid.receiver import ReceivedPicture
from viewlab.studies.hybrid.scaling import Bytes, byte_planes, scale_plane

OUTLINE = (255, 255, 255)
_DETAIL_TINT = (255, 140, 0)

_PICTURES_IN_A_ROW = 3
_PREFERRED_SIDE = 480
_MIN_CELL_SIDE = 3  # any less, and the outlines of the smallest units would hide them
_DARKEST, _BRIGHTEST = 48, 208  # keep the picture apart from NA and from the outlines


def pictures_to_map(frame_count: int, refresh_periods: Collection[int]) -> range:
    """Three pictures in a row near the middle, if possible clear of refresh points."""
    count = min(_PICTURES_IN_A_ROW, frame_count)

    def drawbacks(start: int) -> tuple[int, bool, int]:
        shown = range(start, start + count)
        return (
            sum(index % period == 0 for index in shown for period in refresh_periods),
            any((start - 1) % period == 0 for period in refresh_periods),
            abs(2 * start + count - frame_count),
        )

    first = min(range(frame_count - count + 1), key=drawbacks)
    return range(first, first + count)


def draw_modes(picture: ReceivedPicture) -> Bytes:
    """The modes as an RGB image: NA black, detail tinted, and units outside PDC outlined."""
    assert picture.field is not None
    side = min(max(_PREFERRED_SIDE // max(picture.field.shape), _MIN_CELL_SIDE), CELL_SIDE)
    luma = byte_planes(picture.frame)[0]
    height, width = (-(-length * side // CELL_SIDE) for length in luma.shape)
    cells = picture.field.repeat(side, axis=0).repeat(side, axis=1)[:height, :width]

    grey = _DARKEST + scale_plane(luma, (height, width)) * ((_BRIGHTEST - _DARKEST) / 255)
    image = np.dstack([grey] * 3)
    is_detail = cells["mode"] == DETAIL
    image[is_detail] += 0.4 * (_DETAIL_TINT - image[is_detail])
    image[cells["mode"] == NA] = 0

    is_new = (cells["mode"] != NA) & (cells["is_pdc"] == 0)
    unit_sides = side << cells["coded_level"].astype(np.int32)
    image[_side_edges(is_new, unit_sides) | _side_edges(is_new.T, unit_sides.T).T] = OUTLINE
    return image.round().astype(np.uint8)


def _side_edges(is_outlined: NDArray[np.bool_], unit_sides: NDArray[np.int32]) -> NDArray[np.bool_]:
    """A unit's first column, and the one after its last, which a neighbour's edge may share."""
    places = np.arange(unit_sides.shape[1]) % unit_sides
    edges: NDArray[np.bool_] = is_outlined & (places == 0)
    edges[:, 1:] |= (is_outlined & (places == unit_sides - 1))[:, :-1]
    return edges
