"""Block data, held against the stream's bytes, known motion and the encoder's own counts."""

import numpy as np
import pytest

import viewlab
from helpers.coding import made_up_clip
from helpers.views import made_up_views
from viewlab.codecs.common.annexb import split_byte_stream
from viewlab.codecs.hevc.decoder.assembly import assemble_access_units

FOREIGN = ["hm_cropped", "hm_pcm", "hm_lossless", "hm_slices", "hm_tiles", "htm_two_views"]
FOREIGN += ["hm_scaling_list_delta_qp", "hm_wavefront_dependent_slices"]


def coverage(blocks, shape):
    counts = np.zeros(shape, int)
    for x, y, width, height in blocks:
        counts[y : y + height, x : x + width] += 1
    return counts


@pytest.mark.parametrize("name", FOREIGN)
def test_units_tile_the_picture_and_their_bits_add_up_to_the_slice_data(data_dir, name):
    stream = (data_dir / "streams" / f"{name}.hevc").read_bytes()
    coded = {
        unit.offset: unit
        for instant in assemble_access_units(split_byte_stream([stream]))
        for unit in instant
    }
    for picture in viewlab.inspect(stream):
        unit, cus = coded[picture.stream_offset], picture.coding_units
        assert cus["bits"].sum() == pytest.approx(8 * sum(len(s.data) for s in unit.segments))
        assert sum(picture.syntax_bits.values()) == pytest.approx(picture.bits)
        assert min(cus["bits"].min(), *picture.syntax_bits.values()) >= 0
        shape = unit.sps.pic_height_in_luma_samples, unit.sps.pic_width_in_luma_samples
        squares = [(x, y, size, size) for x, y, size in cus[["x", "y", "size"]].tolist()]
        assert (coverage(squares, shape) == 1).all()
        pus = picture.prediction_units[["x", "y", "width", "height"]]
        assert (coverage(pus.tolist(), shape) == 1).all()


def test_pcm_samples_cost_their_own_bits(data_dir):
    (picture,) = viewlab.inspect(data_dir / "streams" / "hm_pcm.hevc")
    pcm = picture.coding_units[picture.coding_units["is_pcm"]]
    assert len(pcm)
    assert pcm["bits"].sum() == pytest.approx((pcm["size"] ** 2).sum() * 12, rel=0.05)


def test_vectors_and_references_tell_where_a_skipped_block_came_from(tmp_path):
    luma = np.random.default_rng(0).integers(0, 256, (64, 128), np.uint8)
    grey = np.full((32, 64), 128, np.uint8)
    frames = [viewlab.Frame((np.roll(luma, (n, -3 * n), (0, 1)), grey, grey)) for n in range(2)]
    clip, stream = viewlab.Sequence.from_frames(frames, 25), tmp_path / "out.hevc"
    viewlab.encode(clip, stream, condition="low-delay-p", qp=30)
    first, second = viewlab.inspect(stream)
    assert (first.references, second.references) == (((), ()), ((0,), ()))
    assert (first.prediction_units["intra_mode"] >= 0).all()
    assert first.syntax_bits["motion"] == 0 < second.syntax_bits["motion"]
    largest = max(second.prediction_units, key=lambda unit: unit["width"] * unit["height"])
    assert largest["vector"].tolist() == [[3, -1], [0, 0]]
    assert largest["reference_index"].tolist() == [0, -1]


@pytest.mark.parametrize(
    ("clip", "condition", "tools"),
    [
        (made_up_clip("scene", 96, 64, 5), "random-access", "hmvp pairwise affine sbtmvp"),
        (made_up_clip("graphics", 64, 64, 2), "low-delay", "wraparound_mc wraparound_mvp"),
        (made_up_views(2, 64, 48, 3), "jct3v", "inter_view_motion illumination ddv"),
    ],
)
def test_the_blocks_of_each_tool_cover_what_the_encoder_counted(clip, condition, tools, tmp_path):
    stream, settings = tmp_path / "out.hevc", {f"tools.{tool}": True for tool in tools.split()}
    settings["multiview.depth"] = False
    result = viewlab.encode(clip, stream, condition=condition, qp=27, settings=settings)
    pictures, shape = list(viewlab.inspect(stream)), (clip.format.height, clip.format.width)
    for tool, share in result.tool_usage.items():
        acted_on = [p for p in pictures if p.layer == "texture1" or tool not in tools] or pictures
        used = [coverage(picture.blocks_using(tool), shape).mean() for picture in acted_on]
        assert np.mean(used) == pytest.approx(share), tool
    assert any(result.tool_usage[tool] for tool in tools.split())
