"""Lists the elements of every header, by recording what the decoder's own readers read."""

from dataclasses import dataclass
from functools import partial
from operator import attrgetter

from viewlab.codecs.common.coder import Element, Reader, recording
from viewlab.codecs.common.picture_hash import DECODED_PICTURE_HASH
from viewlab.codecs.common.projection_sei import HEVC_MESSAGES, read_projection
from viewlab.codecs.common.sei import read_sei
from viewlab.codecs.common.traced_unit import TracedUnit, trace_payloads
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit, is_parameter_set, is_slice
from viewlab.codecs.hevc.syntax.parameter_sets import ParameterSets
from viewlab.codecs.hevc.syntax.picture_hash import read_picture_hash
from viewlab.codecs.hevc.syntax.slice_header import SliceHeader, read_slice_segment

_NAL_HEADER = {
    "forbidden_zero_bit": 1,
    "nal_unit_type": 6,
    "nuh_layer_id": 6,
    "nuh_temporal_id_plus1": 3,
}
_NAL_HEADER_BITS = sum(_NAL_HEADER.values())
_NAL_TYPE_NAMES = {kind.value: kind.name for kind in NalType}


@dataclass(frozen=True, slots=True)
class _Picture:
    offset: int
    last_header: SliceHeader
    plane_count: int


class HevcTracer:
    def __init__(self) -> None:
        self.layers: dict[str, _Picture] = {}  # with the latest picture of each
        self._parameter_sets = ParameterSets()

    def read(self, data: bytes, traced: TracedUnit) -> None:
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
            self.layers[layer.name] = self._slice(unit, traced, self.layers.get(layer.name))
        elif kind in (NalType.PREFIX_SEI, NalType.SUFFIX_SEI):
            picture = self.layers.get(layer.name) if kind == NalType.SUFFIX_SEI else None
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
    if unit.nal_unit_type == NalType.PREFIX_SEI:
        trace_payloads(traced, messages, HEVC_MESSAGES, read_projection)
    elif picture:
        traced.picture_offset = picture.offset
        read = partial(read_picture_hash, plane_count=picture.plane_count)
        trace_payloads(traced, messages, [DECODED_PICTURE_HASH], read)


def _named(unit: TracedUnit, name: str) -> list[Element]:
    return [element for element in unit.elements if element.name == name]
