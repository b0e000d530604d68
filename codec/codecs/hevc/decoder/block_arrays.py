"""Adds to a decoded picture how it was coded, block by block."""

from dataclasses import fields

from viewlab.codecs.common.pictures import DecodedPicture, InspectedPicture
from viewlab.codecs.hevc.decoder.assembly import PictureUnit
from viewlab.codecs.hevc.syntax.nal import NalType
from viewlab.codecs.hevc.syntax.references import (
    InterViewEntry,
    ReferencePictureSet,
    reference_lists,
)
from viewlab.kernels.hevc.coding import TOOL_NAMES, PictureDecoder


def inspected(
    picture: DecodedPicture, unit: PictureUnit, rps: ReferencePictureSet, decoder: PictureDecoder
) -> InspectedPicture:
    assert decoder.log is not None
    coding_units, prediction_units, transform_units, _ = decoder.log.units()
    list0, list1 = (
        tuple(entry.layer if isinstance(entry, InterViewEntry) else entry.poc for entry in entries)
        for entries in reference_lists(unit.header, rps)
    )
    slice_data_bits = 8 * sum(len(segment.data) for segment in unit.segments)
    syntax_bits = decoder.log.syntax_bits()
    del syntax_bits["alf"]
    unit_x, unit_y = unit.sps.chroma_subsampling
    return InspectedPicture(
        **{own.name: getattr(picture, own.name) for own in fields(picture)},
        nal_type=NalType(unit.nal_unit_type).name,
        temporal_id=unit.temporal_id,
        stream_offset=unit.offset,
        origin=(unit_x * unit.sps.conf_win_left_offset, unit_y * unit.sps.conf_win_top_offset),
        references=(list0, list1),
        syntax_bits={"headers": picture.bits - slice_data_bits, **syntax_bits},
        coding_units=coding_units,
        prediction_units=prediction_units,
        transform_units=transform_units,
        ctu_sao=decoder.sao_kinds(),
        tool_names=TOOL_NAMES,
    )
