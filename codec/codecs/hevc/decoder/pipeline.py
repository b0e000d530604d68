"""Runs a stream through the decoder of each layer."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from viewlab.codecs.common.annexb import StreamUnit
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.pictures import DecodedPicture
from viewlab.codecs.hevc.decoder.assembly import AccessUnit, assemble_access_units
from viewlab.codecs.hevc.decoder.instant import Instant
from viewlab.codecs.hevc.decoder.layer import LayerDecoder
from viewlab.codecs.hevc.decoder.output import OutputQueue
from viewlab.support.errors import ViewlabError, error_context

_BATCH = 16


def decode_units(
    units: Iterable[StreamUnit], notes: StreamNotes, *, inspects: bool, check_hashes: bool
) -> Iterator[DecodedPicture]:
    access_units = assemble_access_units(units, keeps_hashes=check_hashes, notes=notes)
    return _decode_layers(_in_batches(access_units), OutputQueue(notes), inspects)


def _in_batches(access_units: Iterator[AccessUnit]) -> Iterator[AccessUnit]:
    """Parses access units in runs, since decoding between them evicts Python's caches."""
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
