"""NBDV's search order and each of its fallbacks, on hand-built motion fields."""

import numpy as np
import pytest

from helpers.motion_fields import HEIGHT, WIDTH, depth_picture, forward, picture, probe

NOWHERE, LEFT, ABOVE, FIRST_PICTURE, SECOND_PICTURE, DDV, HEADER, DEPTH = range(8)
CU = 80, 80, 16
LEFT_CU, ABOVE_CU = (72, 88, 8), (88, 72, 8)


def dependent_view(references=None, tools=(), **options):
    """A picture at POC 4 whose last reference is the base view."""
    references = references or [picture(0, layer=1)]
    tools = {"inter_view_motion": True, **dict(tools)}
    return probe(picture(4, layer=1), [*references, picture(4)], tools=tools, **options)


def coded_with_disparity(poc, x, **traits):
    """An earlier picture of the view, with a disparity vector at the CU's centre alone."""
    own = picture(poc, layer=1, **traits)
    field = probe(own, [picture(poc)])
    if x is not None:
        field.code(88, 88, 8, forward(0, x, 0))
    field.finish()
    return own


def test_the_left_neighbour_comes_first_and_is_not_filtered():
    field = dependent_view([coded_with_disparity(0, 30)])
    field.code(*ABOVE_CU, forward(1, 20, 0))
    field.code(*LEFT_CU, forward(1, 11, -3))
    assert field.disparity(*CU) == (11, -3, LEFT)


def test_a_temporal_vector_to_the_left_is_passed_over_for_the_one_above():
    field = dependent_view([coded_with_disparity(0, 30)])
    field.code(*ABOVE_CU, forward(1, 20, 0))
    field.code(*LEFT_CU, forward(0, 11, -3))
    assert field.disparity(*CU) == (20, 0, ABOVE)


@pytest.mark.parametrize("place", [(72, 72), (72, 80), (80, 72), (96, 72), (72, 96)])
def test_no_other_neighbour_counts(place):
    field = dependent_view()
    field.code(*place, 8, forward(1, 20, 0))
    assert field.disparity(*CU) == (0, 0, NOWHERE)


def test_a_disparity_vector_in_the_second_list_counts():
    earlier, base = picture(0, layer=1), picture(4)
    field = probe(picture(4, layer=1), [earlier], [base], tools={"inter_view_motion": True})
    field.code(*LEFT_CU, ((0, 5, 5), (0, 17, 1)))
    assert field.disparity(*CU) == (17, 1, LEFT)


@pytest.mark.parametrize(
    ("loser", "winner"),
    [
        ({"poc": 3}, {"poc": 24, "is_random_access": True}),
        ({"poc": 3, "temporal_id": 2}, {"poc": 8, "temporal_id": 1}),
        ({"poc": 0, "temporal_id": 1}, {"poc": 6, "temporal_id": 1}),
    ],
    ids=["random access", "lowest temporal id", "nearest"],
)
def test_the_order_of_the_reference_pictures(loser, winner):
    references = [coded_with_disparity(x=10, **loser), coded_with_disparity(x=20, **winner)]
    for order in (references, references[::-1]):
        assert dependent_view(order).disparity(*CU) == (20, 0, FIRST_PICTURE)


def test_a_second_picture_is_searched_but_no_third():
    empty, other_empty = coded_with_disparity(3, None), coded_with_disparity(2, None)
    far = coded_with_disparity(0, 30)
    assert dependent_view([empty, far]).disparity(*CU) == (30, 0, SECOND_PICTURE)
    assert dependent_view([empty, far, other_empty]).disparity(*CU) == (0, 0, NOWHERE)


def test_only_the_centre_of_a_reference_picture_counts():
    field = dependent_view([coded_with_disparity(0, 30)])
    assert field.disparity(64, 64, 32) == field.disparity(80, 80, 8) == (0, 0, NOWHERE)


@pytest.mark.parametrize(("ddv", "expected"), [(True, (9, 2, DDV)), (False, (0, 0, NOWHERE))])
def test_ddv_hands_the_last_cus_vector_on(ddv, expected):
    field = dependent_view(tools={"ddv": ddv})
    assert field.disparity(*CU)[:2] == (0, 0)
    field.code(0, 0, 8, forward(1, 9, 2))
    field.code(8, 0, 8, forward(0, 1, 1))
    field.code(16, 0, 8, forward(0, 1, 1))
    assert field.disparity(*CU) == expected


def depth_with_corners(x, y, size):
    """The largest corner is 40. A nearer sample inside the block must not count."""
    values = np.zeros((HEIGHT, WIDTH))
    values[y, x], values[y + size - 1, x + size - 1], values[y + 4, x + 4] = 25, 40, 200
    return depth_picture(values)


def test_refinement_reads_the_base_views_depth_where_nbdv_points():
    field = dependent_view(
        tools={"depth_refinement": True},
        links={"base_depth": depth_with_corners(90, 81, 16)},
        base_depth_scale=2 << 16,
        base_depth_offset=3 << 16,
    )
    field.code(*LEFT_CU, forward(1, 40, 4))
    assert field.disparity(*CU) == (83, 4, LEFT)


def test_depth_first_order_converts_the_largest_corner_of_the_views_own_depth():
    field = dependent_view(
        tools={"disparity": "depth"},
        links={"own_depth": depth_with_corners(*CU)},
        own_depth_scale=-1 << 15,
    )
    field.code(*LEFT_CU, forward(1, 40, 4))
    assert field.disparity(*CU) == (-20, 0, DEPTH)


@pytest.mark.parametrize(
    ("method", "expected"), [("zero", (0, 0, 0)), ("global", (-28, 4, HEADER))]
)
def test_the_baselines_ignore_the_neighbours(method, expected):
    field = dependent_view(
        tools={"disparity": method}, global_disparity_x=-28, global_disparity_y=4
    )
    field.code(*LEFT_CU, forward(1, 40, 4))
    assert field.disparity(*CU) == expected


def test_a_tool_without_the_depth_it_needs_is_refused():
    with pytest.raises(ValueError, match="base view's depth"):
        dependent_view(tools={"depth_refinement": True})
