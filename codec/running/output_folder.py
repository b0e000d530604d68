"""The folder that a run or a recording writes into."""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from pathlib import Path

from viewlab.experiment.definition import Experiment
from viewlab.files import checked_path, folder_for_work, refuse_overwriting


def prepared_folder(
    folder: Path, outputs: Iterable[str], experiment: Experiment
) -> AbstractContextManager[None]:
    """Create it, unless one of the files to come is an input."""
    inputs = [experiment.path]
    for source in experiment.sources:
        inputs += source.sequence.input_paths
    for output in outputs:
        refuse_overwriting(checked_path(folder) / output, inputs)
    return folder_for_work(folder)
