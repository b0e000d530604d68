from dataclasses import replace

import numpy as np
import pytest

import viewlab
from viewlab.codecs.common.unit_boxes import boxes_of
from viewlab.lab.block_maps.canvas import Canvas
from viewlab.lab.block_maps.lettering import stamp_numbers
from viewlab.lab.block_maps.maps import partition_boxes
from viewlab.video.frame import Frame

KINDS = ["partition", "modes", "chroma", "motion", "bits", "sao", "amp", "affine", "mip"]
WHITE, YELLOW, SKY, VERMILION = (255, 255, 255), (240, 228, 66), (86, 180, 233), (213, 94, 0)


@pytest.fixture(scope="module")
def picture(tmp_path_factory):
    stream = tmp_path_factory.mktemp("maps") / "clip.hevc"
    viewlab.encode("courtyard-small", stream, frames=2, qp=27, settings={"preset": "fast"})
    return list(viewlab.inspect(stream))[1]


def cropped(picture, left, top):
    luma = picture.frame.at_bit_depth(10).planes[0][top:-2, left:-2]
    return replace(picture, frame=Frame((luma,), 10), origin=(left, top))


@pytest.mark.parametrize("kind", KINDS)
def test_a_cropped_deep_grey_picture_is_enlarged_and_gets_a_legend(picture, kind):
    picture = cropped(picture, 6, 10)
    image = viewlab.draw_blocks(picture, kind)
    scale, rest = divmod(image.shape[1], picture.frame.width)
    assert (image.dtype, image.shape[2], rest) == (np.uint8, 3, 0)
    assert scale > 1
    assert image[scale * picture.frame.height :].std() > 0


def test_each_pixel_belongs_to_the_unit_that_covers_its_sample(picture):
    boxes = boxes_of(picture.transform_units)
    expected = np.full((picture.frame.height, picture.frame.width), -1)
    for row, (x, y, width, height) in enumerate(boxes):
        expected[y : y + height, x : x + width] = row
    owners = Canvas(cropped(picture, 6, 2), 3).owners(boxes)
    assert np.array_equal(owners, expected[2:-2, 6:-2].repeat(3, axis=0).repeat(3, axis=1))


def test_the_colours_are_those_of_bt709(picture):
    luma, *chroma = picture.frame.planes
    red = Frame((np.full_like(luma, 63), *map(np.full_like, chroma, (102, 240))))
    canvas = Canvas(replace(picture, frame=red), 1)
    canvas.show_picture(1, in_colour=True)
    assert np.abs(canvas.pixels[0, 0] - np.array([255, 0, 0])).max() <= 1


@pytest.mark.parametrize(
    ("used", "is_inter_view", "colour"), [(0, False, YELLOW), (1, False, SKY), (1, True, VERMILION)]
)
def test_a_vector_runs_from_the_centre_to_the_reference(picture, used, is_inter_view, colour):
    units = np.zeros(1, picture.prediction_units.dtype)
    units["width"] = units["height"] = 32
    units["reference_index"][0, 1 - used] = -1
    units["is_inter_view"][0, used] = is_inter_view
    units["vector"][0, used] = 20, -10
    image = viewlab.draw_blocks(replace(picture, prediction_units=units), "motion")
    scale = image.shape[1] // picture.frame.width
    y, x = np.nonzero((image[: scale * picture.frame.height] == colour).all(axis=2))
    assert np.allclose([x.min(), y.max(), x.max(), y.min()], scale * np.r_[16, 16, 36, 6], atol=1)


def test_numbers_are_written_only_where_they_fit(picture):
    canvas = Canvas(picture, 1)
    boxes = np.array([[0, 0, 64, 64], [64, 0, 8, 64]])
    stamp_numbers(canvas, np.array([1234, 1234]), boxes, np.array([WHITE, WHITE], np.uint8))
    columns = np.nonzero(canvas.pixels.any(axis=(0, 2)))[0]
    assert 0 < columns.min() < 20 < 44 < columns.max() < 64


def test_an_unknown_kind_gets_a_suggestion(picture):
    with pytest.raises(viewlab.InputError, match="did you mean 'motion'"):
        viewlab.draw_blocks(picture, "motoin")


def test_the_partition_shows_prediction_units_and_not_their_sub_blocks(picture):
    units = picture.prediction_units
    halves = np.concatenate([units, units])
    halves["width"] //= 2
    halves["x"][len(units) :] += units["width"] // 2
    drawn = viewlab.draw_blocks(replace(picture, prediction_units=halves), "partition")
    assert np.array_equal(drawn, viewlab.draw_blocks(picture, "partition"))


def test_without_sub_blocks_the_partitions_are_the_rows_of_prediction_units(tmp_path):
    viewlab.encode("courtyard-small", tmp_path / "a.hevc", frames=5, qp=20)
    shapes = set()
    for picture in viewlab.inspect(tmp_path / "a.hevc"):
        shapes.update(picture.coding_units["partition"].tolist())
        rows = boxes_of(picture.prediction_units).tolist()
        assert sorted(partition_boxes(picture).tolist()) == sorted(rows)
    assert len(shapes) == len(picture.PARTITIONS)
