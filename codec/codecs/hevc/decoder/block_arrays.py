"""A decoded picture together with how it was coded, block by block."""

from dataclasses import dataclass, field, fields
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.hevc.decoder.assembly import PictureUnit
from viewlab.codecs.hevc.decoder.output import DecodedPicture
from viewlab.codecs.hevc.syntax.nal import NalType
from viewlab.codecs.hevc.syntax.references import (
    InterViewEntry,
    ReferencePictureSet,
    reference_lists,
)
from viewlab.kernels.coding.picture_decoder import PictureDecoder
from viewlab.kernels.coding.tool_marks import TOOL_BITS
from viewlab.support.errors import InputError
from viewlab.support.validation import suggestion

Units = NDArray[np.void]
References = tuple[int | str, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class InspectedPicture(DecodedPicture):
    """Positions are in the coded picture, in which `frame` starts at `origin`.

    `references` are the first slice's two lists: POCs, or the names of other layers. `syntax_bits`
    sums to `bits`. docs/inspect.md lists the fields of the three arrays of units.
    """

    MODES: ClassVar = ("intra", "inter", "skip")
    PARTITIONS: ClassVar = ("2Nx2N", "2NxN", "Nx2N", "NxN", "2NxnU", "2NxnD", "nLx2N", "nRx2N")

    nal_type: str
    temporal_id: int
    stream_offset: int
    origin: tuple[int, int]
    references: tuple[References, References]
    syntax_bits: dict[str, float]
    coding_units: Units = field(compare=False, repr=False)
    prediction_units: Units = field(compare=False, repr=False)
    transform_units: Units = field(compare=False, repr=False)
    ctu_sao: NDArray[np.uint8] = field(compare=False, repr=False)

    def blocks_using(self, tool: str) -> NDArray[np.int32]:
        """A row of x, y, width and height for each block in which a tool was used."""
        if tool not in TOOL_BITS:
            raise InputError(f"{tool!r} is not a block-level tool; {suggestion(tool, TOOL_BITS)}")
        if tool == "sao":
            rows, columns = self.ctu_size * np.argwhere(self.ctu_sao).T
            sides = np.full_like(rows, self.ctu_size)
            return np.column_stack([columns, rows, sides, sides]).astype(np.int32)
        if tool == "transform_skip":
            units = self.transform_units[self.transform_units["skips_transform"]]
            return np.column_stack([units[name] for name in ("x", "y", "size", "size")])
        units = self.prediction_units[self.prediction_units["tools"] >> TOOL_BITS[tool] & 1 == 1]
        return np.column_stack([units[name] for name in ("x", "y", "width", "height")])


def inspected(
    picture: DecodedPicture, unit: PictureUnit, rps: ReferencePictureSet, decoder: PictureDecoder
) -> InspectedPicture:
    assert decoder.log is not None
    coding_units, prediction_units, transform_units = decoder.log.units()
    list0, list1 = (
        tuple(entry.layer if isinstance(entry, InterViewEntry) else entry.poc for entry in entries)
        for entries in reference_lists(unit.header, rps)
    )
    slice_data_bits = 8 * sum(len(segment.data) for segment in unit.segments)
    unit_x, unit_y = unit.sps.chroma_subsampling
    return InspectedPicture(
        **{own.name: getattr(picture, own.name) for own in fields(picture)},
        nal_type=NalType(unit.nal_unit_type).name,
        temporal_id=unit.temporal_id,
        stream_offset=unit.offset,
        origin=(unit_x * unit.sps.conf_win_left_offset, unit_y * unit.sps.conf_win_top_offset),
        references=(list0, list1),
        syntax_bits={"headers": picture.bits - slice_data_bits, **decoder.log.syntax_bits()},
        coding_units=coding_units,
        prediction_units=prediction_units,
        transform_units=transform_units,
        ctu_sao=decoder.sao_kinds(),
    )
