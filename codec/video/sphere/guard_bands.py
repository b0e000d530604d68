"""The guard bands round each row of a cubemap's faces, as 360Lib fills and uses them.

A band continues its face with the samples of the next one, as if the cube were unfolded there. On
the way back, those copies are blended into the samples that they came from, which hides the seam.
"""

from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from viewlab.video.frame import Plane
from viewlab.video.sphere.projections import Cube, Indices, across_cube_edge


class _Band(NamedTuple):
    """The band along one edge of a face. Each pair is of rows and columns."""

    place: tuple[Indices, Indices]  # in the padded plane
    source: tuple[Indices, Indices]  # in the plane without bands
    distance: Indices  # from the face, from 0


def with_guard_bands(plane: Plane, width: int) -> Plane:
    side = len(plane) // Cube.face_rows
    rows = [np.pad(row, width) for row in np.split(plane, Cube.face_rows)]
    padded = np.concatenate(rows)
    for band in _bands(side, width):
        padded[band.place] = plane[band.source]
    for row in np.split(padded, Cube.face_rows):
        for down, across in product((1, -1), repeat=2):
            _fill_corner(row[::down, ::across], width)
    return padded


def blend_guard_bands(plane: Plane, padded: Plane, width: int) -> None:
    """Mixes the bands into `plane`, the faces alone. A copy's share falls from a half to none."""
    whole = 4 * width
    for band in _bands(len(plane) // Cube.face_rows, width):
        share = 2 * (width - band.distance) - 1
        mixed = share * padded[band.place] + (whole - share) * plane[band.source]
        plane[band.source] = (mixed + whole // 2) // whole


def _fill_corner(padded: Plane, width: int) -> None:
    """No face lies at the top left corner, so it mixes the two bands' ends by their nearness."""
    down, across = np.ogrid[width:0:-1, width:0:-1]
    mixed = across * padded[width, :width] + down * padded[:width, width, None]
    padded[:width, :width] = (2 * mixed + across + down) // (2 * (across + down))


@lru_cache(maxsize=4)
def _bands(side: int, width: int) -> list[_Band]:
    along, distance = np.arange(side), np.arange(width)[:, None]
    before, after = -1 - distance, side + distance
    bands = []
    for face in range(Cube.face_rows * Cube.face_columns):
        face_row, face_column = divmod(face, Cube.face_columns)
        edges = [(before, along), (after, along)]
        edges += [(along, before)] * (face_column == 0)
        edges += [(along, after)] * (face_column == Cube.face_columns - 1)
        for rows, columns in edges:
            other, u, v = across_cube_edge(face, (columns + 0.5) / side, (rows + 0.5) / side)
            other_row, other_column = np.divmod(other, Cube.face_columns)
            source = (other_row + v) * side, (other_column + u) * side
            top, left = face_row * (side + 2 * width) + width, face_column * side + width
            bands.append(
                _Band(
                    (top + rows, left + columns),
                    (source[0].astype(np.intp), source[1].astype(np.intp)),
                    distance,
                )
            )
    return bands
