"""Recording and checking regression sets."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from viewlab.analysis.regression import checking, decode_only, recording
from viewlab.analysis.regression.checking import RegressionReport
from viewlab.lab.execution.executor import LocalExecutor, Progress
from viewlab.lab.experiment.definition import load_experiment
from viewlab.support.errors import InputError
from viewlab.support.files import checked_path
from viewlab.support.pipes import PathArgument


def record_regression(
    experiment: PathArgument,
    folder: PathArgument,
    *,
    overrides: Mapping[str, object] | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    allow_code: bool = False,
) -> int:
    """Store each of an experiment's encodes as a regression case, and return their number.

    Given a stream or a folder of streams instead, add those as cases that are only decoded.
    """
    executor = LocalExecutor(jobs, progress)
    if decode_only.names_streams(checked_path(experiment)):
        if overrides:
            raise InputError(
                f"{experiment}: settings do not apply to streams that are only decoded"
            )
        return decode_only.record_streams(Path(experiment), checked_path(folder), executor)
    definition = load_experiment(experiment, overrides or {}, allow_code=allow_code)
    return len(recording.record(definition, checked_path(folder), executor).cases)


def check_regression(
    folder: PathArgument,
    *,
    jobs: int | None = None,
    progress: Progress | None = None,
    allow_code: bool = False,
    only: str | Sequence[str] = (),
) -> RegressionReport:
    """Decode and encode each recorded case again. Differences are returned, not raised.

    `only` picks cases by their name, variant, sequence or rate point, and may hold wildcards.
    """
    executor, patterns = LocalExecutor(jobs, progress), [only] if isinstance(only, str) else only
    return checking.check(checked_path(folder), executor, allow_code=allow_code, only=patterns)
