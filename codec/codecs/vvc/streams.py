"""VVC streams, behind the interface of a decoder."""

from collections.abc import Iterable, Iterator

from viewlab.codecs.common.annexb import StreamUnit
from viewlab.codecs.common.decoder import Decoder
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.traced_unit import Tracer
from viewlab.codecs.vvc.configuration import read_configuration
from viewlab.codecs.vvc.decoder.assembly import assemble_pictures
from viewlab.codecs.vvc.decoder.block_arrays import TRAITS
from viewlab.codecs.vvc.decoder.pipeline import decode_units
from viewlab.codecs.vvc.extract import extract_layers
from viewlab.codecs.vvc.recognition import is_vvc
from viewlab.codecs.vvc.syntax.nal import SLICE_TYPES, NalUnit
from viewlab.codecs.vvc.trace import VvcTracer
from viewlab.video.appearance import Appearance
from viewlab.video.layer_names import BASE_LAYER


class VvcDecoder(Decoder):
    name = "vvc"
    title = "VVC"
    suffixes = (".vvc", ".266", ".h266")
    block_tools = TRAITS.tools

    def first_appearance(self, units: Iterable[StreamUnit]) -> Appearance:
        return next(assemble_pictures(units, StreamNotes(None))).appearance

    def declared_layers(self, units: Iterable[StreamUnit]) -> Iterator[Iterable[str]]:
        for source in units:
            if NalUnit.from_bytes(source.data[:2]).nal_unit_type in SLICE_TYPES:
                yield [BASE_LAYER]

    def tracer(self) -> Tracer:
        return VvcTracer()

    recognises = staticmethod(is_vvc)
    configuration = staticmethod(read_configuration)
    pictures = staticmethod(decode_units)
    extract = staticmethod(extract_layers)
