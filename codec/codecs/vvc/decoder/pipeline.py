"""Runs a stream through the planner, and each of its pictures through the kernels."""

from collections.abc import Iterable, Iterator
from functools import partial

from viewlab.codecs.common.annexb import StreamUnit
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.picture_tasks import PictureTask, PictureTasks, decode_planned
from viewlab.codecs.common.pictures import DecodedPicture
from viewlab.codecs.vvc.decoder.assembly import assemble_pictures
from viewlab.codecs.vvc.decoder.fields import weave_fields
from viewlab.codecs.vvc.decoder.planning import PlannedPicture, plan_pictures
from viewlab.codecs.vvc.decoder.reconstruction import Reconstruction, StartedPicture, Workshop


def decode_units(
    units: Iterable[StreamUnit],
    notes: StreamNotes,
    *,
    inspects: bool,
    check_hashes: bool,
    threads: int = 1,
) -> Iterator[DecodedPicture]:
    planner = partial(_plan, units, inspects=inspects, check_hashes=check_hashes)
    pictures = decode_planned(planner, notes, threads)
    return pictures if inspects else weave_fields(pictures, notes)


def _plan(
    units: Iterable[StreamUnit], tasks: PictureTasks, *, inspects: bool, check_hashes: bool
) -> Iterator[PictureTask]:
    workshop = Workshop()

    def start(planned: PlannedPicture[StartedPicture]) -> StartedPicture:
        started = StartedPicture(planned.unit.layout)
        reconstruction = Reconstruction(planned, started.picture, workshop)
        started.task = tasks.start(partial(reconstruction.run, inspects=inspects), planned.poc)
        return started

    pictures = assemble_pictures(
        units, tasks.notes, keeps_hashes=check_hashes, weaves_fields=not inspects
    )
    for started in plan_pictures(
        pictures, start, tasks.notes, discard=lambda started: tasks.discard(started.task)
    ):
        yield started.task
        del started.task  # the picture may stay a reference for long, and its frame need not
