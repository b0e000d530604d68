"""Folders and files that one piece of work has to itself, and that go when it ends."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from viewlab.support.errors import InputError, ViewlabError
from viewlab.support.files import HIDDEN_PREFIX, file_errors, written_at_once
from viewlab.support.signals import uninterrupted

TEMPORARY_PREFIX = "viewlab-"

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def temporary_errors() -> Iterator[None]:
    """Name the system's temporary folder as the place where writing failed."""
    try:
        yield
    except OSError as error:
        raise _temporary_fault(error) from error


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A new folder within the system's temporary folder."""
    with temporary_errors():
        folder = Path(tempfile.mkdtemp(prefix=TEMPORARY_PREFIX))
    try:
        with _owned(folder):
            yield folder
    except InputError as error:
        # The file that failed is gone by now, and its name would mean nothing to the user.
        cause = error.__cause__
        if isinstance(cause, OSError) and cause.errno in _NO_ROOM and str(folder) in str(error):
            raise _temporary_fault(cause) from cause
        raise


@contextmanager
def scratch_file() -> Iterator[IO[bytes]]:
    """A file without a name. Whoever writes to it does so under `temporary_errors`."""
    with temporary_errors():
        file = tempfile.TemporaryFile(prefix=TEMPORARY_PREFIX)  # noqa: SIM115
    try:
        yield file
    finally:
        # Closing tries again to write what did not fit, and no one will read it.
        with suppress(OSError):
            file.close()


@contextmanager
def staging_folder(
    parent: Path, *, stands_for: Path | None = None, blamed: Path | None = None
) -> Iterator[Path]:
    """A hidden folder for files that will be moved into `stands_for`, by default `parent`.

    Errors name such a file by the path that it is going to have. If the folder cannot be made,
    they name `blamed`, or else that final folder.
    """
    final = stands_for or parent
    with file_errors(blamed or final, "write"):
        folder = Path(tempfile.mkdtemp(prefix=HIDDEN_PREFIX, dir=parent))
    try:
        with _owned(folder):
            yield folder
    except ViewlabError as error:
        name_final_paths(error, folder, final)
        raise


def name_final_paths(error: ViewlabError, staging: Path, final: Path) -> None:
    """Reword an error in place, so that it keeps its type and its cause."""
    if str(staging) in (text := str(error)):
        inside = "" if final == Path() else os.path.join(final, "")  # noqa: PTH118
        error.args = (text.replace(f"{staging}{os.sep}", inside).replace(str(staging), str(final)),)


@contextmanager
def _owned(folder: Path) -> Iterator[None]:
    try:
        with written_at_once(folder):
            yield
    finally:
        with uninterrupted():
            shutil.rmtree(folder, ignore_errors=True)


def _temporary_fault(error: OSError) -> InputError:
    folder = tempfile.tempdir or os.environ.get("TMPDIR") or "the temporary folder"
    return InputError(
        f"{folder}: cannot write a temporary file: {error.strerror or error}; "
        "TMPDIR chooses another folder"
    )
