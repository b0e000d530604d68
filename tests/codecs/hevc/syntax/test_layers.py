"""Layered parameter sets: HTM's are read and rebuilt, and ours are small and read back."""

import random
from dataclasses import replace

import pytest

from helpers.foreign_streams import nal_units
from viewlab.codecs.common import extension_parts
from viewlab.codecs.hevc.syntax.extension import Geometry
from viewlab.codecs.hevc.syntax.layer_activation import decodable_layers
from viewlab.codecs.hevc.syntax.layered_sets import layer_sets, layered_vps, reduced_vps
from viewlab.codecs.hevc.syntax.layers import LayerInfo
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit, is_parameter_set, is_slice
from viewlab.codecs.hevc.syntax.parameter_sets import ParameterSets
from viewlab.codecs.hevc.syntax.pps import Pps, read_pps
from viewlab.codecs.hevc.syntax.research_tools import ResearchTools
from viewlab.codecs.hevc.syntax.slice_header import (
    SliceHeader,
    SliceType,
    read_slice_segment,
    write_slice_header,
)
from viewlab.codecs.hevc.syntax.sps import Sps, read_sps, write_sps
from viewlab.codecs.hevc.syntax.vps import read_vps, write_vps
from viewlab.support.errors import StreamError
from viewlab.video.view import Camera

CAMERA = Camera(focal=2241.25607, position=-5.0, z_near=448.251214, z_far=11206.28035)
WARPING = ResearchTools(frozenset({"depth_refinement", "synthesis_prediction"}), "nbdv")
TEXTURE = Sps(sample_adaptive_offset_enabled_flag=True, sps_max_sub_layers_minus1=2)
DEPTH = Sps(chroma_format_idc=0, sps_max_sub_layers_minus1=2)
LAYERS = [
    (LayerInfo(), TEXTURE, None),
    (LayerInfo(1, 0, True), DEPTH, Geometry(camera=CAMERA)),
    (LayerInfo(2, 1, False, (0,), WARPING), TEXTURE, Geometry(base_depth_line=(-(2**38), 77))),
    (LayerInfo(3, 1, True, (0,)), DEPTH, Geometry(camera=CAMERA)),
]


def built(layers=LAYERS):
    vps, result = layered_vps([layer[:2] for layer in layers]), []
    for info, sps, geometry in layers:
        result.append(layer_sets(vps, info, sps, Pps(), result, geometry))
    return vps, result


@pytest.mark.parametrize("name", ["htm_two_views", "htm_three_views", "nokia_b025_two_views"])
def test_every_header_of_a_foreign_stream_is_written_back_with_the_same_meaning(data_dir, name):
    sets = ParameterSets()
    for unit in nal_units((data_dir / "streams" / f"{name}.hevc").read_bytes()):
        kind, layer_id = unit.nal_unit_type, unit.nuh_layer_id
        if is_parameter_set(kind):
            sets.add(unit)
        if kind == NalType.VPS:
            vps = read_vps(unit.rbsp)
            assert read_vps(write_vps(vps)) == vps
            assert decodable_layers(vps)[1] == LayerInfo(1, 1, False, (0,))
        elif kind == NalType.SPS:
            assert write_sps(read_sps(unit.rbsp, layer_id)) == unit.rbsp
        elif is_slice(kind):
            header, data = read_slice_segment(unit, lambda i, n=layer_id: sets.activate(i, n))
            active = sets.activate(header.slice_pic_parameter_set_id, layer_id)
            assert write_slice_header(header, kind, *active) + data == unit.rbsp


def test_a_reader_activates_the_sets_that_the_writer_used():
    vps, layers = built()
    assert read_vps(write_vps(vps)) == vps
    received = ParameterSets()
    for (info, sps, _), sets in zip(LAYERS, layers, strict=True):
        for unit in sets.units:
            received.add(unit)
        active = received.activate(sets.pps.pps_pic_parameter_set_id, info.layer_id)
        assert active == (sets.sps, sets.pps)
        assert (active[0].layer.info, active[0].has_chroma) == (info, sps.has_chroma)
    assert layers[2].sps.layer.info.needs == ("texture0", "depth0")


def test_sets_that_a_lower_layer_has_sent_are_not_sent_again():
    kinds = [[NalType(unit.nal_unit_type).name for unit in sets.units] for sets in built()[1]]
    assert kinds == [["VPS", "SPS", "PPS"], ["SPS", "PPS"], ["PPS"], []]


@pytest.mark.parametrize(
    ("tools", "bit_depth", "profile"),
    [
        (ResearchTools(), 8, 6),
        (ResearchTools(), 10, 0),
        (ResearchTools(frozenset({"illumination"})), 8, 0),
    ],
)
def test_only_a_standard_view_claims_multiview_main(tools, bit_depth, profile):
    sps = Sps(bit_depth_luma_minus8=bit_depth - 8, bit_depth_chroma_minus8=bit_depth - 8)
    vps = layered_vps([(LayerInfo(), sps), (LayerInfo(1, 1, False, (0,), tools), sps)])
    assert vps.extension.profile_tier_levels[-1].general.profile_idc == profile


def test_a_reduced_vps_is_the_one_that_the_kept_layers_would_have_had():
    vps, _ = built()
    assert reduced_vps(vps, {0, 2}) == built([LAYERS[0], LAYERS[2]])[0]
    assert reduced_vps(vps, {0}) == built(LAYERS[:1])[0]


def test_cameras_travel_exactly_and_take_no_bytes_while_they_stay():
    sets, rng = built()[1][3], random.Random(1)
    header = SliceHeader(slice_type=SliceType.P)
    header.set_geometry(Geometry(camera=CAMERA), sets.pps)
    assert header.slice_segment_header_extension_data_byte == []
    for _ in range(200):
        position = rng.uniform(-1, 1) * 10.0 ** rng.randint(-300, 300)
        geometry = Geometry(camera=CAMERA.model_copy(update={"position": position}))
        header.set_geometry(geometry, sets.pps)
        rbsp = write_slice_header(header, NalType.IDR_N_LP, sets.sps, sets.pps)
        read, _ = read_slice_segment(
            NalUnit(NalType.IDR_N_LP, rbsp), lambda _: (sets.sps, sets.pps)
        )
        assert read.geometry(sets.pps) == geometry


def test_a_newer_version_of_the_extension_is_refused_by_name(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(extension_parts, "PLAIN_VERSION", 3)
        patch.setattr(extension_parts, "VERSION", 3)
        patch.setattr(extension_parts, "code_named_filter", lambda *_: None)
        (unit,) = built()[1][2].units
    with pytest.raises(StreamError, match="version 3 of viewlab's"):
        read_pps(unit.rbsp)


@pytest.mark.parametrize(
    ("index", "tools", "message"),
    [
        (2, ResearchTools(frozenset({"motion_inheritance"})), "is for depth layers"),
        (3, ResearchTools(frozenset({"illumination"})), "depth1 uses tools for texture"),
        (2, ResearchTools(frozenset({"ddv"})), "without nbdv"),
    ],
)
def test_tools_are_refused_where_they_cannot_act(index, tools, message):
    with pytest.raises(StreamError, match=message):
        replace(LAYERS[index][0], tools=tools).check_tools()
