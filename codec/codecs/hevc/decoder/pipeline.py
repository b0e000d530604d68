"""Runs a stream through the decoder of each layer."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial

from viewlab.codecs.common.annexb import StreamUnit
from viewlab.codecs.common.decoder import DecodeOptions
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.picture_tasks import PictureTask, PictureTasks, decode_planned
from viewlab.codecs.common.pictures import DecodedPicture
from viewlab.codecs.common.user_filter.finding import FilterFinder
from viewlab.codecs.hevc.decoder.assembly import AccessUnit, assemble_access_units
from viewlab.codecs.hevc.decoder.instant import Instant
from viewlab.codecs.hevc.decoder.layer import LayerDecoder, in_picture
from viewlab.codecs.hevc.decoder.output import OutputQueue
from viewlab.codecs.hevc.decoder.progress import UnfinishedPictures
from viewlab.support.errors import StreamError, ViewlabError

_BATCH = 16


def decode_units(
    units: Iterable[StreamUnit], notes: StreamNotes, options: DecodeOptions
) -> Iterator[DecodedPicture]:
    return decode_planned(partial(_plan, units, options), notes, options.threads)


def _plan(
    units: Iterable[StreamUnit], options: DecodeOptions, tasks: PictureTasks
) -> Iterator[PictureTask]:
    output, finder = OutputQueue(tasks), FilterFinder(options.tool_files)
    new_layer = partial(LayerDecoder, tasks, output, UnfinishedPictures(), finder, options)
    layers: dict[str, LayerDecoder] = defaultdict(new_layer)
    access_units = assemble_access_units(
        units, keeps_hashes=options.check_hashes, notes=tasks.notes
    )
    for access_unit in _in_batches(access_units):
        instant = Instant()
        for unit in access_unit:
            try:
                yield from layers[unit.layer.name].decode(unit, instant)
            except StreamError as error:
                raise in_picture(error, unit) from error
        yield from output.bump()
        for unit in access_unit:
            if unit.ends_sequence and unit.layer.layer_id == 0:
                layers.clear()
            elif unit.ends_sequence:
                layers.pop(unit.layer.name, None)
    yield from output.flush()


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
