"""Running experiments, and loading their results."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path

from viewlab.lab.execution.cache import JobCache
from viewlab.lab.execution.cluster.executor import open_executor
from viewlab.lab.execution.completion import Lab
from viewlab.lab.execution.executor import Progress
from viewlab.lab.execution.jobs import file_stem
from viewlab.lab.execution.runner import PlannedJob, list_jobs, run_jobs
from viewlab.lab.experiment.definition import Experiment, load_experiment
from viewlab.lab.report.outputs import OUTPUTS, write_outputs
from viewlab.lab.results_file import read_results, results_path
from viewlab.results.model import Results
from viewlab.support.errors import CheckError
from viewlab.support.files import checked_path
from viewlab.support.pipes import PathArgument


class FailedJobsError(CheckError):
    """Some jobs of a run failed. What the others measured is written, and is in `results`."""

    def __init__(self, results: Results) -> None:
        super().__init__(results)
        self.results = results

    def __str__(self) -> str:
        failures = self.results.failures
        total = len(failures) + len(self.results.points) + len(self.results.repeated_points)
        return f"{len(failures)} of {total} jobs failed; the first is {failures[0]}"


def run_experiment(
    experiment: PathArgument,
    out: PathArgument | None = None,
    *,
    overrides: Mapping[str, object] | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    cache: bool = True,
    split: bool = False,
    cluster: PathArgument | None = None,
    allow_code: bool = False,
    only: str | Sequence[str] = (),
    anchor_from: PathArgument | None = None,
) -> Results:
    """Run a YAML file or a shipped experiment, and write its tables and report into `out`.

    `out` is results/NAME by default. `overrides` takes what `--set` takes. `jobs` worker
    processes run at once, one for each core by default; `progress(finished, total)` is called
    as they go. Finished jobs come from the `cache`. `split` cuts long encodes into pieces.
    `cluster` runs the jobs on Dask: it is "local", a scheduler's address or a YAML file.
    `allow_code` lets the files name Python files and programs. `only` names the variants to run
    beside the anchor. `anchor_from` is an earlier run, whose streams of the anchor are reused.

    Raises InputError before any work starts, or CheckError at the end if a job failed.
    """
    with ExitStack() as cluster_use:
        executor = cluster_use.enter_context(open_executor(cluster, jobs))
        lab = Lab(executor, JobCache(enabled=cache), split, progress)
        definition = _definition(experiment, overrides, allow_code, only)
        folder = output_folder(out, definition.name)
        with run_jobs(definition, folder, lab, OUTPUTS, anchor_from) as results:
            cluster_use.close()  # batch jobs need not wait for the report
            write_outputs(results, folder)
    if results.failures:
        raise FailedJobsError(results)
    return results


def plan_experiment(
    experiment: PathArgument,
    *,
    overrides: Mapping[str, object] | None = None,
    cache: bool = True,
    allow_code: bool = False,
    only: str | Sequence[str] = (),
    anchor_from: PathArgument | None = None,
) -> list[PlannedJob]:
    """Check an experiment and list its jobs, without running any."""
    definition = _definition(experiment, overrides, allow_code, only)
    return list_jobs(definition, JobCache(enabled=cache), anchor_from)


def _definition(
    experiment: PathArgument,
    overrides: Mapping[str, object] | None,
    allow_code: bool,
    only: str | Sequence[str],
) -> Experiment:
    checked_path(experiment)
    definition = load_experiment(experiment, overrides or {}, allow_code=allow_code)
    return definition.narrowed([only] if isinstance(only, str) else only)


def output_folder(out: PathArgument | None, experiment_name: str) -> Path:
    return Path("results", file_stem(experiment_name)) if out is None else Path(out)


def load_results(path: PathArgument) -> Results:
    """Read a run's results.json, given that file or its folder."""
    return read_results(results_path(path))
