"""Adds to a decoded picture how it was coded, block by block."""

from dataclasses import fields

import numpy as np

from viewlab.codecs.common.block_traits import BlockTraits, Directions, Integers, directions_of
from viewlab.codecs.common.pictures import DecodedPicture, InspectedPicture
from viewlab.codecs.common.unit_boxes import boxes_by_tool, boxes_of, ctu_boxes
from viewlab.codecs.hevc.decoder.assembly import PictureUnit
from viewlab.codecs.hevc.syntax.nal import NalType
from viewlab.codecs.hevc.syntax.references import (
    InterViewEntry,
    ReferencePictureSet,
    reference_lists,
)
from viewlab.kernels.hevc.coding import TOOL_NAMES, PictureDecoder
from viewlab.settings.tools import BLOCK_TOOLS

_ANGULAR_MODES, _FIRST_VERTICAL_MODE = range(2, 35), 18
_HALF_ANGLES = (32, 26, 21, 17, 13, 9, 5, 2, 0, -2, -5, -9, -13, -17, -21, -26)
_ANGLES = np.array([*_HALF_ANGLES, -32, *_HALF_ANGLES[::-1]])  # intraPredAngle, 8.4.4.2.6


def _intra_directions(modes: Integers, _sides: Integers) -> Directions:
    return directions_of(_ANGLES[modes - _ANGULAR_MODES.start], modes >= _FIRST_VERTICAL_MODE)


TRAITS = BlockTraits(
    tools=tuple(tool for tool in TOOL_NAMES if tool in BLOCK_TOOLS),
    max_cu_size=64,
    max_tu_size=32,
    max_qp=51,
    vector_steps=4,
    angular_modes=_ANGULAR_MODES,
    intra_directions=_intra_directions,
    has_partitions=True,
    has_pcm=True,
    has_inter_view=True,
)


def inspected(
    picture: DecodedPicture, unit: PictureUnit, rps: ReferencePictureSet, decoder: PictureDecoder
) -> InspectedPicture:
    assert decoder.log is not None
    coding_units, prediction_units, transform_units, chroma_units = decoder.log.units()
    list0, list1 = (
        tuple(entry.layer if isinstance(entry, InterViewEntry) else entry.poc for entry in entries)
        for entries in reference_lists(unit.header, rps)
    )
    slice_data_bits = 8 * sum(len(segment.data) for segment in unit.segments)
    syntax_bits = decoder.log.syntax_bits()
    del syntax_bits["alf"]
    unit_x, unit_y = unit.sps.chroma_subsampling
    (ctu_sao,) = decoder.ctu_filters()
    by_tool = boxes_by_tool(boxes_of(prediction_units), prediction_units["tools"], TOOL_NAMES)
    by_tool["transform_skip"] = boxes_of(transform_units[transform_units["skips_transform"]])
    by_tool["sao"] = ctu_boxes(ctu_sao, picture.ctu_size)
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
        chroma_units=chroma_units,
        ctu_sao=ctu_sao,
        traits=TRAITS,
        tool_blocks={tool: by_tool[tool] for tool in TRAITS.tools},
    )
