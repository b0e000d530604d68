import numpy as np
import pytest

from viewlab.kernels.studies.hybrid import MODE_NAMES, blank_field
from viewlab.studies.hybrid.mode_maps import OUTLINE, draw_modes, pictures_to_map
from viewlab.studies.hybrid.receiver import ReceivedPicture
from viewlab.video.frame import Frame


def drawn(width, height, *units):
    """A unit is its first cell's row and column, its level, its mode, and whether it is PDC."""
    field = blank_field(width, height)
    for row, column, level, mode, is_pdc in units:
        cells = field[row : row + 2**level, column : column + 2**level]
        cells["mode"], cells["is_pdc"] = MODE_NAMES.index(mode), is_pdc
        cells["level"] = cells["coded_level"] = level
    frame = Frame((np.full((height, width), 128, np.uint8),))
    return draw_modes(ReceivedPicture(frame, frame, frame, field))


def test_each_mode_has_its_look():
    image = drawn(64, 32, (0, 0, 1, "dc", 1), (0, 2, 1, "detail", 1), (0, 4, 1, "na", 1))
    assert (image[:16, :16] == 128).all()
    red, green, blue = np.moveaxis(image[:16, 16:32], -1, 0)
    assert ((red > green) & (green > blue)).all()
    assert not image[:, 32:].any()
    assert not image[16:].any()


def test_only_a_unit_that_is_not_pdc_is_outlined_and_on_all_four_sides():
    image = drawn(64, 64, (0, 0, 3, "dc", 1), (2, 2, 1, "dc", 0))
    image_with_small_neighbours = drawn(64, 64, (2, 2, 1, "dc", 0))
    expected = np.zeros((64, 64), bool)
    expected[[16, 32], 16:32] = expected[16:32, [16, 32]] = True
    for of in (image, image_with_small_neighbours):
        assert np.array_equal((of == OUTLINE).all(axis=-1), expected)


@pytest.mark.parametrize(("size", "shape"), [((1920, 1080), (405, 720)), ((70, 18), (18, 70))])
def test_a_map_keeps_the_picture_s_shape_and_a_large_one_is_reduced(size, shape):
    assert drawn(*size).shape == (*shape, 3)


@pytest.mark.parametrize(
    ("frames", "periods", "expected"),
    [
        (17, [30], [7, 8, 9]),
        (61, [30], [27, 28, 29]),
        (17, [30, 8], [5, 6, 7]),
        (4, [30], [1, 2, 3]),
        (9, [1], [3, 4, 5]),
        (2, [30], [0, 1]),
    ],
)
def test_the_mapped_pictures_keep_away_from_refresh_points(frames, periods, expected):
    assert list(pictures_to_map(frames, periods)) == expected
