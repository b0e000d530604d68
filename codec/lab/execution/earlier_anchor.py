"""Takes the anchor's streams from an earlier run, once a sample shows that they still hold.

Only the encoding is spared. Each stream is decoded and measured again by the code that runs now.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import groupby, islice
from pathlib import Path

from viewlab.codecs.common.own_codec import OwnCodec
from viewlab.codecs.registry import codec_for
from viewlab.lab.execution.executor import Executor
from viewlab.lab.execution.jobs import EarlierEncode, Job
from viewlab.lab.experiment.definition import Experiment
from viewlab.lab.results_file import read_results, results_path
from viewlab.lab.roundtrip.preparation import coded_layers, prepare
from viewlab.results.model import Results
from viewlab.results.variant_traits import as_stored
from viewlab.settings.overlays import Overlay
from viewlab.support.errors import CheckError, InputError, ViewlabError, named_errors
from viewlab.support.files import file_sha256
from viewlab.support.pipes import PathArgument
from viewlab.support.scratch import scratch_folder

# In coding order, these reach from the intra picture to the top of a hierarchy of 32.
SAMPLED_INSTANTS = 7

# These decide no byte, or name a file whose effect the sample shows.
_FREE_KEYS = (
    "condition",
    "metrics",
    "classes_outside_average",
    "python.files",
    "python.postfilter",
)


def with_earlier_anchor(
    jobs: list[Job], experiment: Experiment, input_hashes: Mapping[str, str], run: PathArgument
) -> list[Job]:
    """The jobs, of which those of the anchor know their earlier encode, where there is one."""
    path = results_path(run)
    if experiment.anchor.encoder.is_stored:
        raise InputError(f"{path}: is not needed, since the anchor is stored and nothing codes it")
    results, anchor = read_results(path), next(iter(experiment.variants))
    with named_errors(str(path)):
        variant = _variant_like(as_stored(experiment.variants)[anchor], results)
    hashes = {info.name: info.input_hash for info in results.sequences}
    points = {
        (hashes[point.sequence], results.point_kind, point.point, point.repeat): point
        for point in (*results.points, *results.repeated_points)
        if point.variant == variant and not point.notes
    }

    def with_earlier(job: Job) -> Job:
        key = input_hashes[job.source.sequence.name], job.point_kind, job.point, job.repeat
        if job.variant != anchor or key not in points:
            return job
        if job.transmission or "decisions" in job.keep:
            setting = job.transmission.setting if job.transmission else "keep: decisions"
            raise InputError(f"{path}: an anchor cannot be reused with {setting}")
        stream = path.parent / points[key].stream
        earlier = EarlierEncode(stream, file_sha256(stream), str(run), points[key].result)
        return replace(job, earlier=earlier)

    jobs = list(map(with_earlier, jobs))
    if not any(job.reused_from for job in jobs):
        raise InputError(
            f"{path}: has no encode of these pictures at these rate points; "
            "the sequences and `frames` must be the same"
        )
    return jobs


def _variant_like(anchor: Mapping[str, object], results: Results) -> str:
    """The earlier variant with the anchor's settings. A key that only one build has is no bar."""
    now = Overlay(anchor, "the anchor").leaves()
    differences = {}
    for name, settings in results.variants.items():
        then = Overlay(settings, name).leaves()
        differences[name] = [
            f"{key} was {then[key]!r}, and is {now[key]!r}"
            for key in now
            if key in then and now[key] != then[key] and not key.startswith(_FREE_KEYS)
        ]
        if not differences[name]:
            return name
    raise InputError(f"its anchor has other settings: {differences[results.anchor][0]}")


def check_earlier_anchor(jobs: list[Job], folder: Path, executor: Executor) -> None:
    """Raises CheckError if a sample of the earlier streams, which lie in `folder`, differs."""
    samples = list(_samples([job for job in jobs if job.reused_from]))
    for number, attempt in sorted(executor.attempts(samples, folder), key=lambda of: of[0]):
        job, outcome = samples[number].job, attempt.outcome
        assert job.earlier
        if isinstance(outcome, ViewlabError):
            raise type(outcome)(f"{job.name}: {outcome}")
        if outcome:
            raise CheckError(
                f"{job.earlier.stream}: this build codes {outcome} otherwise, so the anchor no "
                "longer holds; run without --anchor-from"
            )


def _samples(jobs: list[Job]) -> Iterator["_Sample"]:
    """One for each sequence. They take the rate points in turn."""
    for number, (_, group) in enumerate(groupby(jobs, lambda job: job.source.sequence.name)):
        own = list(group)
        yield _Sample(own[(number + 1) % len(own)])


@dataclass(frozen=True)
class _Sample:
    """Codes the start of a job again, and names the first part that is not as it was."""

    job: Job
    files = ()

    @property
    def needed_files(self) -> list[str]:
        return [self.job.earlier_file]

    @property
    def expected_cost(self) -> float:
        return self.job.expected_cost

    def run(self, folder: Path) -> str | None:
        codec, sequence = codec_for(self.job.settings), self.job.source.sequence
        source, earlier = prepare(sequence, codec).coded, folder / self.job.earlier_file
        if not isinstance(codec, OwnCodec):
            with scratch_folder() as scratch:
                codec.encode(source, stream := scratch / f"stream{codec.suffix}")
                return None if file_sha256(stream) == file_sha256(earlier) else "the stream"
        count = SAMPLED_INSTANTS * len(coded_layers(sequence, codec))
        with earlier.open("rb") as file:
            for record in islice(codec.records(source), count):
                if file.read(len(record.data)) != record.data:
                    return record.fingerprint.name
        return None
