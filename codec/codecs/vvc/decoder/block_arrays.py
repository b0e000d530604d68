"""Adds to a decoded picture how it was coded, block by block."""

from dataclasses import fields
from typing import Any

from viewlab.codecs.common.pictures import DecodedPicture, InspectedPicture
from viewlab.codecs.vvc.decoder.planning import PlannedPicture
from viewlab.codecs.vvc.syntax.nal import NalType
from viewlab.kernels.vvc.coding import TOOL_NAMES, PictureDecoder


def inspected(
    picture: DecodedPicture, planned: PlannedPicture[Any], decoder: PictureDecoder
) -> InspectedPicture:
    assert decoder.log is not None
    unit, window = planned.unit, planned.unit.layout.conformance_window
    coding_units, prediction_units, transform_units, _ = decoder.log.units()
    list0, list1 = (tuple(each.poc for each in side) for side in planned.slices[0].references)
    slice_data_bits = 8 * sum(len(each.data) for each in planned.slices)
    return InspectedPicture(
        **{own.name: getattr(picture, own.name) for own in fields(picture)},
        nal_type=NalType(unit.nal_unit_type).name,
        temporal_id=unit.temporal_id,
        stream_offset=unit.offset,
        origin=(window.left_offset, window.top_offset),
        references=(list0, list1),
        syntax_bits={"headers": picture.bits - slice_data_bits, **decoder.log.syntax_bits()},
        coding_units=coding_units,
        prediction_units=prediction_units,
        transform_units=transform_units,
        ctu_sao=decoder.ctu_filters()[0],
        tool_names=TOOL_NAMES,
    )
