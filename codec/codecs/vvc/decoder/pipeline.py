"""Runs a stream through the planner, and each of its pictures through the kernels."""

from collections.abc import Iterable, Iterator
from functools import partial

from viewlab.codecs.common.annexb import StreamUnit
from viewlab.codecs.common.decoder import DecodeOptions
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.picture_tasks import PictureTask, PictureTasks, decode_planned
from viewlab.codecs.common.pictures import DecodedPicture
from viewlab.codecs.common.user_filter.finding import FilterFinder
from viewlab.codecs.vvc.decoder.assembly import assemble_pictures
from viewlab.codecs.vvc.decoder.fields import weave_fields
from viewlab.codecs.vvc.decoder.planning import PlannedPicture, plan_pictures
from viewlab.codecs.vvc.decoder.reconstruction import Reconstruction, StartedPicture, Workshop


def decode_units(
    units: Iterable[StreamUnit], notes: StreamNotes, options: DecodeOptions
) -> Iterator[DecodedPicture]:
    pictures = decode_planned(partial(_plan, units, options), notes, options.threads)
    return pictures if options.inspects else weave_fields(pictures, notes)


def _plan(
    units: Iterable[StreamUnit], options: DecodeOptions, tasks: PictureTasks
) -> Iterator[PictureTask]:
    workshop = Workshop(FilterFinder(options.tool_files))

    def start(planned: PlannedPicture[StartedPicture]) -> StartedPicture:
        started = StartedPicture(planned.unit.layout)
        reconstruction = Reconstruction(planned, started.picture, workshop)
        started.task = tasks.start(partial(reconstruction.run, options), planned.poc)
        return started

    pictures = assemble_pictures(
        units, tasks.notes, keeps_hashes=options.check_hashes, weaves_fields=not options.inspects
    )
    for started in plan_pictures(
        pictures, start, tasks.notes, discard=lambda started: tasks.discard(started.task)
    ):
        yield started.task
        del started.task  # the picture may stay a reference for long, and its frame need not
