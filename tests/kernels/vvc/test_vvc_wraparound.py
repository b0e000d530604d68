"""Each wrapped candidate of VVC, and where it must stay unavailable, on hand-built motion fields.

The picture is four by two CTUs of 64, and wraps as padded ERP does.
"""

import pytest

from helpers.vvc_coding import vvc_settings
from viewlab.codecs.common.codec import EncoderInput
from viewlab.codecs.vvc.encoder.clip_source import ClipSource
from viewlab.codecs.vvc.encoder.headers import StreamHeaders
from viewlab.codecs.vvc.syntax import kernel_parameters as kernel
from viewlab.kernels.vvc.coding import BlockMaps, MotionProbe, PictureState
from viewlab.video.sequence import open_sequence

WIDTH, HEIGHT, OFFSET = 256, 128, 240
LEFT_EDGE, RIGHT_EDGE, LOWER_RIGHT_EDGE = (0, 64, 16), (240, 64, 16), (240, 80, 16)
STILL, MOVED, OTHER = (0, 0), (48, -16), (64, 32)
WRAPPED, PLAIN = {"wraparound_mvp"}, set()

on_and_off = pytest.mark.parametrize("wraps", [True, False], ids=["on", "off"])


class Field:
    """A P picture, and the one before it, which is its collocated picture."""

    def __init__(self, wraps=True, tile_columns=(0, 4)):
        tools = {"wraparound_mc": True, "wraparound_mvp": wraps}
        settings = vvc_settings("jvet-low-delay-p", ctu_size=64, tools=tools)
        clip = open_sequence("courtyard-small", size=(WIDTH, HEIGHT)).first(2)
        source = ClipSource(EncoderInput(clip, side_padding=8), settings)
        header = StreamHeaders(source).slice_header(list(source.plans())[1], maps_luma=False)
        layout, probes = header.layout, []
        pictures = [kernel.blank_picture(layout) for _ in range(3)]
        pictures[0].give_up()
        for poc in (1, 2):
            state = PictureState(
                pictures[poc],
                BlockMaps(WIDTH, HEIGHT),
                kernel.sequence_parameters(layout.sps),
                kernel.picture_parameters(header.picture_header, poc),
                tile_columns,
                layout.row_bounds,
                layout.sps.research_tools,
            )
            references = [[(pictures[poc - 1], 1, False, None)], []]
            sets = kernel.SliceSets(None, None, [], None, (None, None))
            probes.append(MotionProbe(state, kernel.slice_parameters(header), references, sets))
        self.earlier, self.own = probes


def assert_no_candidate_moves(probe, block):
    assert {vector for vector, _ in probe.merge_candidates(block)} == {STILL}
    assert probe.predictors(block) == 2 * [(STILL, PLAIN)]
    assert probe.affine_predictors(block) == 2 * [([STILL, STILL], PLAIN)]
    assert {vector for of, _ in probe.sub_block_candidates(block) for vector in of} == {STILL}


@on_and_off
@pytest.mark.parametrize(
    ("block", "neighbour"),
    [
        (LEFT_EDGE, (OFFSET - 8, 56, 8)),
        (RIGHT_EDGE, (16, 56, 8)),
        (LOWER_RIGHT_EDGE, (16, 72, 8)),
        (LOWER_RIGHT_EDGE, (0, 64, 64)),
    ],
    ids=["B2", "B0", "B0 within a CTU row", "B0 in the middle of a CU"],
)
def test_a_spatial_neighbour_is_read_at_the_other_side(block, neighbour, wraps):
    field = Field(wraps)
    field.own.code(neighbour, MOVED)
    if not wraps:
        assert_no_candidate_moves(field.own, block)
        return
    assert field.own.merge_candidates(block)[:2] == [(MOVED, WRAPPED), (STILL, PLAIN)]
    assert field.own.predictors(block) == [(MOVED, WRAPPED), (STILL, PLAIN)]
    assert field.own.affine_predictors(block)[0] == (
        [MOVED, MOVED],
        WRAPPED,
    )  # the translational one


@pytest.mark.parametrize(
    ("block", "neighbour"),
    [
        (LEFT_EDGE, (OFFSET - 8, 72, 8)),
        (LEFT_EDGE, (OFFSET - 8, 80, 8)),
        (LEFT_EDGE, (OFFSET - 8, 64, 8)),
        ((0, 80, 16), (OFFSET - 8, 72, 8)),
        (LEFT_EDGE, (WIDTH - 8, 56, 8)),
        (RIGHT_EDGE, (0, 56, 8)),
        ((240, 0, 16), (16, 120, 8)),
        ((224, 80, 16), (0, 64, 64)),
    ],
    ids=[
        "A1",
        "A0",
        "A2",
        "B2 within a CTU row",
        "the right padding",
        "the left padding",
        "B0 above the picture",
        "a block beside the edge",
    ],
)
def test_what_is_not_yet_decoded_or_is_no_neighbour_stays_unavailable(block, neighbour):
    field = Field()
    field.own.code(neighbour, MOVED, OTHER)
    assert_no_candidate_moves(field.own, block)


def test_another_tile_stays_unavailable():
    field = Field(tile_columns=(0, 2, 4))
    field.own.code((16, 56, 8), MOVED)
    assert_no_candidate_moves(field.own, RIGHT_EDGE)


