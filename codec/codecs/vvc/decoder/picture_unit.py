"""One coded picture, and all that the stream says about it."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from viewlab.codecs.common.picture_hash import PictureHash
from viewlab.codecs.vvc.syntax.buffering import DpbLimits
from viewlab.codecs.vvc.syntax.layout import PictureLayout
from viewlab.codecs.vvc.syntax.parameter_sets import Adaptation
from viewlab.codecs.vvc.syntax.picture_header import PictureHeader
from viewlab.codecs.vvc.syntax.slice_header import SliceHeader
from viewlab.video.appearance import Appearance


class CodedSlice(NamedTuple):
    nal_unit_type: int
    header: SliceHeader
    data: bytes  # without emulation prevention, up to the unit's end
    adaptation: Adaptation


@dataclass(slots=True, kw_only=True)
class PictureUnit:
    """Its slices are in coding order. Once assembled, they cover the picture exactly once."""

    header: PictureHeader
    temporal_id: int
    offset: int  # in the stream, of the unit that holds its picture header
    starts_sequence: bool  # an IDR picture, or a CRA or GDR picture that nothing leads up to
    lacks_history: bool  # whether its IRAP picture is a CRA picture that starts a sequence
    dpb_limits: DpbLimits
    fps: Fraction | None
    appearance: Appearance
    is_bottom_field: bool | None  # None unless it is a field, and is to be woven into a frame
    slices: list[CodedSlice] = field(default_factory=list)
    hashes: list[PictureHash] = field(default_factory=list)
    size: int = 0  # in bytes, with the units that lead up to it and without its hashes

    @property
    def layout(self) -> PictureLayout:
        return self.header.layout

    @property
    def nal_unit_type(self) -> int:
        """That of its first slice. With pps_mixed_nalu_types_in_pic_flag, others may differ."""
        return self.slices[0].nal_unit_type

    @property
    def nal_unit_types(self) -> set[int]:
        return {each.nal_unit_type for each in self.slices}

    @property
    def place(self) -> str:
        """How an error names it."""
        return f"picture at byte {self.offset}"

    @property
    def is_complete(self) -> bool:
        return bool(self.slices) and self.slices[-1].header.area.end == self.layout.end
