"""Lists the elements of every header, by recording what the decoder's own readers read."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from operator import attrgetter

from viewlab.analysis.inspection.selection import Selection, can_be_reread, selected_pictures
from viewlab.codecs.common.coder import Element, Reader, recording, tolerated_faults
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.source import Stream, read_units, stream_name
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit, is_parameter_set, is_slice
from viewlab.codecs.hevc.syntax.parameter_sets import ParameterSets
from viewlab.codecs.hevc.syntax.picture_hash import DECODED_PICTURE_HASH, read_picture_hash
from viewlab.codecs.hevc.syntax.sei import read_sei
from viewlab.codecs.hevc.syntax.slice_header import SliceHeader, read_slice_segment
from viewlab.support.errors import CheckError, InputError, StreamError, error_context

_NAL_HEADER = {
    "forbidden_zero_bit": 1,
    "nal_unit_type": 6,
    "nuh_layer_id": 6,
    "nuh_temporal_id_plus1": 3,
}
_NAL_HEADER_BITS = sum(_NAL_HEADER.values())
_NAL_TYPE_NAMES = {kind.value: kind.name for kind in NalType}
_MAX_DECIMAL_BITS = 65  # the longest Exp-Golomb code


@dataclass(slots=True)
class TracedUnit:
    """`offset` and `size` are in bytes, with the start code.

    `layer` is None for a layer that viewlab does not decode. Positions count from the NAL unit
    header, without emulation prevention bytes.
    """

    offset: int
    size: int
    nal_type: str = "unknown"
    layer: str | None = None
    elements: list[Element] = field(default_factory=list)
    # Where its picture's first slice starts, if it is a slice or a suffix SEI.
    picture_offset: int | None = None

    def lines(self) -> Iterator[str]:
        layer = self.layer or "no decodable layer"
        yield f"{self.nal_type} of {layer} at byte {self.offset}, {self.size} bytes"
        for name, value, position, length in self.elements:
            shown = value if length <= _MAX_DECIMAL_BITS else f"0x{value:0{(length + 3) // 4}x}"
            yield f"{position:7}  {name:<56} {shown}"


def trace_units(stream: Stream, selection: Selection) -> Iterator[TracedUnit]:
    """In stream order. A unit at fault comes as far as it was read, and then its error."""
    offsets, failure = _picture_offsets(stream, selection)
    last_offset = max(offsets) if offsets and not failure else None
    tracer, notes = _Tracer(), StreamNotes(stream_name(stream))
    with error_context(stream_name(stream)):
        for located in read_units(stream):
            traced = TracedUnit(located.offset, located.size)
            place = f"NAL unit at byte {located.offset}"
            try:
                with error_context(place), tolerated_faults() as faults:
                    tracer.read(located.data, traced)
            except StreamError:
                yield traced
                raise
            notes.remark(f"{place}: {fault}" for fault in faults)
            if last_offset is not None and (traced.picture_offset or 0) > last_offset:
                return
            if _is_selected(traced, selection, offsets):
                yield traced
        if not tracer.pictures:
            raise StreamError("it holds no HEVC picture")
    if failure:
        raise failure
    selection.check_layer(stream, tracer.pictures)


def _picture_offsets(stream: Stream, selection: Selection) -> tuple[set[int], Exception | None]:
    """Output indices take decoding. If that fails, the pictures before can still be traced."""
    offsets: set[int] = set()
    if selection.spans:
        if not can_be_reread(stream):
            raise InputError(f"{stream_name(stream)}: tracing selected pictures takes a plain file")
        try:
            offsets.update(each.stream_offset for each in selected_pictures(stream, selection))
        except (StreamError, CheckError) as error:
            return offsets, error
    return offsets, None


def _is_selected(unit: TracedUnit, selection: Selection, offsets: set[int]) -> bool:
    if unit.nal_type in (NalType.VPS.name, NalType.SPS.name, NalType.PPS.name):
        return not offsets or unit.offset < max(offsets)
    return unit.picture_offset in offsets if selection.spans else selection.has_layer(unit.layer)


@dataclass(frozen=True, slots=True)
class _Picture:
    offset: int
    last_header: SliceHeader
    plane_count: int


class _Tracer:
    def __init__(self) -> None:
        self.pictures: dict[str, _Picture] = {}  # the latest of each layer
        self._parameter_sets = ParameterSets()

    def read(self, data: bytes, traced: TracedUnit) -> None:
        """Fills in `traced`, as far as the unit can be read."""
        with recording(traced.elements, 0):
            reader = Reader(data)
            for name, bits in _NAL_HEADER.items():
                reader.u(name, 0, bits)
        unit = NalUnit.from_bytes(data)
        kind = unit.nal_unit_type
        traced.nal_type = _NAL_TYPE_NAMES.get(kind, traced.nal_type)
        if (layer := self._parameter_sets.layers.get(unit.nuh_layer_id)) is None:
            return
        traced.layer = layer.name
        if is_parameter_set(kind):
            with recording(traced.elements, _NAL_HEADER_BITS):
                self._parameter_sets.read(unit)
        elif is_slice(kind):
            self.pictures[layer.name] = self._slice(unit, traced, self.pictures.get(layer.name))
        elif kind in (NalType.PREFIX_SEI, NalType.SUFFIX_SEI):
            picture = self.pictures.get(layer.name) if kind == NalType.SUFFIX_SEI else None
            _read_sei(unit, traced, picture)

    def _slice(self, unit: NalUnit, traced: TracedUnit, before: _Picture | None) -> _Picture:
        activate = partial(self._parameter_sets.activate, layer_id=unit.nuh_layer_id)
        with recording(traced.elements, _NAL_HEADER_BITS):
            header, _ = read_slice_segment(unit, activate, before.last_header if before else None)
        sps, pps = activate(header.slice_pic_parameter_set_id)
        if carriers := _named(traced, "slice_segment_header_extension_data_byte"):
            with recording(traced.elements, carriers[0].position):
                header.geometry(pps)
            traced.elements.sort(key=attrgetter("position"))
        continued = None if header.first_slice_segment_in_pic_flag else before
        traced.picture_offset = continued.offset if continued else traced.offset
        return _Picture(traced.picture_offset, header, 3 if sps.has_chroma else 1)


def _read_sei(unit: NalUnit, traced: TracedUnit, picture: _Picture | None) -> None:
    with recording(traced.elements, _NAL_HEADER_BITS):
        messages = [message for message in read_sei(unit.rbsp) if message.payload]
    if picture is None:
        return
    traced.picture_offset = picture.offset
    for message, payload in zip(messages, _named(traced, "sei_payload"), strict=True):
        if message.payload_type == DECODED_PICTURE_HASH:
            with recording(traced.elements, payload.position):
                read_picture_hash(message, picture.plane_count)
            traced.elements.remove(payload)
    traced.elements.sort(key=attrgetter("position"))


def _named(unit: TracedUnit, name: str) -> list[Element]:
    return [element for element in unit.elements if element.name == name]
