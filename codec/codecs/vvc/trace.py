"""Lists the elements of every header, by recording what the decoder's own readers read."""

from viewlab.codecs.common.coder import Reader, read_rbsp, recording
from viewlab.codecs.common.picture_hash import DECODED_PICTURE_HASH
from viewlab.codecs.common.projection_sei import VVC_MESSAGES, read_projection
from viewlab.codecs.common.sei import read_sei
from viewlab.codecs.common.traced_unit import TracedUnit, trace_payloads
from viewlab.codecs.vvc.decoder.selection import OF_ALL_LAYERS
from viewlab.codecs.vvc.syntax import stream_units
from viewlab.codecs.vvc.syntax.nal import (
    NAL_HEADER,
    PARAMETER_SET_TYPES,
    SLICE_TYPES,
    NalType,
    NalUnit,
)
from viewlab.codecs.vvc.syntax.parameter_sets import ParameterSets
from viewlab.codecs.vvc.syntax.picture_hash import read_picture_hash
from viewlab.codecs.vvc.syntax.picture_header import PictureHeader, read_picture_header
from viewlab.codecs.vvc.syntax.slice_header import holds_picture_header, read_slice
from viewlab.video.layer_names import BASE_LAYER

_NAL_HEADER_BITS = sum(NAL_HEADER.values())
_NAL_TYPE_NAMES = {kind.value: kind.name for kind in NalType}


class VvcTracer:
    """The layer of the first picture is the one that it reads."""

    def __init__(self) -> None:
        self.layers: list[str] = []
        self._parameter_sets = ParameterSets()
        self._layer_id: int | None = None
        self._header: PictureHeader | None = None  # the latest that came in a unit of its own
        self._picture_offset: int | None = None

    def read(self, data: bytes, traced: TracedUnit) -> None:
        with recording(traced.elements, 0):
            reader = Reader(data)
            for name, bits in NAL_HEADER.items():
                reader.u(name, 0, bits)
        unit = NalUnit.from_bytes(data)
        kind = unit.nal_unit_type
        traced.nal_type = _NAL_TYPE_NAMES.get(kind, traced.nal_type)
        is_own = self._layer_id in (None, unit.nuh_layer_id) or kind in OF_ALL_LAYERS
        traced.layer = BASE_LAYER if is_own else None
        if unit.is_reserved or not (is_own or kind in PARAMETER_SET_TYPES):
            return
        if kind in (NalType.PREFIX_SEI, NalType.SUFFIX_SEI):
            self._read_sei(unit, traced)
            return
        with recording(traced.elements, _NAL_HEADER_BITS):
            if kind in SLICE_TYPES or kind == NalType.PICTURE_HEADER:
                self._read_part_of_picture(unit, traced)
            else:
                self._read_other(unit)

    def _read_part_of_picture(self, unit: NalUnit, traced: TracedUnit) -> None:
        self._layer_id, self.layers = unit.nuh_layer_id, [BASE_LAYER]
        is_header = unit.nal_unit_type == NalType.PICTURE_HEADER
        if is_header or holds_picture_header(unit):
            self._header, self._picture_offset = None, traced.offset
        traced.picture_offset = self._picture_offset
        if is_header:
            self._header = read_picture_header(unit.rbsp, self._parameter_sets.activate)
        else:
            read_slice(unit, self._parameter_sets.activate, self._header)

    def _read_other(self, unit: NalUnit) -> None:
        kind, rbsp = unit.nal_unit_type, unit.rbsp
        if kind in PARAMETER_SET_TYPES:
            self._parameter_sets.add(unit, rereads=True)
        elif kind == NalType.OPI:
            read_rbsp(stream_units.code_operating_point, stream_units.OperatingPointInfo(), rbsp)
        elif kind == NalType.DCI:
            read_rbsp(
                stream_units.code_decoding_capability, stream_units.DecodingCapability(), rbsp
            )
        elif kind == NalType.ACCESS_UNIT_DELIMITER:
            read_rbsp(stream_units.code_delimiter, stream_units.Delimiter(), rbsp)

    def _read_sei(self, unit: NalUnit, traced: TracedUnit) -> None:
        with recording(traced.elements, _NAL_HEADER_BITS):
            messages = [message for message in read_sei(unit.rbsp) if message.payload]
        if unit.nal_unit_type == NalType.PREFIX_SEI:
            trace_payloads(traced, messages, VVC_MESSAGES, read_projection)
            return
        traced.picture_offset = self._picture_offset
        trace_payloads(traced, messages, [DECODED_PICTURE_HASH], read_picture_hash)
