"""Which picture the report shows side by side, and for which encodes.

Every job of the first repeat details the picture, so that its result does not depend on the run's
other rate points. The run then keeps the few details that the page shows.
"""

from dataclasses import replace
from itertools import product

from viewlab.codecs.common.planning.gop import plan_pictures
from viewlab.codecs.registry import codec_for
from viewlab.lab.execution.jobs import Job
from viewlab.lab.experiment.definition import Experiment
from viewlab.lab.roundtrip.picture_detail import PictureKey
from viewlab.lab.roundtrip.preparation import coded_layers
from viewlab.results.model import Point
from viewlab.settings.schema import Settings
from viewlab.video.layer_names import BASE_LAYER, is_dependent_view
from viewlab.video.sequence import Sequence

_MAX_PAIRS = 16
# Early, since the stream is decoded again up to it; and low in the usual hierarchies of B pictures,
# whose top level is nearly all skipped.
_PREFERRED_INDEX = 4


def with_detailed_pictures(jobs: list[Job], experiment: Experiment) -> list[Job]:
    if any(job.transmission for job in jobs):
        return jobs
    keys = {
        source.sequence.name: _picture_to_detail(source.sequence, experiment.anchor)
        for source in experiment.sources
    }
    return [
        replace(job, detailed_picture=keys[job.source.sequence.name]) if job.repeat == 1 else job
        for job in jobs
    ]


def _picture_to_detail(sequence: Sequence, anchor: Settings) -> PictureKey:
    """An inter picture, of the first dependent view, as far as the anchor has such."""
    layers = coded_layers(sequence, codec_for(anchor))
    plans = plan_pictures(anchor, sequence.frame_count, sequence.format.fps)
    best = min(plans, key=lambda plan: (plan.slice_type == "I", abs(plan.index - _PREFERRED_INDEX)))
    return PictureKey(next(filter(is_dependent_view, layers), BASE_LAYER), best.index)


def with_shown_details(points: list[Point], experiment: Experiment) -> list[Point]:
    """Drop all details but those of the first pairs of anchor and variant, at the middle point."""
    anchor, *variants = experiment.variants
    sequences = [source.sequence.name for source in experiment.sources]
    shown = set()
    for variant, sequence in list(product(variants, sequences))[:_MAX_PAIRS]:
        for name in (anchor, variant):
            own = sorted(experiment.points[name].of(sequence))
            shown.add((name, sequence, own[(len(own) - 1) // 2]))
    return [
        point
        if (point.variant, point.sequence, point.point) in shown
        else replace(point, result=replace(point.result, detail=None))
        for point in points
    ]
