"""VVC's block data, held against the streams' bytes and against counts from VTM's trace."""

from functools import cache
from itertools import islice

import numpy as np
import pytest

import viewlab
from helpers.foreign_streams import x265_stream
from helpers.official_streams import vvc_stream
from viewlab.codecs.common.unit_boxes import boxes_of
from viewlab.codecs.vvc.decoder.block_arrays import TRAITS
from viewlab.codecs.vvc.syntax.extension import RESEARCH_TOOLS

STREAMS = ["ACTPIC_A_Huawei_3", "IBC_A_Tencent_2", "RPR_B_Alibaba_3", "SCALING_A_InterDigital_1"]
STREAMS += ["SUBPIC_C_ERICSSON_1", "CodingToolsSets_B_Tencent_2", "JCCR_A_Nokia_2"]
STREAMS += ["BDPCM_A_Orange_2"]
PANORAMA = "WRAP_A_InterDigital_4"


@pytest.fixture(scope="module")
def pictures_of(data_dir):
    return cache(lambda name: list(islice(viewlab.inspect(vvc_stream(data_dir, name)), 9)))


def coverage(boxes, picture):
    counts = np.zeros((picture.frame.height, picture.frame.width), int)
    for x, y, width, height in boxes.tolist():
        counts[y : y + height, x : x + width] += 1
    return counts


@pytest.mark.parametrize("name", STREAMS)
def test_units_tile_the_picture_and_their_bits_add_up(pictures_of, name):
    for picture in pictures_of(name):
        units = picture.coding_units
        assert sum(picture.syntax_bits.values()) == pytest.approx(picture.bits)
        assert units["bits"].sum() == pytest.approx(picture.bits - picture.syntax_bits["headers"])
        assert min(units["bits"].min(), *picture.syntax_bits.values()) >= 0
        assert np.array_equal(units["size"], np.maximum(units["width"], units["height"]))
        assert (coverage(boxes_of(units), picture) == 1).all()
        assert (coverage(boxes_of(picture.prediction_units), picture) == 1).all()
        assert coverage(boxes_of(picture.transform_units), picture).max() <= 1
        assert coverage(boxes_of(picture.chroma_units), picture).max() <= picture.frame.has_chroma


def test_a_dual_tree_tiles_the_picture_a_second_time(pictures_of):
    picture = pictures_of("ACTPIC_A_Huawei_3")[0]
    units = picture.chroma_units
    assert (coverage(picture.blocks_using("dual_tree"), picture) == 1).all()
    assert np.array_equal(picture.blocks_using("cclm"), boxes_of(units[units["intra_mode"] > 66]))


def test_a_block_copy_points_at_whole_samples_of_its_own_picture(pictures_of):
    picture = pictures_of("IBC_A_Tencent_2")[0]
    rows = np.flatnonzero(picture.coding_units["mode"] == picture.MODES.index("ibc"))
    copies = picture.prediction_units[np.isin(picture.prediction_units["cu"], rows)]
    assert len(copies)
    assert np.array_equal(boxes_of(copies), picture.blocks_using("ibc"))
    assert (copies["reference_index"] == -1).all()
    vectors = copies["vector"][:, 0]
    assert (vectors % 1 == 0).all()
    assert (boxes_of(copies)[:, :2] + vectors >= 0).all()
    assert (vectors + boxes_of(copies)[:, 2:] <= 0).any(axis=1).all()  # above it, or to its left


def test_the_counts_are_those_of_vtm(pictures_of):
    """From the trace D_BLOCK_STATISTICS_CODED, for POC 0 to 8."""
    pictures = pictures_of("ACTPIC_A_Huawei_3")
    assert sum(len(picture.coding_units) for picture in pictures) == 1000
    expected = {
        "mtt": 874,
        "dual_tree": 185,
        "mrl": 18,
        "mmvd": 12,
        "sbtmvp": 49,
        "transform_skip": 10,
        "affine": 16,
    }
    assert {of: sum(len(each.blocks_using(of)) for each in pictures) for of in expected} == expected


def test_every_standard_tool_has_blocks_in_some_stream(pictures_of):
    pictures = [picture for name in [*STREAMS, PANORAMA] for picture in pictures_of(name)]
    unused = [of for of in TRAITS.tools if not any(len(p.blocks_using(of)) for p in pictures)]
    assert unused == RESEARCH_TOOLS


def test_blocks_wrap_around_where_their_vectors_cross_a_side(pictures_of):
    for picture in pictures_of(PANORAMA):
        parts = picture.prediction_units
        left = parts["x"][:, np.newaxis] + parts["vector"][..., 0]
        crosses = (left < 0) | (left + parts["width"][:, np.newaxis] > picture.frame.width)
        rows = np.unique(parts["cu"][(crosses & (parts["reference_index"] >= 0)).any(axis=1)])
        expected = boxes_of(picture.coding_units[rows])
        assert np.array_equal(picture.blocks_using("wraparound_mc"), expected)


def test_an_average_is_never_among_the_first_two_candidates(pictures_of):
    for picture in pictures_of("ACTPIC_A_Huawei_3"):
        parts = picture.prediction_units
        averaged = coverage(picture.blocks_using("pairwise"), picture)
        halved = coverage(picture.blocks_using("gpm"), picture)
        assert (parts["merge_index"][(averaged > halved)[parts["y"], parts["x"]]] >= 2).all()


def test_a_tool_of_the_other_codec_has_no_blocks(pictures_of):
    hevc, vvc = next(viewlab.inspect(x265_stream(frames=1))), pictures_of("IBC_A_Tencent_2")[0]
    assert hevc.blocks_using("mip").shape == vvc.blocks_using("amp").shape == (0, 4)
    assert len(hevc.chroma_units) == 0
    with pytest.raises(viewlab.InputError, match="did you mean 'lfnst'"):
        hevc.blocks_using("lfnts")


@pytest.mark.parametrize(
    ("mode", "sides", "direction"),
    [
        (18, (64, 4), (-32, 0)),
        (50, (4, 64), (0, -32)),
        (2, (8, 8), (-32, 32)),
        (2, (16, 8), (35, -32)),
        (8, (16, 8), (-32, 16)),
        (66, (8, 16), (-32, 35)),
        (60, (8, 16), (16, -32)),
        (15, (64, 4), (512, -32)),
        (53, (4, 64), (-32, 512)),
    ],
)
def test_oblong_blocks_have_wide_angles(mode, sides, direction):
    (found,) = TRAITS.intra_directions(np.array([mode]), np.array([sides]))
    assert tuple(32 * found) == direction
