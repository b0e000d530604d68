"""Chooses where a run's tasks go, and starts a cluster only when the first of them comes."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from viewlab.lab.execution.build import build_id
from viewlab.lab.execution.cluster.batch_file import BatchFile, read_batch_file
from viewlab.lab.execution.executor import Executor, LocalExecutor, available_cores
from viewlab.lab.execution.tasks import Attempt, FileTask, Output
from viewlab.support.errors import InputError
from viewlab.support.pipes import PathArgument

if TYPE_CHECKING:
    from viewlab.lab.execution.cluster.dispatch import Workers

_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[0-9a-fA-F:]+\]):[0-9]{1,5}")


@contextmanager
def open_executor(cluster: PathArgument | None, jobs: int | None) -> Iterator[Executor]:
    """Opens a local or Dask executor. Leaving the block cancels its tasks and closes it."""
    local = LocalExecutor(jobs)
    if cluster is None:
        yield local
        return
    if not (find_spec("distributed") and find_spec("dask_jobqueue")):
        raise InputError("cluster: needs Dask; in viewlab's folder, run pip install '.[cluster]'")
    with ExitStack() as stack:
        yield _DaskExecutor(_target(os.fspath(cluster), jobs), stack)


def _target(cluster: str, jobs: int | None) -> int | str | BatchFile:
    if cluster == "local":
        return jobs or available_cores()
    if jobs is not None:
        raise InputError(f"jobs: does not apply to the cluster {cluster}, only to 'local'")
    if Path(cluster).suffix.lower() in (".yaml", ".yml"):
        return read_batch_file(Path(cluster))
    if _ADDRESS.fullmatch(cluster):
        return cluster
    raise InputError(f"cluster: {cluster!r} is not 'local', tcp://HOST:PORT or a .yaml file")


class _DaskExecutor:
    """Runs tasks on one cluster for all calls, so that a split run queues only once."""

    def __init__(self, target: int | str | BatchFile, stack: ExitStack) -> None:
        self._target, self._stack = target, stack
        self._workers: Workers | None = None

    def attempts(
        self, tasks: Sequence[FileTask[Output]], folder: Path
    ) -> Iterator[tuple[int, Attempt[Output]]]:
        if not tasks:
            return iter(())
        from viewlab.lab.execution.cluster.connection import connect
        from viewlab.lab.execution.cluster.dispatch import Dispatch, Workers

        if (build := build_id()) is None:
            raise InputError("cluster: viewlab has changed since it was imported; start again")
        if self._workers is None:
            self._workers = Workers(self._stack.enter_context(connect(self._target)))
        return Dispatch(self._workers, build, tasks, folder).attempts()
