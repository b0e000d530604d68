"""Adds to a decoded picture how it was coded, block by block."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from viewlab.codecs.common.block_traits import BlockTraits, Directions, Integers, directions_of
from viewlab.codecs.common.pictures import DecodedPicture, InspectedPicture
from viewlab.codecs.common.unit_boxes import Boxes, Units, boxes_by_tool, boxes_of, ctu_boxes
from viewlab.codecs.vvc.decoder.planning import PlannedPicture
from viewlab.codecs.vvc.syntax.nal import NalType
from viewlab.kernels.vvc.coding import TOOL_NAMES, PictureDecoder

_CTU_TOOLS = ("sao", "alf", "ccalf", "lmcs")  # in the order of `ctu_filters`
_HORIZONTAL, _DIAGONAL, _VERTICAL = 18, 34, 50
# The size of intraPredAngle (8.4.5.2.13), by a mode's distance from horizontal or vertical.
_USUAL_ANGLES = (0, 1, 2, 3, 4, 6, 8, 10, 12, 14, 16, 18, 20, 23, 26, 29, 32)
_ANGLES = np.array([*_USUAL_ANGLES, 35, 39, 45, 51, 57, 64, 73, 86, 102, 128, 171, 256, 341, 512])


def _intra_directions(modes: Integers, sides: Integers) -> Directions:
    """An oblong block swaps the modes that point past its short side for wide angles."""
    ratio = np.log2(sides[:, 0] / sides[:, 1]).astype(int)
    swapped = np.where(abs(ratio) > 1, 6 + 2 * abs(ratio), 6)
    is_raised = (ratio > 0) & (modes < 2 + swapped)
    is_lowered = (ratio < 0) & (modes > 66 - swapped)
    # The standard lowers by 67, only to step over the numbers of planar and DC.
    modes = modes + 65 * is_raised - 65 * is_lowered
    is_vertical = modes >= _DIAGONAL
    distances = np.where(is_vertical, modes - _VERTICAL, _HORIZONTAL - modes)
    return directions_of(np.sign(distances) * _ANGLES[abs(distances)], is_vertical)


TRAITS = BlockTraits(
    tools=(*TOOL_NAMES, "transform_skip", *_CTU_TOOLS),
    max_cu_size=128,
    max_tu_size=64,
    max_qp=63,
    vector_steps=16,
    angular_modes=range(2, 67),
    cross_component_modes=range(81, 84),
    intra_directions=_intra_directions,
    has_oblong_units=True,
    has_block_copy=True,
    has_chroma_units=True,
)


def inspected(
    picture: DecodedPicture, planned: PlannedPicture[Any], decoder: PictureDecoder
) -> InspectedPicture:
    assert decoder.log is not None
    unit, window = planned.unit, planned.unit.layout.conformance_window
    coding_units, prediction_units, transform_units, chroma_units = decoder.log.units()
    list0, list1 = (tuple(each.poc for each in side) for side in planned.slices[0].references)
    slice_data_bits = 8 * sum(len(each.data) for each in planned.slices)
    filters = dict(zip(_CTU_TOOLS, decoder.ctu_filters(), strict=True))
    has_long_transforms = unit.layout.sps.sps_max_luma_transform_size_64_flag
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
        chroma_units=chroma_units,
        ctu_sao=filters["sao"],
        traits=TRAITS if has_long_transforms else replace(TRAITS, max_tu_size=32),
        tool_blocks={
            **_coding_units_by_tool(coding_units, prediction_units, chroma_units),
            "transform_skip": boxes_of(transform_units[transform_units["skips_transform"]]),
            **{tool: ctu_boxes(is_on, picture.ctu_size) for tool, is_on in filters.items()},
        },
    )


def _coding_units_by_tool(
    coding_units: Units, prediction_units: Units, chroma_units: Units
) -> dict[str, Boxes]:
    # Each of a coding unit's prediction rows carries the tools of the whole unit.
    _, first_rows = np.unique(prediction_units["cu"], return_index=True)
    flags = np.vstack([prediction_units["tools"][first_rows], chroma_units["tools"]])
    boxes = np.vstack([boxes_of(coding_units), boxes_of(chroma_units)])
    return boxes_by_tool(boxes, flags, TOOL_NAMES)
