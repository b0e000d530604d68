"""Gathers the NAL units of a stream into picture units with parsed headers (7.4.2.4).

It leaves out what random access makes undecodable: the pictures before a sequence's first
random-access point, and the RASL pictures of a CRA picture that starts one (8.1.2).
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from viewlab.codecs.common.annexb import StreamUnit
from viewlab.codecs.common.coder import tolerated_faults
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.picture_hash import DECODED_PICTURE_HASH
from viewlab.codecs.common.sei import read_sei
from viewlab.codecs.vvc.decoder.picture_unit import CodedSlice, PictureUnit
from viewlab.codecs.vvc.decoder.remarks import LayerDescription
from viewlab.codecs.vvc.decoder.selection import OperatingPointFilter
from viewlab.codecs.vvc.syntax.nal import (
    IDR_TYPES,
    IRAP_TYPES,
    LEADING_TYPES,
    PARAMETER_SET_TYPES,
    RANDOM_ACCESS_TYPES,
    SLICE_TYPES,
    NalType,
    NalUnit,
    is_dispensable,
)
from viewlab.codecs.vvc.syntax.parameter_sets import ParameterSets
from viewlab.codecs.vvc.syntax.picture_hash import read_picture_hash
from viewlab.codecs.vvc.syntax.picture_header import PictureHeader, read_picture_header
from viewlab.codecs.vvc.syntax.slice_header import SliceHeader, holds_picture_header, read_slice
from viewlab.support.errors import StreamError, error_context

_ENDS_SEQUENCE = (NalType.END_OF_SEQUENCE, NalType.END_OF_BITSTREAM)
_FOLLOWS_ITS_PICTURE = (
    *_ENDS_SEQUENCE,
    NalType.FILLER_DATA,
    NalType.SUFFIX_SEI,
    NalType.SUFFIX_APS,
)
_STARTING_POINT = "IDR, CRA or GDR picture"
_MAX_HELD_APS_UNITS = 256  # far above the 20 ids that there are


def assemble_pictures(
    units: Iterable[StreamUnit],
    notes: StreamNotes,
    *,
    keeps_hashes: bool = True,
    weaves_fields: bool = True,
) -> Iterator[PictureUnit]:
    """The pictures in decoding order. Every one that is complete comes before an error."""
    assembler = _Assembler(notes, keeps_hashes, weaves_fields)
    try:
        for unit in units:
            try:
                assembler.add(unit)
            except StreamError as error:
                raise StreamError(f"NAL unit at byte {unit.offset}: {error}") from error
            yield from assembler.take_closed()
        assembler.finish()
    except StreamError:
        assembler.salvage()
        yield from assembler.take_closed()
        raise
    yield from assembler.take_closed()


class _Located(NamedTuple):
    unit: NalUnit
    source: StreamUnit


class _Assembler:
    def __init__(self, notes: StreamNotes, keeps_hashes: bool, weaves_fields: bool) -> None:
        self._notes, self._keeps_hashes = notes, keeps_hashes
        self._parameter_sets = ParameterSets()
        self._filter = OperatingPointFilter(self._parameter_sets)
        self._description = LayerDescription(notes, weaves_fields=weaves_fields)
        self._closed: list[PictureUnit] = []
        self._picture: PictureUnit | None = None  # the latest, until another one opens
        self._next_header: _Located | None = None  # a picture header that awaits its first slice
        self._has_reserved_slice = False  # since that header
        self._held_aps: list[_Located] = []  # suffix APSs, which their own picture must not see
        self._unclaimed_size = 0
        self._is_skipping = True  # the current picture
        self._is_in_sequence = False
        self._lacks_history = False
        self._skipped_slices = 0  # since the last sequence ended

    def take_closed(self) -> list[PictureUnit]:
        closed, self._closed = self._closed, []
        return closed

    def add(self, source: StreamUnit) -> None:
        try:
            unit = NalUnit.from_bytes(source.data)
        except StreamError as fault:
            if not is_dispensable(source.data):
                raise
            self._note_fault(source, str(fault))
            self._unclaimed_size += source.size
            return
        if unit.is_reserved:
            self._add_reserved(unit, source)
        elif not self._filter.passes(unit):
            return
        elif unit.nal_unit_type in SLICE_TYPES:
            self._add_slice(unit, source)
        elif unit.nal_unit_type == NalType.PICTURE_HEADER:
            self._check_complete()
            self._next_header, self._has_reserved_slice = _Located(unit, source), False
        elif unit.nal_unit_type in _FOLLOWS_ITS_PICTURE:
            self._add_suffix(unit, source)
        else:
            self._unclaimed_size += source.size
            self._read(unit, source)

    def finish(self) -> None:
        if self._picture is None:
            self._parameter_sets.check_whole()
            kind = f"{_STARTING_POINT} to start from" if self._skipped_slices else "VVC picture"
            raise StreamError(f"it holds no {kind}")
        self._check_complete()
        self._remark_on_skipped(f"that no {_STARTING_POINT} precedes in their sequence")
        self._picture.size += self._unclaimed_size
        self._closed.append(self._picture)

    def salvage(self) -> None:
        """Closes the latest picture after an error, if that has left it whole."""
        if self._picture and self._picture.is_complete:
            self._closed.append(self._picture)

    def _check_complete(self) -> None:
        """Checks the latest picture, when no more of its slices can come."""
        if self._picture and not self._picture.is_complete:
            raise StreamError(f"the {self._picture.place} lacks its last slices")
        if self._next_header and self._is_in_sequence and not self._has_reserved_slice:
            offset = self._next_header.source.offset
            raise StreamError(f"the picture header at byte {offset} has no slices")

    def _add_reserved(self, unit: NalUnit, source: StreamUnit) -> None:
        """A slice of a later version may have a picture header and hashes of its own."""
        self._unclaimed_size += source.size
        if unit.nal_unit_type < NalType.OPI:
            self._has_reserved_slice = True
            if self._picture and self._picture.is_complete and self._picture.hashes:
                self._is_skipping = True

    def _add_suffix(self, unit: NalUnit, source: StreamUnit) -> None:
        picture = None if self._is_skipping else self._picture
        if picture:
            picture.size += source.size
        if unit.nal_unit_type in _ENDS_SEQUENCE:
            self._check_complete()
            self._is_in_sequence = False
        elif unit.nal_unit_type == NalType.SUFFIX_APS and picture and not picture.is_complete:
            if len(self._held_aps) == _MAX_HELD_APS_UNITS:
                raise StreamError(f"a picture has more than {_MAX_HELD_APS_UNITS} suffix APSs")
            self._held_aps.append(_Located(unit, source))
        else:
            self._read(unit, source)

    def _read(self, unit: NalUnit, source: StreamUnit) -> None:
        """Reads a unit whose damage does no harm, or shows again if a picture needs the unit."""
        kind = unit.nal_unit_type
        with tolerated_faults() as faults:
            try:
                if kind in PARAMETER_SET_TYPES:
                    self._parameter_sets.add(unit)
                    if kind == NalType.VPS:
                        self._filter.look_up_layers()
                elif kind == NalType.OPI:
                    self._filter.add_operating_point(unit)
                elif kind == NalType.PREFIX_SEI:
                    self._description.add_messages(read_sei(unit.rbsp))
                elif kind == NalType.SUFFIX_SEI and self._picture and not self._is_skipping:
                    self._add_hashes(self._picture, unit, source.size)
            except StreamError as fault:
                faults.append(str(fault))
        for text in faults:
            self._note_fault(source, text)

    def _note_fault(self, source: StreamUnit, text: str) -> None:
        self._notes.fault(f"NAL unit at byte {source.offset}: {text}")

    def _add_hashes(self, picture: PictureUnit, unit: NalUnit, size: int) -> None:
        with error_context("a suffix SEI is damaged, so a picture may go unchecked"):
            hashes = [of for of in read_sei(unit.rbsp) if of.payload_type == DECODED_PICTURE_HASH]
            picture.size -= size if hashes else 0
            if self._keeps_hashes:
                picture.hashes += map(read_picture_hash, hashes)

    def _add_slice(self, unit: NalUnit, source: StreamUnit) -> None:
        if self._filter.changes_layer(unit):
            self._is_in_sequence = False
        if holds_picture_header(unit):
            self._check_complete()
            self._next_header = None
            self._open_picture(unit, source, None)
        elif separate := self._next_header:
            self._next_header = None
            self._open_picture(unit, source, separate)
        elif self._picture and self._is_in_sequence and not self._is_skipping:
            self._continue_picture(self._picture, unit, source)
        else:
            self._skip(unit)

    def _skip(self, unit: NalUnit) -> None:
        if self._is_in_sequence and unit.nal_unit_type not in LEADING_TYPES:
            raise StreamError("a slice has no picture header")
        self._is_skipping = True
        self._skipped_slices += not self._is_in_sequence

    def _open_picture(self, unit: NalUnit, source: StreamUnit, separate: _Located | None) -> None:
        kind = unit.nal_unit_type
        if not self._is_in_sequence and kind not in RANDOM_ACCESS_TYPES:
            self._skip(unit)
            return
        if kind == NalType.RASL and self._lacks_history and not self._may_be_mixed(separate):
            self._skip(unit)
            return
        header, data = read_slice(unit, self._parameter_sets.activate, self._header_of(separate))
        is_mixed = header.layout.pps.pps_mixed_nalu_types_in_pic_flag
        if is_mixed and not self._is_in_sequence:
            self._skip(unit)
            return
        picture = self._new_picture(unit, header, separate.source if separate else source)
        picture.size = self._unclaimed_size + (separate.source.size if separate else 0)
        if self._picture:
            self._closed.append(self._picture)
        self._picture, self._unclaimed_size, self._is_skipping = picture, 0, False
        self._append(picture, unit, header, data, source.size)

    def _header_of(self, separate: _Located | None) -> PictureHeader | None:
        if separate is None:
            return None
        with error_context(f"its picture header at byte {separate.source.offset}"):
            return read_picture_header(separate.unit.rbsp, self._parameter_sets.activate)

    def _may_be_mixed(self, separate: _Located | None) -> bool:
        """Whether a RASL picture may have RADL subpictures, which later pictures can refer to."""
        try:
            header = self._header_of(separate)
        except StreamError:
            return False  # Its PPS may lie before the random-access point.
        return header is not None and header.layout.pps.pps_mixed_nalu_types_in_pic_flag

    def _new_picture(self, unit: NalUnit, first: SliceHeader, source: StreamUnit) -> PictureUnit:
        sps, kind = first.layout.sps, unit.nal_unit_type
        is_pure = not first.layout.pps.pps_mixed_nalu_types_in_pic_flag
        starts_sequence = not self._is_in_sequence or (is_pure and kind in IDR_TYPES)
        if starts_sequence or (is_pure and kind in IRAP_TYPES):
            self._lacks_history = starts_sequence and kind == NalType.CRA
        self._is_in_sequence = True
        self._remark_on_skipped(f"before the first {_STARTING_POINT}")
        self._filter.add_picture(unit.nuh_layer_id, sps)
        highest = self._filter.highest_temporal_id
        is_bottom_field = self._description.is_bottom_field()
        self._description.add_picture(sps, sps.fps(highest), source.container, starts_sequence)
        return PictureUnit(
            header=first.picture_header,
            temporal_id=unit.temporal_id,
            offset=source.offset,
            starts_sequence=starts_sequence,
            lacks_history=self._lacks_history,
            dpb_limits=sps.dpb_limits(highest),
            fps=self._description.fps,
            appearance=self._description.appearance,
            is_bottom_field=is_bottom_field,
        )

    def _remark_on_skipped(self, which: str) -> None:
        if self._skipped_slices:
            self._notes.remark([f"skipping {self._skipped_slices} slices {which}"])
            self._skipped_slices = 0

    def _continue_picture(self, picture: PictureUnit, unit: NalUnit, source: StreamUnit) -> None:
        if picture.is_complete:
            raise StreamError("a slice has no picture header")
        may_differ = picture.layout.pps.pps_mixed_nalu_types_in_pic_flag
        is_other_type = unit.nal_unit_type != picture.nal_unit_type
        if unit.temporal_id != picture.temporal_id or (is_other_type and not may_differ):
            raise StreamError("the NAL unit header differs between the slices of one picture")
        header, data = read_slice(unit, self._parameter_sets.activate, picture.header)
        picture.size += self._unclaimed_size
        self._unclaimed_size = 0
        self._append(picture, unit, header, data, source.size)

    def _append(
        self, picture: PictureUnit, unit: NalUnit, header: SliceHeader, data: bytes, size: int
    ) -> None:
        if header.area.start != (picture.slices[-1].header.area.end if picture.slices else 0):
            raise StreamError("a slice of its picture is missing, repeated or out of order")
        adaptation = self._parameter_sets.adaptation(header)
        picture.slices.append(CodedSlice(unit.nal_unit_type, header, data, adaptation))
        picture.size += size
        while self._held_aps and picture.is_complete:
            self._read(*self._held_aps.pop(0))
