"""Runs a stream through the decoder of each layer."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import cast

from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.source import Stream, read_units, stream_name
from viewlab.codecs.hevc.decoder.assembly import AccessUnit, assemble_access_units
from viewlab.codecs.hevc.decoder.block_arrays import InspectedPicture
from viewlab.codecs.hevc.decoder.instant import Instant
from viewlab.codecs.hevc.decoder.layer import LayerDecoder
from viewlab.codecs.hevc.decoder.output import DecodedPicture, OutputQueue
from viewlab.support.errors import ViewlabError, error_context

_BATCH = 16


def decode(stream: Stream, *, check_hashes: bool = True) -> Iterator[DecodedPicture]:
    """Yields the pictures of an Annex B, MP4 or MOV file, or of its bytes, in output order.

    The layers of one instant follow each other in their coding order.

    Raises StreamError where the stream is damaged or unsupported, and CheckError where a picture
    does not match its hash, unless `check_hashes` is off.
    """
    return _decode(stream, inspects=False, check_hashes=check_hashes)


def inspect(stream: Stream) -> Iterator[InspectedPicture]:
    """As `decode`, and each picture also has its blocks as arrays and its bits by kind."""
    return cast(Iterator[InspectedPicture], _decode(stream, inspects=True, check_hashes=True))


def _decode(stream: Stream, *, inspects: bool, check_hashes: bool) -> Iterator[DecodedPicture]:
    notes = StreamNotes(stream_name(stream))
    with error_context(stream_name(stream)):
        units = assemble_access_units(read_units(stream), keeps_hashes=check_hashes, notes=notes)
        yield from _decode_layers(_in_batches(units), OutputQueue(notes), inspects)
    notes.report_faults()


def _in_batches(access_units: Iterator[AccessUnit]) -> Iterator[AccessUnit]:
    """Headers parse faster in a run than between pictures, which evict the interpreter's caches."""
    batch: list[AccessUnit] = []
    try:
        for access_unit in access_units:
            batch.append(access_unit)
            if len(batch) == _BATCH:
                yield from batch
                batch.clear()
    except ViewlabError:
        yield from batch
        raise
    yield from batch


def _decode_layers(
    access_units: Iterable[AccessUnit], output: OutputQueue, inspects: bool
) -> Iterator[DecodedPicture]:
    layers: dict[str, LayerDecoder] = defaultdict(lambda: LayerDecoder(output, inspects=inspects))
    for access_unit in access_units:
        instant = Instant()
        for unit in access_unit:
            kind = f"{unit.layer.name} picture" if unit.layer.layer_id else "picture"
            with error_context(f"{kind} at byte {unit.offset}"):
                yield from layers[unit.layer.name].decode(unit, instant)
        yield from output.bump()
        for unit in access_unit:
            if unit.ends_sequence and unit.layer.layer_id == 0:
                layers.clear()
            elif unit.ends_sequence:
                layers.pop(unit.layer.name, None)
    yield from output.flush()
