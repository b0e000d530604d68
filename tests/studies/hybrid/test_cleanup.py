"""The rules on fields that are laid out by hand. N is NA, D is DC and H the detail mode."""

import numpy as np
import pytest

from viewlab.kernels.studies.hybrid import FORBIDDEN, blank_field
from viewlab.studies.hybrid import cleanup


def modes(text):
    return np.array([["NDH".index(letter) for letter in row] for row in text.split()], np.uint8)


def field(text, level=0):
    layout = modes(text)
    cells = blank_field(8 * layout.shape[1], 8 * layout.shape[0])
    cells["mode"], cells["level"] = layout, level
    return cells


@pytest.mark.parametrize(
    ("before", "level", "after"),
    [
        ("NNN NDN NNN", 0, "NNN NNN NNN"),
        ("NNN NHN NNN", 0, "NNN NNN NNN"),
        ("DNN NNN", 0, "NNN NNN"),
        ("DDD DND DDD", 0, "DDD DND DDD"),
        ("NNND NNDN NNNN", 0, "NNND NNDN NNNN"),
        ("NNNN NNNN NNDD NNDD", 1, "NNNN NNNN NNNN NNNN"),
        ("NNNN NNNN NNDD NNDD", 0, "NNNN NNNN NNDD NNDD"),
        ("NNNND NNNND", 1, "NNNNN NNNNN"),
        ("DD DD", 3, "DD DD"),
    ],
)
def test_only_a_borrowing_unit_amid_na_is_removed(before, level, after):
    assert np.array_equal(cleanup.without_islands(field(before, level)), modes(after))


def test_a_cell_changes_only_where_its_two_neighbours_in_time_agree():
    cleaned = cleanup.without_flips(modes("NDNDNH"), modes("DNDNHD"), modes("NDDNDH"))
    assert np.array_equal(cleaned, modes("NDDNHH"))


def test_joint_prices_a_change_and_rules_out_a_return():
    prices = cleanup.prices_against_returning(modes("DN"), modes("DD"))
    assert prices.tolist() == [[[0, 0, 0], [FORBIDDEN, 0, 0]]]
    errors = np.array([[[90, 90]], [[50, 50]], [[10, 10]]], np.int32)
    prices = cleanup.prices_of_leaving(modes("DD"), modes("DN"), errors, 7)
    assert prices.tolist() == [[[7 + 20, 0, 7], [0, 0, 0]]]
