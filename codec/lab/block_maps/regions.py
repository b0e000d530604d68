"""Joins the prediction rows that a coding unit moves alike, such as a geometric part's strips."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.common.pictures import InspectedPicture
from viewlab.codecs.common.unit_boxes import Units, boxes_of
from viewlab.lab.block_maps.canvas import Points, centres_of


class Regions(NamedTuple):
    of_row: NDArray[np.intp]  # the region of each prediction row
    units: Units  # a row from the middle of each region
    centres: Points
    sides: NDArray[np.int32]  # width and height of a rectangle as large as the region


def regions_of(picture: InspectedPicture) -> Regions:
    units = picture.prediction_units
    boxes = boxes_of(units)
    centres = centres_of(boxes)
    if picture.traits.has_partitions:  # two parts are signalled apart, even if they move alike
        return Regions(np.arange(len(units)), units, centres, boxes[:, 2:])
    vectors = units["vector"] * (units["reference_index"] >= 0)[..., None]
    motion = np.column_stack([units["cu"], units["reference_index"], vectors.reshape(-1, 4)])
    _, of_row, counts = np.unique(motion, axis=0, return_inverse=True, return_counts=True)
    of_row = of_row.ravel()
    # The mean of all rows could lie outside a region, so the one or two in its middle stand for it.
    order, starts = np.argsort(of_row, kind="stable"), counts.cumsum() - counts
    upper, lower = order[starts + (counts - 1) // 2], order[starts + counts // 2]
    lower = np.where(units["y"][upper] + units["height"][upper] == units["y"][lower], lower, upper)
    widths = units["width"][upper]
    areas = np.bincount(of_row, units["width"] * units["height"])
    sides = np.column_stack([widths, areas // widths]).astype(np.int32)
    return Regions(of_row, units[upper], (centres[upper] + centres[lower]) / 2, sides)
