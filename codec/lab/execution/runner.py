"""Runs an experiment's jobs and gathers what they measured."""

import platform
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib.metadata import version
from itertools import product
from pathlib import Path
from typing import Any, get_args

from viewlab.lab.comparison.variants import with_comparisons
from viewlab.lab.execution.cache import JobCache
from viewlab.lab.execution.completion import Completed, Lab, complete_jobs
from viewlab.lab.execution.detail_choice import with_detailed_pictures, with_shown_details
from viewlab.lab.execution.earlier_anchor import check_earlier_anchor, with_earlier_anchor
from viewlab.lab.execution.job_key import job_keys
from viewlab.lab.execution.jobs import Job, plan_jobs, stage_earlier_streams
from viewlab.lab.execution.output_folder import deliver, working_folder
from viewlab.lab.execution.pieces import pieces_of
from viewlab.lab.execution.shared_scenes import with_shared_scenes
from viewlab.lab.experiment.definition import Experiment
from viewlab.lab.experiment.file_keys import Kept
from viewlab.lab.stored.gathering import StoredEncodes, gather, without_misfits
from viewlab.results.model import Failure, Point, Results, SequenceInfo, job_name
from viewlab.results.variant_traits import as_stored
from viewlab.studies.registry import STUDIES
from viewlab.support.errors import InputError, ViewlabError
from viewlab.support.files import all_or_nothing
from viewlab.support.pipes import PathArgument
from viewlab.support.scratch import name_final_paths
from viewlab.video.sequence import Sequence
from viewlab.video.watched import watched


@dataclass(frozen=True)
class PlannedJob:
    """A job that a run would do. `pieces` is the number of tasks that splitting makes of it.

    A point of a stored variant has the `file` that it is read from, or the `fault` that bars it.
    """

    name: str
    stream: str
    is_cached: bool
    pieces: int
    is_reused: bool = False  # from the run that `anchor_from` names
    file: str | None = None
    fault: str | None = None


def list_jobs(
    experiment: Experiment, cache: JobCache, anchor_from: PathArgument | None = None
) -> list[PlannedJob]:
    experiment = with_watched_sources(experiment)
    hashes = {of.sequence.name: cache.input_hash(of.sequence) for of in experiment.sources}
    stored, jobs = _planned(experiment)
    if anchor_from is not None:
        jobs = with_earlier_anchor(jobs, experiment, hashes, anchor_from)
    planned = [
        PlannedJob(
            job.name,
            job.stream,
            cache.holds(key.text),
            len(pieces_of(job)) or 1,
            bool(job.reused_from),
            str(job.earlier.stream) if job.earlier and not job.reused_from else None,
        )
        for job, key in zip(jobs, job_keys(jobs, hashes), strict=True)
    ]

    def without_job(of: Point | Failure, **state: Any) -> PlannedJob:
        name = job_name(of.variant, of.sequence, experiment.rate_points.kind, of.point, 1)
        return PlannedJob(name, "", False, 1, **state)

    planned += [without_job(point, file=point.log) for point in stored.points]
    return planned + [without_job(failure, fault=failure.message) for failure in stored.failures]


def _planned(experiment: Experiment) -> tuple[StoredEncodes, list[Job]]:
    described = [_describe(source.sequence) for source in experiment.sources]
    stored = gather(experiment, [*described, *experiment.unread])
    return stored, with_detailed_pictures(plan_jobs(experiment, stored.streams), experiment)


def with_watched_sources(experiment: Experiment) -> Experiment:
    """The experiment with sources that fail a job if they change after being hashed."""
    sources = [replace(of, sequence=watched(of.sequence)) for of in experiment.sources]
    return replace(experiment, sources=sources)


