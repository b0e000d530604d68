"""Layered streams made from x265's: each further layer repeats the slices of a single-layer one."""

from dataclasses import replace

from helpers.foreign_streams import joined, nal_units, x265_stream
from viewlab.codecs.common.annexb import split_byte_stream
from viewlab.codecs.hevc.decoder.assembly import assemble_access_units
from viewlab.codecs.hevc.syntax.extension import Geometry
from viewlab.codecs.hevc.syntax.layered_sets import layer_sets, layered_vps
from viewlab.codecs.hevc.syntax.layers import LayerInfo
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit
from viewlab.codecs.hevc.syntax.references import (
    InterViewEntry,
    list_candidates,
    reference_lists,
    reference_picture_set,
)
from viewlab.codecs.hevc.syntax.slice_header import write_slice_header
from viewlab.codecs.hevc.syntax.vps import read_vps, write_vps
from viewlab.codecs.streams import decode
from viewlab.video.view import Camera

CAMERA = Camera(focal=1000.5, position=2.25, z_near=10.0, z_far=500.0)
TEXTURE_FIRST = (
    LayerInfo(),
    LayerInfo(1, 0, True),
    LayerInfo(2, 1, False, (0,)),
    LayerInfo(3, 1, True, (0,)),
)


def source_of(layer, **options):
    pixel_format = "gray" if layer.is_depth else "yuv420p"
    return x265_stream(f"bframes=3:qp={30 + layer.view}", pixel_format=pixel_format, **options)


def camera_at(poc):
    return CAMERA.model_copy(update={"position": 0.1 * poc}) if poc % 2 else CAMERA


def layered_stream(layers=TEXTURE_FIRST, source=source_of):
    coded = [
        [picture for (picture,) in assemble_access_units(split_byte_stream([source(layer)]))]
        for layer in layers
    ]
    vps = layered_vps([(layer, each[0].sps) for layer, each in zip(layers, coded, strict=True)])
    all_sets, units = [], []
    for layer, (first, *_) in zip(layers, coded, strict=True):
        pps = replace(first.pps, lists_modification_present_flag=True)
        geometry = Geometry(camera=CAMERA) if layer.is_depth else None
        all_sets.append(layer_sets(vps, layer, first.sps, pps, all_sets, geometry))
        units += all_sets[-1].units
    for pictures in zip(*coded, strict=True):
        units += map(_slice_unit, pictures, all_sets)
    return joined(units)


def _slice_unit(picture, sets):
    """Its lists are modified to leave out the inter-view reference, so the slice data still fit."""
    ((header, data),) = picture.segments
    poc = header.slice_pic_order_cnt_lsb
    lists = reference_lists(header, reference_picture_set(header, picture.sps, poc))
    candidates = list_candidates(reference_picture_set(header, sets.sps, poc))
    if any(isinstance(entry, InterViewEntry) for entry in candidates[0]):
        header.list_entry_l0, header.list_entry_l1 = (
            [among.index(entry) for entry in entries]
            for entries, among in zip(lists, candidates, strict=True)
        )
    header.slice_pic_parameter_set_id = sets.pps.pps_pic_parameter_set_id
    header.set_geometry(Geometry(camera=camera_at(poc)), sets.pps)
    rbsp = write_slice_header(header, picture.nal_unit_type, sets.sps, sets.pps) + data
    return NalUnit(picture.nal_unit_type, rbsp, sets.sps.layer.info.layer_id, picture.temporal_id)


def with_vps(stream, edit):
    """The stream after `edit` has changed the extension of its VPS."""
    units = nal_units(stream)
    for i, unit in enumerate(units):
        if unit.nal_unit_type == NalType.VPS:
            edit((vps := read_vps(unit.rbsp)).extension)
            units[i] = replace(unit, rbsp=write_vps(vps))
    return joined(units)


def digests(stream):
    """Of the decoded pictures, by layer."""
    found = {}
    for picture in decode(stream):
        found.setdefault(picture.layer, []).append(picture.frame.digest())
    return found
