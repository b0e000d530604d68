"""Starts or reaches a Dask scheduler, and closes whatever was started."""

import asyncio
import logging
import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from multiprocessing import resource_tracker
from types import ModuleType
from typing import Any

import dask
from distributed import Client, LocalCluster

from viewlab.lab.execution.cluster.batch_file import BatchFile
from viewlab.support.errors import InputError
from viewlab.support.scratch import scratch_folder
from viewlab.support.signals import TERMINAL_SIGNALS, blocked, uninterrupted

CONNECT_SECONDS = 10
_SECONDS_TO_STOP = 1

# Dask opens an HTTP port even without a dashboard, and by default on every interface.
_HTTP_ADDRESS = "127.0.0.1:0"
_NO_DASHBOARD = {"dashboard": False, "dashboard_address": _HTTP_ADDRESS}
_NO_PAGES: dict[str, Any] = {
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
}
_LOGGERS = ("distributed", "dask_jobqueue", "tornado.application", "asyncio")


@contextmanager
def connect(target: int | str | BatchFile) -> Iterator[Client]:
    """Connects to a number of local workers, a scheduler's address, or a batch system."""
    with ExitStack() as stack:
        stack.enter_context(_without_logs())
        stack.enter_context(dask.config.set(_NO_PAGES))
        if isinstance(target, int):
            address = _start_local_cluster(target, stack).scheduler_address
        elif isinstance(target, BatchFile):
            cluster = batch_cluster(target)
            stack.callback(_close, cluster)
            with _errors(f"{target.path}: cannot submit a batch job"):
                cluster.sync(_submit, cluster, target.batch_jobs)
            address = cluster.scheduler_address
        else:
            address = target
        with _errors(f"{address}: cannot reach a Dask scheduler"):
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        stack.callback(client.close)
        yield client


def batch_cluster(file: BatchFile) -> Any:
    """A running scheduler, with no batch job submitted yet."""
    options = file.options | {
        "scheduler_options": _NO_DASHBOARD | file.options["scheduler_options"],
        "worker_extra_args": [
            *("--no-dashboard", "--dashboard-address", _HTTP_ADDRESS),
            *file.options.get("worker_extra_args", []),
        ],
    }
    with _errors(str(file.path)):
        return getattr(_dask_jobqueue(), f"{file.kind.upper()}Cluster")(**options)


def _dask_jobqueue() -> ModuleType:
    """Imports dask-jobqueue, which by itself would make Ctrl-C end silently with status 0."""
    usual = signal.getsignal(signal.SIGINT)
    module = import_module("dask_jobqueue")
    if signal.getsignal(signal.SIGINT) is not usual:
        signal.signal(signal.SIGINT, usual)
    return module


def _start_local_cluster(workers: int, stack: ExitStack) -> LocalCluster:
    """Starts local workers. Dask kills busy ones, so their temporary files go to our folder."""
    scratch = str(stack.enter_context(scratch_folder()))
    stack.enter_context(dask.config.set({"temporary-directory": scratch}))
    # Started later, this helper of Python's would unblock the signals again.
    with blocked(TERMINAL_SIGNALS):
        resource_tracker.ensure_running()
    # Workers that received a terminal's signals themselves would each print a traceback.
    with uninterrupted(), blocked(TERMINAL_SIGNALS), _errors("cannot start a local cluster"):
        cluster = LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            memory_limit=0,
            scheduler_kwargs=_NO_DASHBOARD,
            silence_logs=logging.CRITICAL,
            env={"TMPDIR": scratch},
        )
        stack.callback(_close, cluster)
        stack.callback(_stop_workers, cluster)
    return cluster


def _stop_workers(cluster: Any) -> None:
    """Stops the workers at once, where Dask would wait four seconds for unwanted tasks."""

    async def stop() -> None:
        closings = (nanny.close(_SECONDS_TO_STOP) for nanny in cluster.workers.values())
        await asyncio.gather(*closings, return_exceptions=True)

    with uninterrupted():
        cluster.sync(stop)


def _close(cluster: Any) -> None:
    # Having closed everything, Dask asserts that no batch job was left unsubmitted.
    with uninterrupted(), suppress(AssertionError):
        cluster.close()


async def _submit(cluster: Any, batch_jobs: int) -> None:
    """Alone, `scale` would submit in the background, where a refusal goes unseen."""
    cluster.scale(jobs=batch_jobs)
    await cluster


@contextmanager
def _errors(context: str) -> Iterator[None]:
    """Turns Dask's errors, of any kind and often of several lines, into one line."""
    try:
        yield
    except Exception as error:
        cause = str(error).rpartition("stderr:\n")[2].partition(" Very likely")[0]
        raise InputError(f"{context}: {' '.join(cause.split()) or repr(error)}") from error


@contextmanager
def _without_logs() -> Iterator[None]:
    """Silences Dask, which logs tracebacks of events that we recover from or report."""
    levels = {logger: logger.level for logger in map(logging.getLogger, _LOGGERS)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)
