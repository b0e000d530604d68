"""Names the system's file errors, and writes files that appear whole or not at all."""

import hashlib
import os
import secrets
import shutil
import stat
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from io import BufferedReader
from pathlib import Path
from typing import BinaryIO

from viewlab.errors import InputError
from viewlab.pipes import PathArgument as PathArgument
from viewlab.pipes import (
    file_behind,
    is_piped_output,
    is_standard_output,
    open_piped_output,
    output_name,
)


class _Changes:
    """What an `all_or_nothing` block has done so far."""

    def __init__(self) -> None:
        self.undo, self.confirm = ExitStack(), ExitStack()
        self._written: set[Path] = set()

    def before_writing(self, target: Path) -> None:
        if target in self._written:
            return
        self._written.add(target)
        if target.is_file():
            old = _hidden_beside(target, "old")
            self.undo.callback(_quietly_restore, old, target)
            self.confirm.callback(old.unlink, missing_ok=True)
            target.replace(old)  # last, so that Ctrl-C cannot fall between it and its undoing
        else:
            self.undo.callback(target.unlink, missing_ok=True)


_changes: ContextVar[_Changes | None] = ContextVar("changes", default=None)


@contextmanager
def file_errors(path: PathArgument, action: str = "read") -> Iterator[None]:
    """Turn the system's errors into an InputError that names the file."""
    if "\0" in str(path):
        raise InputError(f"{path}: cannot {action}: a file's name cannot hold a null character")
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot {action}: {error.strerror or error}") from error


def checked_path(path: PathArgument) -> Path:
    """Refuse a path of which the system will not say whether it exists."""
    with file_errors(path, "be reached"):
        Path(path).exists()
    return Path(path)


@contextmanager
def atomic_output(path: PathArgument) -> Iterator[BinaryIO]:
    """Open a file that takes its name only if the block ends without an error.

    A pipe or a device gets the bytes as they come.
    """
    with file_errors(output_name(path), "write"):
        if is_piped_output(path):
            with open_piped_output(path) as pipe:
                if pipe.isatty():
                    raise InputError(f"{output_name(path)}: is a terminal; give a file or a pipe")
                yield pipe
            return
        _refuse_special(path)
        target = Path(os.path.realpath(path))
        partial = _hidden_beside(target, "partial")
        try:
            with partial.open("xb") as file:
                yield file
            if changes := _changes.get():
                changes.before_writing(target)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)


def copy_output(source: Path, target: Path) -> None:
    with file_errors(source), source.open("rb") as original, atomic_output(target) as copy:
        shutil.copyfileobj(original, copy)


def remove_output(path: Path) -> None:
    """Remove an earlier output, if there is one."""
    with file_errors(path, "remove"):
        if path.is_file():
            if changes := _changes.get():
                changes.before_writing(path)
            path.unlink(missing_ok=True)


@contextmanager
def all_or_nothing(*, keep_after: tuple[type[Exception], ...] = ()) -> Iterator[None]:
    """If the block fails, undo what this module wrote, created and removed within it."""
    changes = _Changes()
    token, ending = _changes.set(changes), changes.undo
    try:
        yield
        ending = changes.confirm
    except keep_after:
        ending = changes.confirm
        raise
    finally:
        _changes.reset(token)
        ending.close()


@contextmanager
def folder_for_work(folder: Path) -> Iterator[None]:
    """Create the folder. If the block fails, what it finished stays, but no new empty folder."""
    new = _new_folders(checked_path(folder))
    try:
        make_folder(folder)
        yield
    except BaseException:
        _remove_empty_folders(new)
        raise


def make_folder(folder: Path) -> None:
    if any(map(is_standard_output, (folder, *folder.parents))):
        raise InputError(f"{folder}: a folder cannot be written to standard output")
    with file_errors(folder, "create the folder"):
        if changes := _changes.get():
            changes.undo.callback(_remove_empty_folders, _new_folders(folder))
        folder.mkdir(parents=True, exist_ok=True)


@contextmanager
def regular_input(path: PathArgument) -> Iterator[BufferedReader]:
    """Open a file that will be read whole. A device or a pipe might never end."""
    with file_errors(path):
        if not stat.S_ISREG(Path(path).stat().st_mode):
            raise InputError(f"{path}: cannot read: it is not a regular file")
        with Path(path).open("rb") as file:
            yield file


def file_sha256(path: Path) -> str:
    with regular_input(path) as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def refuse_overwriting(output: PathArgument, inputs: Iterable[PathArgument]) -> None:
    """Refuse an output that is a folder, or one of the inputs under whatever name."""
    with file_errors(output_name(output), "write"):
        if not is_piped_output(output):
            _refuse_special(output)
    if (target := file_behind(output, is_output=True)) and target in map(file_behind, inputs):
        raise InputError(
            f"{output_name(output)}: this is also an input; choose another output path"
        )


def _refuse_special(output: PathArgument) -> None:
    with suppress(FileNotFoundError):
        if not stat.S_ISREG(mode := Path(output).stat().st_mode):
            kind = "a folder" if stat.S_ISDIR(mode) else "neither a file nor a pipe"
            raise InputError(f"{Path(output)}: cannot write: it is {kind}")


def _hidden_beside(path: Path, suffix: str) -> Path:
    return path.with_name(f".viewlab-{secrets.token_hex(8)}.{suffix}")


def _quietly_restore(old: Path, target: Path) -> None:
    # Both may have gone with a temporary folder.
    with suppress(OSError):
        old.replace(target)


def _new_folders(folder: Path) -> list[Path]:
    """Those that creating `folder` would add, the innermost first."""
    folder = Path(os.path.realpath(folder))
    return [each for each in (folder, *folder.parents) if not each.exists()]


def _remove_empty_folders(new: list[Path]) -> None:
    """The other children of a new parent stay, as they may be another command's."""
    within = [Path(folder) for top in new[:1] for folder, _, _ in os.walk(top, topdown=False)]
    for folder in within + new[1:]:
        with suppress(OSError):
            folder.rmdir()
