"""The mappings between the sphere and the flat faces of each projection.

On a face, u runs from 0 at the left edge to 1 at the right, and v from 0 at the top to 1 at the
bottom. Values beyond these continue over the edge. All arrays broadcast against each other.
"""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from viewlab.video.sphere.trigonometry import Reals, arctangent, cosine, sine, tangent

Indices = NDArray[np.intp]


class Directions(NamedTuple):
    """Vectors of any length from the centre of the sphere."""

    front: Reals
    right: Reals
    up: Reals


class Projection(Protocol):
    face_columns: int
    face_rows: int

    def directions(self, face: int, u: Reals, v: Reals) -> Directions:
        """Where these points of a face lie on the sphere. Faces count in raster order."""

    def locate(self, directions: Directions) -> tuple[Indices, Reals, Reals]:
        """The face, u and v of each direction."""

    def weights(self, u: Reals, v: Reals) -> Reals:
        """The area of sphere that a sample covers, where the centre of a face has 1."""


def directions_at(longitude: Reals, sine_of_latitude: Reals) -> Directions:
    """Unit vectors. The longitude is in turns to the right of the front."""
    radius = np.sqrt(1 - np.minimum(sine_of_latitude * sine_of_latitude, 1))
    return Directions(radius * cosine(longitude), radius * sine(longitude), sine_of_latitude)


class Cylinder:
    """A projection of one face, with rows even in latitude or, for equal areas, in its sine."""

    face_columns = face_rows = 1

    def __init__(self, *, equal_area: bool) -> None:
        self._equal_area = equal_area

    def directions(self, face: int, u: Reals, v: Reals) -> Directions:
        # Past a pole, the rows come back in reverse on the far side.
        v = v % 2
        past_pole = v > 1
        if past_pole.any():
            u, v = u + past_pole / 2, np.where(past_pole, 2 - v, v)
        return directions_at(u - 0.5, 1 - 2 * v if self._equal_area else cosine(v / 2))

    def locate(self, directions: Directions) -> tuple[Indices, Reals, Reals]:
        front, right, up = directions
        level = front * front + right * right
        if self._equal_area:
            v = 0.5 - 0.5 * up / np.sqrt(level + up * up)
        else:
            v = 0.5 - 2 * arctangent(up, np.sqrt(level))
        return np.zeros(v.shape, np.intp), 0.5 + arctangent(right, front), v

    def weights(self, u: Reals, v: Reals) -> Reals:
        return np.ones_like(v) if self._equal_area else sine(v / 2)


_FRONT, _RIGHT, _UP = np.eye(3)
# The centre of each face, and the ways in which u and v grow. Each row of three is continuous.
_CUBE_AXES = np.array(
    [
        (-_RIGHT, _FRONT, -_UP),
        (_FRONT, _RIGHT, -_UP),
        (_RIGHT, -_FRONT, -_UP),
        (-_UP, -_FRONT, -_RIGHT),
        (-_FRONT, _UP, -_RIGHT),
        (_UP, _FRONT, -_RIGHT),
    ]
)


class Cube:
    """Six faces packed 3x2 as in JVET's tests, sampled evenly in distance or in angle."""

    face_columns, face_rows = 3, 2

    def __init__(self, *, equi_angular: bool) -> None:
        self._equi_angular = equi_angular

    def directions(self, face: int, u: Reals, v: Reals) -> Directions:
        x, y = self._to_plane(u), self._to_plane(v)
        return Directions(
            *(centre + across * x + down * y for centre, across, down in _CUBE_AXES[face].T)
        )

    def locate(self, directions: Directions) -> tuple[Indices, Reals, Reals]:
        # The axes hold only -1, 0 and 1, so these products are exact.
        vectors = np.stack(np.broadcast_arrays(*directions), axis=-1)
        face = np.einsum("...c,fc->...f", vectors, _CUBE_AXES[:, 0]).argmax(axis=-1)
        depth, x, y = np.einsum("...c,...ac->a...", vectors, _CUBE_AXES[face])
        return face, self._from_plane(x / depth), self._from_plane(y / depth)

    def weights(self, u: Reals, v: Reals) -> Reals:
        x, y = self._to_plane(u), self._to_plane(v)
        distance_squared = 1 + x * x + y * y
        weights = 1 / (distance_squared * np.sqrt(distance_squared))
        return weights * (1 + x * x) * (1 + y * y) if self._equi_angular else weights

    def _to_plane(self, coordinate: Reals) -> Reals:
        """Maps u or v to the side of a cube that spans -1 to 1."""
        return tangent((coordinate - 0.5) / 4) if self._equi_angular else 2 * coordinate - 1

    def _from_plane(self, offset: Reals) -> Reals:
        return 0.5 + (4 * arctangent(offset) if self._equi_angular else offset / 2)
