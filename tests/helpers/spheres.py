"""Pictures of a known function on the sphere, and 360Lib's reference files."""

import numpy as np
import pytest

from viewlab.video.frame import Frame, sample_type
from viewlab.video.sphere.geometry import Layout

LAYOUTS = [
    Layout("erp", 256, 128),
    Layout("perp", 250, 126),
    Layout("eap", 256, 128),
    Layout("cmp", 192, 128),
    Layout("eac", 192, 128),
    Layout("gcmp", 192, 128),
]
every_layout = pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: layout.projection)


def anchor_file(data_dir, name):
    path = data_dir.parent / "anchors" / "sphere" / name
    if not path.is_file():
        pytest.skip(f"360Lib's {name} is not beside the test clips")
    return path


def shade(front, right, up):
    """A smooth 10-bit picture that has no symmetry."""
    return 512 + (200 * front + 300 * right - 250 * up) / np.sqrt(front**2 + right**2 + up**2)


def shaded_frame(layout):
    planes = []
    for grid in map(layout.grid, range(3)):
        plane = np.empty(grid.shape, np.uint16)
        rows, columns = np.indices(grid.face_shape)
        for face, area in enumerate(grid.faces()):
            plane[area] = np.rint(shade(*grid.directions(face, rows, columns)))
        planes.append(grid.pad(plane))
    return Frame(planes, 10)


def noise_frame(layout, seed=0, bit_depth=8):
    random, (width, height) = np.random.default_rng(seed), layout.frame_size
    shapes = [(height, width)] + 2 * [(height // 2, width // 2)]
    dtype = sample_type(bit_depth)
    return Frame([random.integers(0, 1 << bit_depth, shape, dtype) for shape in shapes], bit_depth)


def centroid(plane):
    """(x, y) of the plane's centre of mass."""
    rows, columns = np.indices(plane.shape)
    return np.average(columns, weights=plane), np.average(rows, weights=plane)
