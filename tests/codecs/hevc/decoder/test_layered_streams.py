"""Streams of several layers: their order, bits and cameras, and the layers we do not decode."""

import random

import pytest

from helpers.foreign_streams import ffmpeg_frames, joined, nal_units, x265_stream
from helpers.layered_streams import (
    TEXTURE_FIRST,
    camera_at,
    digests,
    layered_stream,
    source_of,
    with_vps,
)
from viewlab.codecs.common.annexb import split_byte_stream
from viewlab.codecs.hevc.syntax.layers import LayerInfo
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit, is_slice
from viewlab.codecs.hevc.syntax.sps import read_sps
from viewlab.codecs.hevc.syntax.vps_layers import AUX_ALPHA, Scalability
from viewlab.codecs.streams import decode, extract
from viewlab.support.errors import CheckError, StreamError

STEREO = (LayerInfo(), LayerInfo(1, 1, False, (0,)))


def test_layers_come_out_instant_by_instant_as_ffmpeg_decodes_each_alone():
    pictures = list(decode(layered_stream()))
    order = [(index, layer.name) for index in range(9) for layer in TEXTURE_FIRST]
    assert [(picture.index, picture.layer) for picture in pictures] == order
    for i, layer in enumerate(TEXTURE_FIRST):
        expected = [frame.digest() for frame in ffmpeg_frames(source_of(layer))]
        assert [picture.frame.digest() for picture in pictures[i::4]] == expected
    assert {picture.fps for picture in pictures} == {25}


def test_ffmpeg_decodes_both_views_with_shared_parameter_sets():
    stream = layered_stream(STEREO)
    assert [unit.nal_unit_type for unit in nal_units(stream)].count(NalType.SPS) == 1
    expected = [frame.digest() for frame in ffmpeg_frames(stream, all_views=True)]
    assert len(expected) == 18
    assert [picture.frame.digest() for picture in decode(stream)] == expected


def test_ffmpeg_decodes_a_view_with_a_short_sps():
    def source(layer):
        return x265_stream(f"bframes=3:temporal-layers=2:sao={layer.view}")

    stream = layered_stream(STEREO, source)
    _, own = (unit for unit in nal_units(stream) if unit.nal_unit_type == NalType.SPS)
    assert read_sps(own.rbsp, own.nuh_layer_id).is_short
    expected = [frame.digest() for frame in ffmpeg_frames(stream, all_views=True)]
    assert [picture.frame.digest() for picture in decode(stream)] == expected


@pytest.mark.parametrize("count", [2, 3, 4])
def test_ffmpeg_decodes_the_base_view_beside_depth(count):
    stream = layered_stream(TEXTURE_FIRST[:count])
    assert [frame.digest() for frame in ffmpeg_frames(stream)] == digests(stream)["texture0"]


def test_depth_pictures_carry_their_camera():
    for picture in decode(layered_stream()):
        assert picture.camera == (camera_at(picture.poc) if "depth" in picture.layer else None)


def test_each_layer_is_charged_its_own_units_and_the_base_layer_the_vps():
    stream = layered_stream()
    pictures, units = list(decode(stream)), list(split_byte_stream([stream]))
    for layer in TEXTURE_FIRST:
        own = [u.size for u in units if NalUnit.from_bytes(u.data).nuh_layer_id == layer.layer_id]
        assert sum(p.bits for p in pictures if p.layer == layer.name) == 8 * sum(own)


def test_the_layers_may_change_after_an_end_of_sequence():
    stream = layered_stream() + joined([NalUnit(NalType.END_OF_SEQUENCE)]) + layered_stream(STEREO)
    counts = {layer: len(pictures) for layer, pictures in digests(stream).items()}
    assert counts == {"texture0": 18, "depth0": 9, "texture1": 18, "depth1": 9}


def with_second_layer_as(kind, value):
    def change_first_depth(extension):
        extension.dimension_bits[kind] = 2
        extension.layers[1].dimension_id = {kind: value}

    return with_vps(layered_stream(), change_first_depth)


def test_an_alpha_layer_is_passed_over_with_those_that_need_it(caplog):
    stream = with_second_layer_as(Scalability.AUXILIARY, AUX_ALPHA)
    assert list(digests(stream)) == ["texture0", "texture1"]
    assert "passing over layer 1: it holds alpha" in caplog.text
    assert "passing over layer 3" in caplog.text


def test_scalable_layers_are_refused_but_yield_their_base_layer(tmp_path):
    path, base = tmp_path / "layered.hevc", tmp_path / "base.hevc"
    path.write_bytes(with_second_layer_as(Scalability.SPATIAL, 1))
    with pytest.raises(StreamError, match="layer 1 is scalable HEVC"):
        list(decode(path))
    extract(path, base, "texture0")
    assert digests(base.read_bytes()) == {"texture0": digests(layered_stream())["texture0"]}


def test_a_view_of_another_size_than_its_reference_is_refused():
    stream = layered_stream(STEREO, lambda layer: source_of(layer, size=(96 + 32 * layer.view, 64)))
    with pytest.raises(StreamError, match=r"is 128x64 .* needs texture0, which is 96x64"):
        list(decode(stream))


def test_a_format_in_the_vps_is_checked_as_that_of_an_sps():
    def widen(extension):
        extension.rep_formats[0].pic_width_in_luma_samples = 65535

    with pytest.raises(StreamError, match="pic_width_in_luma_samples is 65535"):
        list(decode(with_vps(layered_stream(STEREO), widen)))


def test_a_missing_inter_view_reference_is_named(data_dir):
    units = nal_units((data_dir / "streams" / "htm_two_views.hevc").read_bytes())
    last = max(i for i, u in enumerate(units) if is_slice(u.nal_unit_type) and not u.nuh_layer_id)
    with pytest.raises(StreamError, match=r"texture1 picture .* needs the texture0 picture"):
        list(decode(joined(units[:last] + units[last + 2 :])))


def test_damaged_headers_end_in_pictures_or_in_one_of_our_errors():
    stream, rng, refused = layered_stream(), random.Random(4), 0
    starts = [unit.offset for unit in split_byte_stream([stream])][:14]
    for _ in range(150):
        damaged = bytearray(stream)
        position = rng.choice([rng.randrange(starts[1]), rng.choice(starts) + rng.randrange(4, 24)])
        damaged[position] ^= 1 << rng.randrange(8)
        try:
            list(decode(bytes(damaged)))
        except (StreamError, CheckError):
            refused += 1
    assert 0 < refused < 150
