import numpy as np
import pytest

from viewlab.studies.sphere.boundary import Boundary
from viewlab.video.sphere.geometry import Layout


@pytest.mark.parametrize(
    ("projection", "width", "ctu_size", "expected"),
    [
        ("erp", 512, 64, [0, 7]),
        ("erp", 480, 64, [0, 6, 7]),
        ("perp", 512, 64, [0, 1, 7, 8]),
        ("perp", 504, 64, [0, 1, 7]),  # the last CTU column holds only padding
        ("perp", 256, 32, [0, 1, 2, 6, 7, 8]),
        ("erp", 48, 64, [0]),
    ],
)
def test_the_ctu_columns_cover_64_unpadded_samples_a_side(projection, width, ctu_size, expected):
    boundary = Boundary(Layout(projection, width, width // 2), ctu_size, 64)
    assert list(np.flatnonzero(boundary.ctu_columns)) == expected
    assert set(np.flatnonzero(boundary.columns) // ctu_size) == set(expected)


@pytest.mark.parametrize(("width", "last"), [(4432, 34), (832, 6), (512, 4), (504, 3)])
def test_an_edge_of_one_sample_takes_one_ctu_a_side(width, last):
    boundary = Boundary(Layout("perp", width, width // 2), 128, 1)
    assert list(np.flatnonzero(boundary.ctu_columns)) == [0, last]


def test_a_larger_source_has_the_boundary_at_the_same_longitudes():
    columns = Boundary(Layout("perp", 512, 256), 64, 64).source_columns(1024)
    assert list(np.flatnonzero(columns)) == [*range(240), *range(880, 1024)]
