"""Keeps a stream's lowest layer, which depends on no other, without decoding it (C.6)."""

from collections.abc import Callable, Iterable, Iterator

from viewlab.codecs.common.annexb import StreamUnit
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.vvc.decoder.assembly import assemble_pictures
from viewlab.codecs.vvc.decoder.selection import OF_ALL_LAYERS
from viewlab.codecs.vvc.syntax.nal import SLICE_TYPES, NalType, NalUnit, is_dispensable
from viewlab.support.errors import InputError, StreamError
from viewlab.video.layer_names import BASE_LAYER


def extract_layers(
    read: Callable[[], Iterable[StreamUnit]], kept: list[str], notes: StreamNotes
) -> Iterator[bytes]:
    absent = [name for name in kept if name != BASE_LAYER]
    if absent or not kept:
        problem = f"there is no layer {absent[0]!r}" if absent else "no layer is named"
        raise InputError(f"{notes.origin}: {problem}; the stream holds {BASE_LAYER}")
    layer_ids = {
        unit.nuh_layer_id
        for unit, _ in _readable(read())
        if unit.nal_unit_type in SLICE_TYPES and not unit.is_reserved
    }
    for _ in assemble_pictures(_of_lowest_layer(read(), layer_ids), notes):
        pass  # Reading the headers raises any error before a byte is written.
    return (source.with_start_code() for source in _of_lowest_layer(read(), layer_ids))


def _readable(units: Iterable[StreamUnit]) -> Iterator[tuple[NalUnit, StreamUnit]]:
    """The units with their NAL unit headers, but for damaged ones that no picture depends on."""
    for source in units:
        try:
            unit = NalUnit.from_bytes(source.data[:2])
        except StreamError as fault:
            if is_dispensable(source.data):
                continue
            raise StreamError(f"NAL unit at byte {source.offset}: {fault}") from fault
        yield unit, source


def _of_lowest_layer(units: Iterable[StreamUnit], layer_ids: set[int]) -> Iterator[StreamUnit]:
    lowest = min(layer_ids, default=0)
    for unit, source in _readable(units):
        if unit.nal_unit_type == NalType.OPI and len(layer_ids) > 1:
            continue  # It may ask for layers that are dropped.
        if unit.nuh_layer_id <= lowest or unit.nal_unit_type in OF_ALL_LAYERS:
            yield source
