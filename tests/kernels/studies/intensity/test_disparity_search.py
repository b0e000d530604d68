import numpy as np
import pytest

from helpers.stereo_pairs import shifted_pair
from viewlab.kernels.studies.intensity.disparity_search import search_disparities


@pytest.mark.parametrize("shift", [(0, 0), (5, 0), (-37, 3), (150, -7), (-160, 12)])
def test_a_shift_within_reach_is_found(shift):
    left, right = shifted_pair((640, 128), shift)
    vectors = search_disparities(right, left, 160, 12)
    seen_by_both = vectors[2:-2, 20:-20]
    assert (seen_by_both == shift).all(axis=2).mean() > 0.98


@pytest.mark.parametrize("size", [(1, 1), (3, 50), (9, 7), (301, 2), (77, 45)])
@pytest.mark.parametrize("reach", [(0, 0), (3, 1), (500, 70)])
def test_vectors_keep_to_the_reach_and_the_picture(size, reach):
    left, right = np.random.default_rng(1).integers(0, 256, (2, *size[::-1]), np.uint8)
    vectors = search_disparities(right, left, *reach)
    rows, columns = -(-size[1] // 8), -(-size[0] // 8)
    assert vectors.shape == (rows, columns, 2)
    assert (np.abs(vectors) <= reach).all()
    corners = vectors + 8 * np.dstack(np.meshgrid(range(columns), range(rows)))
    assert ((corners >= 0) & (corners <= (8 * columns - 8, 8 * rows - 8))).all()


def test_flat_pictures_have_no_disparity():
    flat = np.full((40, 400), 90, np.uint8)
    assert not search_disparities(flat, flat + 9, 100, 4).any()


def test_planes_of_two_sizes_are_refused():
    with pytest.raises(ValueError, match="one size"):
        search_disparities(np.zeros((8, 8), np.uint8), np.zeros((8, 16), np.uint8), 4, 4)
