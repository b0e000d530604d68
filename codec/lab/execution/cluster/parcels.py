"""Carries a task and its files to a worker, and the outcome and its files back.

Both travel as plain bytes, so that neither the scheduler nor a refused worker unpickles them.
"""

import pickle
from collections.abc import Callable, Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from viewlab.lab.execution.tasks import Attempt, FileTask, attempt_in_worker
from viewlab.support.errors import ViewlabError
from viewlab.support.files import atomic_output, file_errors, make_folder


def pack_parcel(task: FileTask[object], folder: Path) -> bytes:
    return pickle.dumps((task, _read(task.needed_files, folder)))


def guarded_runner(build: str) -> Callable[[bytes], bytes | str]:
    """What a worker calls on a parcel. Text in reply names the worker and why it is refused."""

    # A nested function is pickled with its code, so it runs even where viewlab is missing.
    def run_if_same_build(parcel: bytes) -> bytes | str:
        from distributed import get_worker

        worker = get_worker()
        try:
            from viewlab.lab.execution.build import build_id
            from viewlab.lab.execution.cluster.parcels import run_parcel
        except Exception as error:
            return f"worker {worker.name} is refused: it cannot import viewlab ({error})"
        if (own := build_id()) is None:
            return f"worker {worker.name} is refused: viewlab has changed since it started"
        if own != build:
            return f"worker {worker.name} is refused: its build is {own[:12]}, not {build[:12]}"
        return run_parcel(parcel, worker.local_directory)

    return run_if_same_build


def run_parcel(parcel: bytes, scratch: str) -> bytes:
    task, needed = pickle.loads(parcel)
    with TemporaryDirectory(prefix="viewlab-", dir=scratch) as name:
        folder = Path(name)
        _write(needed, folder)
        finished = attempt_in_worker(task, folder)
        # A failed check leaves its stream to be examined, as it does in a local run.
        written = [file for file in task.files if (folder / file).exists()]
        return pickle.dumps((finished, _read(written, folder)))


def unpack_parcel(reply: bytes, folder: Path) -> Attempt[Any]:
    contents: tuple[Attempt[Any], dict[str, bytes]] = pickle.loads(reply)
    finished, files = contents
    try:
        _write(files, folder)
    except ViewlabError as error:
        return Attempt(error, finished.warnings)
    return finished


def _read(names: Iterable[str], folder: Path) -> dict[str, bytes]:
    files = {}
    for name in names:
        with file_errors(folder / name):
            files[name] = (folder / name).read_bytes()
    return files


def _write(files: dict[str, bytes], folder: Path) -> None:
    for name, content in files.items():
        make_folder((folder / name).parent)
        with atomic_output(folder / name) as file:
            file.write(content)
