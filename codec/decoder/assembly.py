"""Gathers the NAL units of a stream into coded pictures with parsed headers (7.4.2.4)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from viewlab.decoder.context import error_context
from viewlab.errors import StreamError
from viewlab.syntax.annexb import StreamUnit
from viewlab.syntax.nal import NalType, NalUnit, is_parameter_set, is_slice
from viewlab.syntax.parameter_sets import ParameterSets
from viewlab.syntax.picture_hash import DECODED_PICTURE_HASH, PictureHash, read_picture_hash
from viewlab.syntax.pps import Pps
from viewlab.syntax.sei import read_sei
from viewlab.syntax.slice_header import SliceHeader, read_slice_segment
from viewlab.syntax.sps import Sps

_ENDS_SEQUENCE = (NalType.END_OF_SEQUENCE, NalType.END_OF_BITSTREAM)
_FOLLOWS_ITS_PICTURE = (*_ENDS_SEQUENCE, NalType.FILLER_DATA, NalType.SUFFIX_SEI)

# The elements that all slices of a picture must agree on (7.4.7.1).
_SAME_IN_ALL_SLICES = (
    "slice_pic_parameter_set_id",
    "pic_output_flag",
    "no_output_of_prior_pics_flag",
    "slice_pic_order_cnt_lsb",
    "short_term_ref_pic_set_sps_flag",
    "short_term_ref_pic_set_idx",
    "short_term_ref_pic_set",
    "long_term_rps",
    "slice_temporal_mvp_enabled_flag",
)


class SliceSegment(NamedTuple):
    header: SliceHeader
    data: bytes


@dataclass(slots=True)
class PictureUnit:
    """One coded picture, and all that the stream says about it."""

    nal_unit_type: int
    layer_id: int
    temporal_id: int
    sps: Sps
    pps: Pps
    fps: Fraction | None
    offset: int  # of its first slice in the stream
    segments: list[SliceSegment]
    hashes: list[PictureHash] = field(default_factory=list)
    size: int = 0  # in bytes, with the units that lead up to it and without its hashes
    ends_sequence: bool = False

    @property
    def header(self) -> SliceHeader:
        return self.segments[0].header


def assemble_pictures(units: Iterable[StreamUnit]) -> Iterator[PictureUnit]:
    """The pictures of the base layer, in decoding order."""
    assembler = _Assembler()
    for unit in units:
        with error_context(f"NAL unit at byte {unit.offset}"):
            complete = assembler.add(unit)
        if complete:
            yield complete
    yield assembler.finish()


class _Assembler:
    def __init__(self) -> None:
        self._parameter_sets = ParameterSets()
        self._picture: PictureUnit | None = None
        self._unclaimed_size = 0

    def add(self, located: StreamUnit) -> PictureUnit | None:
        """Returns the picture before, if this unit begins a new one."""
        unit = NalUnit.from_bytes(located.data)
        if unit.nuh_layer_id > 0:
            return None
        before = self._picture
        if is_slice(unit.nal_unit_type):
            picture = self._add_slice_segment(unit, located.offset)
            picture.size += self._unclaimed_size + located.size
            self._picture, self._unclaimed_size = picture, 0
            return None if picture is before else before
        if before and unit.nal_unit_type in _FOLLOWS_ITS_PICTURE:
            _add_suffix(before, unit, located.size)
            return None
        if is_parameter_set(unit.nal_unit_type):
            self._parameter_sets.add(unit)
        self._unclaimed_size += located.size
        return None

    def finish(self) -> PictureUnit:
        """The last picture."""
        if self._picture is None:
            raise StreamError("it holds no HEVC picture")
        self._picture.size += self._unclaimed_size
        return self._picture

    def _add_slice_segment(self, unit: NalUnit, offset: int) -> PictureUnit:
        """Returns the picture that it belongs to."""
        picture = self._picture
        previous = picture.segments[-1].header if picture else None
        segment = SliceSegment(*read_slice_segment(unit, self._parameter_sets.activate, previous))
        sps, pps = self._parameter_sets.activate(segment.header.slice_pic_parameter_set_id)
        if picture and not segment.header.first_slice_segment_in_pic_flag:
            _check_continues(picture, unit, segment.header)
            if (sps, pps) != (picture.sps, picture.pps):
                raise StreamError("a parameter set changes between the slices of one picture")
            picture.segments.append(segment)
            return picture
        return PictureUnit(
            nal_unit_type=unit.nal_unit_type,
            layer_id=unit.nuh_layer_id,
            temporal_id=unit.temporal_id,
            sps=sps,
            pps=pps,
            fps=self._parameter_sets.frame_rate(sps),
            offset=offset,
            segments=[segment],
        )


def _check_continues(picture: PictureUnit, unit: NalUnit, header: SliceHeader) -> None:
    if (unit.nal_unit_type, unit.temporal_id) != (picture.nal_unit_type, picture.temporal_id):
        raise StreamError("the NAL unit header differs between the slices of one picture")
    for name in _SAME_IN_ALL_SLICES:
        if getattr(header, name) != getattr(picture.header, name):
            raise StreamError(f"{name} differs between the slices of one picture")


def _add_suffix(picture: PictureUnit, unit: NalUnit, size: int) -> None:
    hashes = []
    if unit.nal_unit_type == NalType.SUFFIX_SEI:
        hashes = [
            read_picture_hash(message, plane_count=3 if picture.sps.has_chroma else 1)
            for message in read_sei(unit.rbsp)
            if message.payload_type == DECODED_PICTURE_HASH
        ]
    picture.hashes += hashes
    picture.size += 0 if hashes else size
    picture.ends_sequence |= unit.nal_unit_type in _ENDS_SEQUENCE
