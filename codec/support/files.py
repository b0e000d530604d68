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

from viewlab.support.errors import InputError
from viewlab.support.pipes import PathArgument as PathArgument
from viewlab.support.pipes import (
    file_behind,
    is_piped_output,
    is_standard_output,
    open_piped_output,
    output_name,
)
from viewlab.support.signals import uninterrupted

HIDDEN_PREFIX = ".viewlab-"


class _Changes:
    """What an `all_or_nothing` block will do to the outputs once it has succeeded."""

    def __init__(self) -> None:
        self.new_folders: list[list[Path]] = []
        self._staged: dict[Path, Path | None] = {}  # each target's new content; None removes it

    def stage(self, target: Path, content: Path | None) -> None:
        if earlier := self._staged.pop(target, None):
            earlier.unlink(missing_ok=True)
        self._staged[target] = content

    def apply(self) -> None:
        """Renames the files into place, so even `kill -9` has only an instant to mix them."""
        replaced = []
        with ExitStack() as undo:
            for target, content in self._staged.items():
                with file_errors(target, "write"):
                    _refuse_special(target)
                    if target.exists():
                        replaced.append(_hidden_beside(target, "old"))
                        undo.callback(_quietly_move, replaced[-1], target)
                        target.replace(replaced[-1])
                    if content:
                        undo.callback(_quietly_remove, [target])
                        content.replace(target)
            undo.pop_all()
        self._staged, self.new_folders = {}, []
        _quietly_remove(replaced)

    def discard(self) -> None:
        _quietly_remove(filter(None, self._staged.values()))
        for folders in reversed(self.new_folders):
            _remove_empty_folders(folders)


_changes: ContextVar[_Changes | None] = ContextVar("changes", default=None)
_folders_written_at_once: set[Path] = set()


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
        with _content_for(target) as partial, _new_file(partial) as file:
            yield file


def copy_output(source: Path, target: Path) -> None:
    with file_errors(source), source.open("rb") as original, atomic_output(target) as copy:
        shutil.copyfileobj(original, copy)


def move_output(source: Path, path: Path) -> None:
    """Make a finished file an output. It is copied only where it cannot be renamed."""
    if not is_piped_output(path):
        with file_errors(path, "write"):
            _refuse_special(path)
            target = Path(os.path.realpath(path))
            if source.stat().st_dev == target.parent.stat().st_dev:
                with _content_for(target) as partial:
                    source.replace(partial)
                return
    copy_output(source, path)


def remove_output(path: Path) -> None:
    """Remove an earlier output, if there is one."""
    with file_errors(path, "remove"):
        if path.is_file():
            _put_in_place(None, Path(os.path.realpath(path.parent), path.name))


@contextmanager
def all_or_nothing(*, keep_after: tuple[type[Exception], ...] = ()) -> Iterator[None]:
    """Makes the block's writes and removals take effect together, once it has succeeded.

    Until then they cannot be read back. A block within another is a part of the outer one.
    """
    if _changes.get():
        yield
        return
    changes, has_succeeded = _Changes(), False
    token = _changes.set(changes)
    try:
        yield
        has_succeeded = True
    except keep_after:
        has_succeeded = True
        raise
    finally:
        with uninterrupted():
            _changes.reset(token)
            try:
                if has_succeeded:
                    changes.apply()
            finally:
                changes.discard()


@contextmanager
def written_at_once(folder: Path) -> Iterator[None]:
    """Marks a folder whose files are no outputs, so `all_or_nothing` does not hold them."""
    _folders_written_at_once.add(real := Path(os.path.realpath(folder)))
    try:
        yield
    finally:
        _folders_written_at_once.discard(real)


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
            changes.new_folders.append(_new_folders(folder))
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


@contextmanager
def _content_for(target: Path) -> Iterator[Path]:
    """The path of a hidden file, which the block writes and which then becomes the target."""
    partial = _hidden_beside(target, "partial")
    try:
        yield partial
        _put_in_place(partial, target)
    except BaseException:
        _quietly_remove([partial])
        raise


@contextmanager
def _new_file(path: Path) -> Iterator[BinaryIO]:
    """Opens a file. After a failure it drops the flush's error, which would hide the cause."""
    file = path.open("xb")
    try:
        yield file
    except BaseException:
        with suppress(OSError):
            file.close()
        raise
    file.close()


def _put_in_place(content: Path | None, target: Path) -> None:
    changes = _changes.get()
    if changes and _folders_written_at_once.isdisjoint(target.parents):
        changes.stage(target, content)
    elif content:
        content.replace(target)
    else:
        target.unlink(missing_ok=True)


def _hidden_beside(path: Path, suffix: str) -> Path:
    return path.with_name(f"{HIDDEN_PREFIX}{secrets.token_hex(8)}.{suffix}")


def _quietly_move(source: Path, target: Path) -> None:
    with suppress(OSError):
        source.replace(target)


def _quietly_remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()


def _new_folders(folder: Path) -> list[Path]:
    """The folders that creating `folder` would add, the innermost first."""
    folder = Path(os.path.realpath(folder))
    return [each for each in (folder, *folder.parents) if not each.exists()]


def _remove_empty_folders(new: list[Path]) -> None:
    """Removes the new folders that are empty. Their other children may be another command's."""
    within = [Path(folder) for top in new[:1] for folder, _, _ in os.walk(top, topdown=False)]
    for folder in within + new[1:]:
        with suppress(OSError):
            folder.rmdir()
