import numpy as np
import pytest

from helpers.stereo_pairs import shifted_pair
from viewlab.kernels.studies.intensity.block_fit import UNIT, fit_blocks, refine_disparities
from viewlab.kernels.studies.intensity.disparity_search import search_disparities


def fit_in_place(picture, reference, size=8, bit_depth=8, limit=None):
    vectors = np.zeros((*(-(-side // size) for side in picture.shape), 2), np.int32)
    planes = (plane.astype(np.uint16) for plane in (picture, reference))
    fitted, gains, offsets = fit_blocks(*planes, vectors, size, bit_depth, limit)
    return fitted, gains / UNIT, offsets / UNIT


@pytest.mark.parametrize("size", [2, 4, 8, 16])
@pytest.mark.parametrize("bit_depth", [8, 10, 16])
def test_the_fit_is_numpys_least_squares(size, bit_depth):
    f, g = np.random.default_rng(size).integers(0, 1 << bit_depth, (2, 22, 35))
    fitted, gains, _ = fit_in_place(f, g, size, bit_depth)
    for row, column in np.ndindex(gains.shape):
        block = np.s_[row * size : (row + 1) * size, column * size : (column + 1) * size]
        if np.ptp(f[block]):
            a, b = np.polyfit(f[block].ravel(), g[block].ravel(), 1)
            assert gains[row, column] == pytest.approx(a, abs=1 / UNIT)
            expected = np.clip(a * f[block] + b, 0, (1 << bit_depth) - 1)
            assert fitted[block] == pytest.approx(expected, abs=0.5 + (1 << bit_depth) / UNIT)


def test_the_largest_sums_do_not_overflow():
    f = 65535 * (np.indices((16, 16)).sum(axis=0) % 2)
    fitted, gains, offsets = fit_in_place(f, 65535 - f, 16, 16)
    assert (gains.item(), offsets.item()) == (-1, 65535)
    assert (fitted == 65535 - f).all()


def test_a_known_gain_and_offset_are_recovered_from_a_shifted_pair():
    left, right = shifted_pair((128, 64), (11, -2))
    reference, picture = 9 * left.astype(np.uint16) - 100, 8 * right.astype(np.uint16)
    vectors = 2 * search_disparities(right, left, 32, 4)
    _, gains, offsets = fit_blocks(picture, reference, vectors, 8, 12, None)
    assert (gains[1:, :-2] == 9 / 8 * UNIT).all()
    assert (offsets[1:, :-2] == -100 * UNIT).all()


@pytest.mark.parametrize(
    ("true_gain", "limit", "gain"), [(2, 0.25, 1.25), (0.5, 0.25, 0.75), (1.5, 1, 1.5), (2, 0, 1)]
)
def test_the_offset_suits_the_bounded_gain(true_gain, limit, gain):
    f = 2 * np.arange(64).reshape(8, 8)
    _, gains, offsets = fit_in_place(f, true_gain * f, limit=int(limit * UNIT))
    assert (gains.item(), offsets.item()) == (gain, (true_gain - gain) * f.mean())


def test_a_flat_block_keeps_a_gain_of_one_and_takes_the_mean():
    fitted, gains, _ = fit_in_place(np.full((8, 8), 7), 2 * np.arange(64).reshape(8, 8))
    assert gains.item() == 1
    assert (fitted == 63).all()


def test_fitted_samples_are_clipped():
    f = np.array([[0, 0], [0, 200]])
    assert fit_in_place(f, np.full((2, 2), 250), 2, limit=0)[0].tolist() == [[200, 200], [200, 255]]
    assert fit_in_place(f, np.full((2, 2), 10), 2, limit=0)[0].tolist() == [[0, 0], [0, 160]]


@pytest.mark.parametrize("size", [2, 4, 8, 16])
@pytest.mark.parametrize("half", [(1, 0), (0, 1), (1, 1)])
def test_half_samples_are_found_and_fitted(size, half):
    left = 4 * np.random.default_rng(0).integers(0, 256, (48, 64), np.uint16)
    shifts = [(-2 - y * half[1], -3 - x * half[0]) for y in (0, 1) for x in (0, 1)]
    right = sum(np.roll(left, shift, (0, 1)) for shift in shifts) // 4
    vectors = refine_disparities(right, left, np.full((6, 8, 2), (3, 2), np.int32), size)
    found = (vectors[: 32 // size, : 48 // size] == (6 + half[0], 4 + half[1])).all(axis=2)
    # A small block may find a better whole-sample match by chance.
    assert found.mean() > (0.95 if size >= 8 else 0.4)
    fitted, _, _ = fit_blocks(right, left, vectors, size, 10, None)
    assert (fitted == right)[:32, :48][found.repeat(size, 0).repeat(size, 1)].all()


def test_a_field_of_the_wrong_shape_is_refused():
    plane = np.zeros((16, 16), np.uint16)
    with pytest.raises(ValueError, match="a vector for each block"):
        refine_disparities(plane, plane, np.zeros((1, 2, 2), np.int32), 8)
