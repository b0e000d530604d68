"""Each wrapped candidate, and where it must stay unavailable, on hand-built motion fields."""

import pytest

from helpers.motion_fields import WIDTH, forward, picture, probe

OFFSET = WIDTH - 16  # as in a padded picture
STILL, MOVED = forward(0, 0, 0), forward(0, 12, -4)
LEFT_EDGE, RIGHT_EDGE = (0, 64, 16), (WIDTH - 16, 64, 16)


def field(is_wrapped=True, collocated=None, **tools):
    tools |= {"wraparound_mc": True, "wraparound_mvp": is_wrapped, "wraparound_offset": OFFSET}
    header = {"slice_temporal_mvp_enabled_flag": collocated is not None}
    return probe(picture(2), [collocated or picture(1)], tools=tools, **header)


def collocated_with(*place):
    own = picture(1)
    earlier = probe(own, [picture(0)])
    earlier.code(*place, MOVED)
    earlier.finish()
    return own


@pytest.mark.parametrize(
    ("cu", "place"),
    [(LEFT_EDGE, (OFFSET - 8, 56)), (RIGHT_EDGE, (16, 56)), ((WIDTH - 16, 80, 16), (16, 72))],
    ids=["B2", "B0", "B0 within a CTU row"],
)
@pytest.mark.parametrize("is_wrapped", [True, False])
def test_a_spatial_neighbour_is_read_at_the_other_side(cu, place, is_wrapped):
    motion = field(is_wrapped, affine=True)
    motion.code(*place, 8, MOVED)
    vector = (12, -4) if is_wrapped else (0, 0)
    assert motion.merge_candidates(*cu)[0] == (MOVED if is_wrapped else STILL)
    assert motion.predictors(*cu, 0, 0)[0] == vector
    assert motion.corner_predictors(*cu, 0, 0)[0] == 3 * [vector]


@pytest.mark.parametrize(
    ("cu", "y"), [(LEFT_EDGE, 72), (LEFT_EDGE, 80), ((0, 80, 16), 72)], ids=["A1", "A0", "B2"]
)
def test_what_is_not_yet_decoded_stays_unavailable(cu, y):
    motion = field()
    motion.code(OFFSET - 8, y, 8, MOVED)
    assert MOVED not in motion.merge_candidates(*cu)
    assert motion.predictors(*cu, 0, 0) == [(0, 0), (0, 0)]


@pytest.mark.parametrize("is_wrapped", [True, False])
def test_the_temporal_corner_is_read_at_the_other_side(is_wrapped):
    motion = field(is_wrapped, collocated_with(16, 80, 8))
    assert (motion.merge_candidates(*RIGHT_EDGE)[0] == MOVED) == is_wrapped
    assert (motion.predictors(*RIGHT_EDGE, 0, 0)[0] == (12, -4)) == is_wrapped


def test_the_temporal_corner_stays_out_of_the_next_ctu_row():
    motion = field(True, collocated_with(16, 64, 8))
    assert MOVED not in motion.merge_candidates(WIDTH - 16, 48, 16)


@pytest.mark.parametrize("is_wrapped", [True, False])
def test_sub_block_temporal_motion_wraps_instead_of_being_clipped(is_wrapped):
    motion = field(is_wrapped, collocated_with(32, 64, 16), sbtmvp=True)
    motion.code(WIDTH - 24, 72, 8, forward(0, 4 * 32, 0))
    assert (motion.sub_block_candidates(*RIGHT_EDGE)[0] == MOVED) == is_wrapped


@pytest.mark.parametrize("is_wrapped", [True, False])
def test_an_affine_model_is_inherited_across_the_edge(is_wrapped):
    """Its vectors grow by a quarter sample for each sample to the right and downward."""
    motion = field(is_wrapped, affine=True)
    motion.code(16, 64, 16, STILL, corners=[(0, 0), (16, 0)])
    inherited = [(-16, 16), (0, 16), (-16, 32)]
    assert (motion.corner_predictors(WIDTH - 16, 80, 16, 0, 0)[0] == inherited) == is_wrapped
    first = motion.sub_block_candidates(WIDTH - 16, 80, 16)[0]
    assert first[WIDTH - 16, 80, 4, 4] == forward(0, -14, 18) if is_wrapped else first == STILL


@pytest.mark.parametrize("is_wrapped", [True, False])
def test_a_constructed_candidate_takes_its_first_corner_from_the_other_side(is_wrapped):
    motion = field(is_wrapped, affine=True)
    motion.code(OFFSET - 8, 56, 8, forward(0, 0, 0))
    motion.code(8, 56, 8, forward(0, 16, 0))
    first = motion.sub_block_candidates(*LEFT_EDGE)[0]
    assert first[12, 64, 4, 4] == forward(0, 14, 2) if is_wrapped else first == STILL


def test_history_comes_newest_first_and_then_the_pairwise_average():
    motion = field(hmvp=True, pairwise=True)
    for index, x in enumerate([4, 8, 20, 8]):
        motion.code(64 + 8 * index, 0, 8, forward(0, x, 0))
    expected = [forward(0, x, 0) for x in (8, 20, 4, 14, 0, 0)]
    assert motion.merge_candidates(128, 32, 16) == expected