@contextmanager
def run_jobs(
    experiment: Experiment,
    folder: Path,
    lab: Lab,
    other_outputs: Iterable[str],
    anchor_from: PathArgument | None = None,
) -> Iterator[Results]:
    """Gives a run's results. Its streams reach `folder` with what the block writes there.

    A failed job is listed in the results, not raised.
    """
    experiment = with_watched_sources(experiment)
    stored, jobs = _planned(experiment)
    outputs = [*other_outputs, *(file for job in jobs for file in job.files)]
    with working_folder(folder, outputs, experiment, stored.paths) as staging:
        sources = [source.sequence for source in experiment.sources]
        input_hashes = {source.name: lab.cache.input_hash(source) for source in sources}
        sequences = [
            replace(info, input_hash=input_hashes.get(name, ""))
            for name, info in stored.sequences.items()
        ]
        surveyed: dict[str, Any] = {}
        for study in STUDIES:
            surveyed |= study.survey(experiment.variants, sources)
        if anchor_from is not None:
            jobs = with_earlier_anchor(jobs, experiment, input_hashes, anchor_from)
        stage_earlier_streams(jobs, staging)
        if anchor_from is not None:
            check_earlier_anchor(jobs, staging, lab.executor)
        with with_shared_scenes(jobs) as sharing_jobs:
            completed = complete_jobs(sharing_jobs, input_hashes, staging, lab)
        with all_or_nothing():
            delivered = [
                _delivered(*pair, staging, folder) for pair in zip(jobs, completed, strict=True)
            ]
            points, failures = _sort_out(jobs, delivered)
            points, misfits = without_misfits(stored.completed(points), experiment)
            failures += [*stored.failures, *misfits]
            experiment = replace(experiment, variants=stored.variants)
            yield _results(experiment, sequences, surveyed, points, failures)


def _delivered(job: Job, done: Completed, staging: Path, folder: Path) -> Completed:
    """Moves a job's files into place, even after a failed check, as the evidence."""
    if isinstance(done.outcome, ViewlabError):
        name_final_paths(done.outcome, staging, folder)
    try:
        deliver(dict.fromkeys([*map(job.kept_file, get_args(Kept)), *job.files]), staging, folder)
    except InputError as error:
        return done if isinstance(done.outcome, ViewlabError) else Completed(error)
    return done


def _results(
    experiment: Experiment,
    sequences: list[SequenceInfo],
    surveyed: dict[str, Any],
    points: list[Point],
    failures: list[Failure],
) -> Results:
    places = {
        names: place
        for place, names in enumerate(product(experiment.variants, (of.name for of in sequences)))
    }

    def in_table_order(of: Point | Failure) -> tuple[float, ...]:
        return places[of.variant, of.sequence], of.repeat, of.point

    points = with_shown_details(sorted(points, key=in_table_order), experiment)
    rate_points = experiment.rate_points
    by_sequence = {
        info.name: sorted(
            {point for own in experiment.points.values() for point in own.of(info.name)}
        )
        for info in sequences
    }
    first, *others = by_sequence.values()
    results = Results(
        name=experiment.name,
        versions=_versions(),
        point_kind=rate_points.kind,
        rate_points=first if all(own == first for own in others) else by_sequence,
        variants=as_stored(experiment.variants),
        sequences=sequences,
        comparisons={},
        failures=sorted(failures, key=in_table_order),
        points=[point for point in points if point.repeat == 1],
        repeated_points=[point for point in points if point.repeat > 1],
        **surveyed,
    )
    for study in STUDIES:
        results = study.complete(results)
    return with_comparisons(results, experiment.pairings, rate_points, experiment.repeats)


def _sort_out(jobs: list[Job], completed: list[Completed]) -> tuple[list[Point], list[Failure]]:
    points, failures = [], []
    for job, done in zip(jobs, completed, strict=True):
        sequence, outcome = job.source.sequence.name, done.outcome
        if isinstance(outcome, ViewlabError):
            failures.append(
                Failure(job.variant, sequence, job.point, str(outcome), job.point_kind, job.repeat)
            )
        else:
            points.append(
                Point(
                    job.variant,
                    sequence,
                    job.point,
                    job.stream,
                    outcome.result,
                    job.layer_streams,
                    done.from_cache or bool(job.reused_from),
                    repeat=job.repeat,
                    notes=done.notes,
                    reused_from=job.reused_from,
                )
            )
    return points, failures


def _versions() -> dict[str, str]:
    return {
        **{package: version(package) for package in ("viewlab", "numpy", "scipy", "av")},
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
    }


def _describe(sequence: Sequence) -> SequenceInfo:
    return SequenceInfo(
        name=sequence.name,
        sequence_class=sequence.sequence_class,
        width=sequence.format.width,
        height=sequence.format.height,
        fps=str(sequence.format.fps),
        bit_depth=sequence.format.bit_depth,
        frames=sequence.frame_count,
        input_hash="",  # reading every picture can wait until the plan has proved sound
    )
