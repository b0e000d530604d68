"""Names the system's file errors, and writes files that appear whole or not at all."""

import hashlib
import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from viewlab.errors import InputError

PathArgument = str | os.PathLike[str]


@contextmanager
def file_errors(path: PathArgument, action: str = "read") -> Iterator[None]:
    """Turn the system's errors into an InputError that names the file."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot {action}: {error.strerror or error}") from error


@contextmanager
def atomic_output(path: PathArgument) -> Iterator[BinaryIO]:
    """Open a file that takes its name only if the block ends without an error."""
    with file_errors(path, "write"):
        if Path(path).exists() and not Path(path).is_file():
            # A rename would replace a pipe or a device instead of writing to it.
            with Path(path).open("wb") as file:
                yield file
            return
        target = Path(os.path.realpath(path))
        partial = target.with_name(f".viewlab-{secrets.token_hex(8)}.partial")
        try:
            with partial.open("xb") as file:
                yield file
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)


def make_folder(folder: Path) -> None:
    with file_errors(folder, "create the folder"):
        folder.mkdir(parents=True, exist_ok=True)


def file_sha256(path: Path) -> str:
    with file_errors(path), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def refuse_overwriting(output: PathArgument, inputs: Iterable[PathArgument]) -> None:
    """Refuse an output that is one of the inputs, under whatever name."""
    with file_errors(output, "write"):
        if Path(output).is_file() and any(
            Path(source).exists() and Path(source).samefile(output) for source in inputs
        ):
            raise InputError(f"{output}: this is also an input; choose another output path")
