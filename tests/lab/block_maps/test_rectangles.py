"""Drawings of pictures with oblong blocks, block copy and a tree for chroma."""

from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

import viewlab
from helpers.official_streams import vvc_stream
from viewlab.codecs.common.unit_boxes import boxes_of
from viewlab.lab.block_maps.canvas import Canvas
from viewlab.lab.block_maps.colours import PINK, WHITE
from viewlab.lab.block_maps.maps import draw_partition
from viewlab.lab.block_maps.modes import draw_chroma, draw_modes
from viewlab.lab.block_maps.regions import regions_of


def picture_of(data_dir, name, index=0):
    return next(islice(viewlab.inspect(vvc_stream(data_dir, name)), index, None))


@pytest.fixture(scope="module")
def screen(data_dir):
    return picture_of(data_dir, "IBC_A_Tencent_2")


def labels(keys):
    return [key.label for key in keys]


def test_transform_units_one_sample_thin_own_their_pixels(data_dir):
    picture = picture_of(data_dir, "DCI_A_Tencent_3")
    boxes = boxes_of(picture.transform_units)
    assert boxes[:, 2:].min() == 1
    expected = np.full((picture.frame.height, picture.frame.width), -1)
    for row, (x, y, width, height) in enumerate(boxes):
        expected[y : y + height, x : x + width] = row
    assert np.array_equal(Canvas(picture, 1).owners(boxes), expected)


def test_overlapping_boxes_cover_their_union(screen):
    owners = Canvas(screen, 1).owners(np.array([[0, 0, 16, 8], [8, 0, 16, 8]]))
    assert (owners >= 0).sum() == 24 * 8
    assert np.flatnonzero(np.diff(owners[0])).tolist() == [7, 15, 23]


@pytest.mark.parametrize(
    ("mode", "sides", "slope"),
    [(2, (32, 32), -1), (34, (32, 32), 1), (7, (64, 32), -32 / 64), (61, (32, 64), -64 / 32)],
)
def test_an_intra_direction_is_drawn_at_its_wide_angle(screen, mode, sides, slope):
    units = screen.prediction_units[:1].copy()
    units["intra_mode"], (units["width"], units["height"]) = mode, sides
    canvas = Canvas(replace(screen, prediction_units=units), 4)
    draw_modes(canvas)
    y, x = np.nonzero((canvas.pixels == WHITE).all(axis=2))
    assert np.polyfit(x, y, 1)[0] == pytest.approx(slope, rel=0.03)
    assert (np.array([x.max(), y.max()]) < 4 * np.array(sides)).all()


def test_block_copies_have_vectors_in_an_intra_picture(screen):
    image = viewlab.draw_blocks(screen, "motion")
    assert (image[: image.shape[0] // 2] == PINK).all(axis=2).any()


def test_legends_name_only_what_the_picture_can_hold(data_dir, screen):
    assert labels(draw_partition(Canvas(screen, 1))) == ["coding unit", "transform unit"]
    assert {"block copy", "PCM"} & set(labels(draw_modes(Canvas(screen, 1)))) == {"block copy"}
    assert "predicted from luma" in labels(draw_chroma(Canvas(screen, 1)))
    grey = picture_of(data_dir, "SCALING_A_InterDigital_1")
    assert labels(draw_chroma(Canvas(grey, 1))) == ["no chroma"]


def test_a_geometric_unit_has_a_region_for_each_motion(data_dir):
    picture = picture_of(data_dir, "ACTPIC_A_Huawei_3", 4)
    regions, geometric = regions_of(picture), picture.blocks_using("gpm").tolist()
    rows = [
        row for row, box in enumerate(boxes_of(picture.coding_units).tolist()) if box in geometric
    ]
    assert np.bincount(picture.prediction_units["cu"])[rows].max() > 3
    assert np.bincount(regions.units["cu"])[rows].max() <= 3  # two parts, and their blend
    assert np.array_equal(
        regions.units["vector"][regions.of_row], picture.prediction_units["vector"]
    )


def test_pictures_that_change_size_are_drawn_each_at_its_own(data_dir):
    pictures = list(viewlab.inspect(vvc_stream(data_dir, "RPR_B_Alibaba_3")))[1:3]
    assert [picture.frame.width for picture in pictures] == [832, 416]
    for picture, scale in zip(pictures, (2, 4), strict=True):
        image = viewlab.draw_blocks(picture, "partition")
        x, y, _, height = scale * boxes_of(picture.coding_units)[-1]
        assert (image[y : y + height, x] == WHITE).all()
