"""Points spread almost evenly over the sphere, by subdividing an icosahedron."""

import math

import numpy as np

from viewlab.video.sphere.projections import Directions, directions_at
from viewlab.video.sphere.trigonometry import Reals


def icosahedron_points(subdivisions: int) -> Directions:
    """The 10 * 4**subdivisions + 2 vertices, as unit vectors."""
    north, south = poles = np.array([(0.0, 0.0, 1.0), (0.0, 0.0, -1.0)])
    longitudes, height = np.arange(6) / 5, np.full(6, 1 / math.sqrt(5))
    upper = np.stack(directions_at(longitudes, height), axis=-1)
    lower = np.stack(directions_at(longitudes + 0.1, -height), axis=-1)
    # The twenty triangles pair up into ten rhombi, each of which subdivides as a square grid.
    rhombi = np.array(
        [[(north, upper[i + 1]), (upper[i], lower[i])] for i in range(5)]
        + [[(upper[i + 1], lower[i + 1]), (lower[i], south)] for i in range(5)]
    )
    for _ in range(subdivisions):
        rhombi = _subdivide(rhombi)
    # Each rhombus leaves two of its sides to its neighbours, and none has a pole.
    return Directions(*np.concatenate([poles, rhombi[:, 1:, :-1].reshape(-1, 3)]).T)


def _subdivide(rhombi: Reals) -> Reals:
    side = 2 * rhombi.shape[1] - 1
    finer = np.empty((len(rhombi), side, side, 3))
    finer[:, ::2, ::2] = rhombi
    finer[:, 1::2, ::2] = rhombi[:, :-1] + rhombi[:, 1:]
    finer[:, ::2, 1::2] = rhombi[:, :, :-1] + rhombi[:, :, 1:]
    finer[:, 1::2, 1::2] = rhombi[:, 1:, :-1] + rhombi[:, :-1, 1:]
    finer /= np.linalg.norm(finer, axis=-1, keepdims=True)
    return finer
