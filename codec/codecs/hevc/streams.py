"""HEVC, MV-HEVC and 3D-HEVC streams, behind the interface of a decoder."""

import re
from collections.abc import Iterable, Iterator

from viewlab.codecs.common.annexb import StreamUnit
from viewlab.codecs.common.coder import Reader
from viewlab.codecs.common.decoder import Decoder
from viewlab.codecs.common.traced_unit import Tracer
from viewlab.codecs.hevc.decoder.assembly import assemble_access_units
from viewlab.codecs.hevc.decoder.block_arrays import TRAITS
from viewlab.codecs.hevc.decoder.pipeline import decode_units
from viewlab.codecs.hevc.extract import extract_layers
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit, is_slice
from viewlab.codecs.hevc.syntax.parameter_sets import ParameterSets
from viewlab.codecs.hevc.trace import HevcTracer
from viewlab.video.appearance import Appearance

# A start code, then the header of a VPS, SPS, PPS, delimiter or prefix SEI of the base layer.
_USUAL_OPENING = re.compile(rb"\0{2,}\x01[\x40\x42\x44\x46\x4e]\x01")
_RECORD_HEADER_BITS = 174  # of the configuration record, before lengthSizeMinusOne


class HevcDecoder(Decoder):
    name = "hevc"
    title = "HEVC"
    suffixes = (".hevc", ".h265", ".265")
    block_tools = TRAITS.tools

    def recognises(self, opening: bytes) -> bool:
        return bool(_USUAL_OPENING.match(opening))

    def configuration(self, record: bytes) -> tuple[int, list[bytes]]:
        """Reads an `hvcC` box, to which the demuxer has added the second layer's `lhvC` sets."""
        reader = Reader(record)
        reader.u("the hvcC box", 0, _RECORD_HEADER_BITS)
        length_size, units = reader.u("lengthSizeMinusOne", 0, 2) + 1, []
        for _ in range(reader.u("numOfArrays", 0, 8)):
            reader.u("NAL_unit_type", 0, 8)
            for _ in range(reader.u("numNalus", 0, 16)):
                units.append(reader.byte_string("nalUnit", b"", reader.u("nalUnitLength", 0, 16)))
        return length_size, units

    def first_appearance(self, units: Iterable[StreamUnit]) -> Appearance:
        return next(assemble_access_units(units))[0].appearance

    def declared_layers(self, units: Iterable[StreamUnit]) -> Iterator[Iterable[str]]:
        parameter_sets = ParameterSets()
        for located in units:
            unit = NalUnit.from_bytes(located.data)
            if unit.nal_unit_type == NalType.VPS and unit.nuh_layer_id == 0:
                parameter_sets.add(unit)
            elif is_slice(unit.nal_unit_type):
                yield [layer.name for layer in parameter_sets.layers.values()]

    def present_layers(self, units: Iterable[StreamUnit]) -> list[str]:
        parameter_sets, ids = ParameterSets(), set()
        for located in units:
            header = NalUnit.from_bytes(located.data[:2])
            if header.nal_unit_type == NalType.VPS and header.nuh_layer_id == 0:
                parameter_sets.add(NalUnit.from_bytes(located.data))
            elif is_slice(header.nal_unit_type):
                ids.add(header.nuh_layer_id)
        return [layer.name for number, layer in parameter_sets.layers.items() if number in ids]

    def tracer(self) -> Tracer:
        return HevcTracer()

    pictures = staticmethod(decode_units)
    extract = staticmethod(extract_layers)
