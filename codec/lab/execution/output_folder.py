"""The folder that a run or a recording writes into."""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from viewlab.lab.execution.jobs import STREAMS
from viewlab.lab.experiment.definition import Experiment
from viewlab.support.files import (
    HIDDEN_PREFIX,
    checked_path,
    make_folder,
    move_output,
    refuse_overwriting,
    remove_output,
)
from viewlab.support.folder_lock import claimed_folder
from viewlab.support.scratch import staging_folder


@contextmanager
def working_folder(
    folder: Path, outputs: Iterable[str], experiment: Experiment, stored: Iterable[Path] = ()
) -> Iterator[Path]:
    """Claim `folder`, unless one of the files to come is an input, and give the jobs a hidden one.

    That lies among the streams, which a user may have linked to a larger disk.
    """
    inputs = [experiment.path, *stored]
    for source in experiment.sources:
        inputs += source.sequence.input_paths
    for output in outputs:
        refuse_overwriting(checked_path(folder) / output, inputs)
    streams = folder / STREAMS
    with claimed_folder(folder) as is_locked:
        make_folder(streams)
        try:
            # These are what killed runs have left.
            for remains in streams.glob(f"{HIDDEN_PREFIX}*") if is_locked else ():
                shutil.rmtree(remains, ignore_errors=True)
            with staging_folder(streams, stands_for=folder) as staging:
                yield staging
        finally:
            with suppress(OSError):
                streams.rmdir()


def deliver(files: Iterable[str], staging: Path, folder: Path) -> None:
    """Move a job's files into place. For one that it did not write, an earlier run's must go."""
    for file in files:
        if (staging / file).exists():
            make_folder((folder / file).parent)
            move_output(staging / file, folder / file)
        else:
            remove_output(folder / file)