def test_a_wrapped_merge_candidate_keeps_its_place_and_is_pruned():
    field = Field()
    field.own.code((248, 56, 8), OTHER)
    field.own.code((16, 56, 8), MOVED)
    assert field.own.merge_candidates(RIGHT_EDGE)[:2] == [(OTHER, PLAIN), (MOVED, WRAPPED)]
    assert field.own.predictors(RIGHT_EDGE)[0] == (MOVED, WRAPPED)  # B0 is asked before B1
    field.own.code((16, 56, 8), OTHER)
    assert field.own.merge_candidates(RIGHT_EDGE)[:2] == [(OTHER, PLAIN), (STILL, PLAIN)]


@on_and_off
def test_the_temporal_corner_is_read_at_the_other_side(wraps):
    field = Field(wraps)
    field.earlier.code((16, 80, 8), MOVED)
    field.earlier.code(RIGHT_EDGE, OTHER)
    vector, tools = (MOVED, WRAPPED) if wraps else (OTHER, PLAIN)
    assert field.own.merge_candidates(RIGHT_EDGE)[0] == (vector, tools)
    assert field.own.predictors(RIGHT_EDGE)[0] == (vector, tools)
    assert field.own.affine_predictors(RIGHT_EDGE)[0] == ([vector, vector], tools)


def test_the_temporal_corner_stays_out_of_the_next_ctu_row():
    field = Field()
    field.earlier.code((16, 64, 8), MOVED)
    assert_no_candidate_moves(field.own, (240, 48, 16))


@on_and_off
@pytest.mark.parametrize(
    ("block", "neighbour", "inherited"),
    [
        (LOWER_RIGHT_EDGE, (16, 64, 16), [(-64, 64), (0, 64)]),
        (LEFT_EDGE, (224, 48, 16), [(56, 56), (104, 56)]),
    ],
    ids=["B0", "B2 in the CTU row above"],
)
def test_an_affine_model_is_inherited_across_the_edge(block, neighbour, inherited, wraps):
    """Its vectors grow by a quarter sample for each sample to the right and downward.

    Of the CTU row above, only the outer sub-blocks' vectors are kept, here (8, 56) and (56, 56).
    """
    field = Field(wraps)
    field.own.code(neighbour, STILL, (64, 0))
    expected = (inherited, WRAPPED) if wraps else ([STILL, STILL], PLAIN)
    assert field.own.sub_block_candidates(block)[0] == expected
    assert field.own.affine_predictors(block)[0] == expected


@on_and_off
@pytest.mark.parametrize(
    ("block", "first", "second"),
    [(LEFT_EDGE, (OFFSET - 8, 56, 8), (8, 56, 8)), (RIGHT_EDGE, (232, 56, 8), (16, 56, 8))],
    ids=["top left", "top right"],
)
def test_a_constructed_candidate_takes_a_corner_from_the_other_side(block, first, second, wraps):
    field = Field(wraps)
    field.own.code(first, MOVED)
    field.own.code(second, OTHER)
    for candidates in (field.own.sub_block_candidates(block), field.own.affine_predictors(block)):
        assert (candidates[0] == ([MOVED, OTHER], WRAPPED)) == wraps


@on_and_off
def test_a_constructed_candidate_takes_its_temporal_corner_from_the_other_side(wraps):
    field = Field(wraps)
    field.earlier.code((16, 80, 8), (32, 32))
    field.own.code((232, 56, 8), STILL)
    field.own.code((248, 56, 8), (32, 0))
    first = field.own.sub_block_candidates(RIGHT_EDGE)[0]
    assert first == (([STILL, (32, 0), (0, 32)], WRAPPED) if wraps else ([STILL, (32, 0)], PLAIN))


@on_and_off
@pytest.mark.parametrize(
    ("block", "shift", "beyond", "clipped"),
    [(RIGHT_EDGE, 32, (32, 64, 16), RIGHT_EDGE), ((16, 64, 16), -32, (224, 64, 16), LEFT_EDGE)],
    ids=["right", "left"],
)
def test_sub_block_temporal_motion_wraps_instead_of_being_clipped(
    block, shift, beyond, clipped, wraps
):
    field = Field(wraps)
    field.earlier.code(beyond, MOVED)
    field.earlier.code(clipped, OTHER)
    field.own.code((block[0] - 8, 72, 8), (16 * shift, 0))
    expected = ([MOVED, MOVED], WRAPPED) if wraps else ([OTHER, OTHER], PLAIN)
    assert field.own.sub_block_candidates(block)[0] == expected


def test_only_the_sub_blocks_beyond_the_edge_wrap():
    field = Field()
    field.earlier.code(RIGHT_EDGE, OTHER)
    field.earlier.code((16, 64, 16), MOVED)
    field.own.code((232, 72, 8), (16 * 8, 0))
    assert field.own.sub_block_candidates(RIGHT_EDGE)[0] == ([OTHER, MOVED], WRAPPED)


def test_within_the_picture_sub_block_temporal_motion_is_still_kept_to_its_ctu():
    field = Field()
    field.earlier.code((128, 64, 8), OTHER)
    field.earlier.code((128, 72, 8), OTHER)
    field.earlier.code((144, 64, 16), MOVED)
    field.own.code((104, 72, 8), (16 * 32, 0))
    assert field.own.sub_block_candidates((112, 64, 16))[0] == ([OTHER, OTHER], PLAIN)
