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

    def weights(self, face: int, u: Reals, v: Reals) -> Reals:
        """The area of sphere that a sample covers, in a unit that all faces share."""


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

    def weights(self, face: int, u: Reals, v: Reals) -> Reals:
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
    """Six faces packed 3x2 as in JVET's tests, and sampled evenly in distance."""

    face_columns, face_rows = 3, 2

    def directions(self, face: int, u: Reals, v: Reals) -> Directions:
        return _on_cube(face, *self._to_plane(face, u, v))

    def locate(self, directions: Directions) -> tuple[Indices, Reals, Reals]:
        # The axes hold only -1, 0 and 1, so these products are exact.
        vectors = np.stack(np.broadcast_arrays(*directions), axis=-1)
        face = np.einsum("...c,fc->...f", vectors, _CUBE_AXES[:, 0]).argmax(axis=-1)
        depth, x, y = np.einsum("...c,...ac->a...", vectors, _CUBE_AXES[face])
        return face, *self._from_plane(face, x / depth, y / depth)

    def weights(self, face: int, u: Reals, v: Reals) -> Reals:
        x, y = self._to_plane(face, u, v)
        distance_squared = 1 + x * x + y * y
        return 1 / (distance_squared * np.sqrt(distance_squared))

    def _to_plane(self, face: int, u: Reals, v: Reals) -> tuple[Reals, Reals]:
        """Maps u and v to the side of a cube that spans -1 to 1."""
        return 2 * u - 1, 2 * v - 1

    def _from_plane(self, face: Indices, x: Reals, y: Reals) -> tuple[Reals, Reals]:
        return 0.5 + x / 2, 0.5 + y / 2


class EquiAngularCube(Cube):
    def weights(self, face: int, u: Reals, v: Reals) -> Reals:
        x, y = self._to_plane(face, u, v)
        return super().weights(face, u, v) * (1 + x * x) * (1 + y * y)

    def _to_plane(self, face: int, u: Reals, v: Reals) -> tuple[Reals, Reals]:
        return tangent((u - 0.5) / 4), tangent((v - 0.5) / 4)

    def _from_plane(self, face: Indices, x: Reals, y: Reals) -> tuple[Reals, Reals]:
        return 0.5 + 4 * arctangent(x), 0.5 + 4 * arctangent(y)


class AxisFunction(NamedTuple):
    """Maps p, from -1 to 1 along a face, to p / (1 + c (1 - p²)) on the cube.

    c is the coefficient. Where the axis `is_affected`, it fades to 0 at the other axis's ends.
    """

    coefficient: float
    is_affected: bool


_PLAIN, _UPRIGHT = AxisFunction(0.28, is_affected=False), AxisFunction(0.4, is_affected=True)
# JVET's functions for u and v. The back face lies on its side.
GENERALISED_FACES = (
    *[(_PLAIN, _UPRIGHT)] * 3,
    *[(_PLAIN, _PLAIN), (_UPRIGHT, _PLAIN), (_PLAIN, _PLAIN)],
)
_COEFFICIENTS, _ARE_AFFECTED = np.array(GENERALISED_FACES).T  # each by axis and face


class GeneralisedCube(Cube):
    """H.274's generalised cubemap, with the parameters of JVET's tests."""

    def weights(self, face: int, u: Reals, v: Reals) -> Reals:
        weights = super().weights(face, u, v)
        for p, c in self._axes(face, u, v):
            divisor = 1 + c * (1 - p * p)
            weights = weights * (1 + c * (1 + p * p)) / (divisor * divisor)
        return weights

    def _to_plane(self, face: int, u: Reals, v: Reals) -> tuple[Reals, Reals]:
        x, y = (p / (1 + c * (1 - p * p)) for p, c in self._axes(face, u, v))
        return x, y

    def _from_plane(self, face: Indices, x: Reals, y: Reals) -> tuple[Reals, Reals]:
        def inverse(offset: Reals, c: Reals) -> Reals:
            root: Reals = np.sqrt(1 + 4 * c * (1 + c) * offset * offset)
            return 2 * offset * (1 + c) / (1 + root)

        # One axis of each face is unaffected, so this is right for it, and then settles the other.
        p, q = inverse(x, _COEFFICIENTS[0, face]), inverse(y, _COEFFICIENTS[1, face])
        p, q = inverse(x, _coefficient(0, face, q)), inverse(y, _coefficient(1, face, p))
        return super()._from_plane(face, p, q)

    def _axes(self, face: int, u: Reals, v: Reals) -> list[tuple[Reals, Reals]]:
        """p and c of `AxisFunction`, across and down."""
        p, q = super()._to_plane(face, u, v)
        return [(p, _coefficient(0, face, q)), (q, _coefficient(1, face, p))]


def _coefficient(axis: int, face: int | Indices, other: Reals) -> Reals:
    return np.asarray(_COEFFICIENTS[axis, face] * (1 - _ARE_AFFECTED[axis, face] * other * other))


def _on_cube(face: int, x: Reals, y: Reals, depth: Reals | float = 1.0) -> Directions:
    return Directions(
        *(centre * depth + across * x + down * y for centre, across, down in _CUBE_AXES[face].T)
    )


def across_cube_edge(face: int, u: Reals, v: Reals) -> tuple[Indices, Reals, Reals]:
    """The face, u and v of points beyond an edge of a face, were the cube unfolded there."""
    x, y = 2 * u - 1, 2 * v - 1
    depth = 2 - np.maximum(np.abs(x), np.abs(y))
    return Cube().locate(_on_cube(face, x.clip(-1, 1), y.clip(-1, 1), depth))
