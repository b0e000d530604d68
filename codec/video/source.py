"""A file or a pipe that is to be read as a clip."""

import atexit
import os
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from viewlab.support.errors import named_errors
from viewlab.support.files import file_errors
from viewlab.support.pipes import input_name, is_piped_input, open_input
from viewlab.support.scratch import TEMPORARY_PREFIX, temporary_errors
from viewlab.video.hints import Hints

_CHUNK_BYTES = 1 << 20


@dataclass(frozen=True)
class Source:
    path: Path
    """As the user knows it: for messages, and for what its name tells."""
    location: Path
    """Where its bytes are: an absolute path, or the copy of a pipe."""
    hints: Hints
    is_depth: bool = False

    @property
    def origin(self) -> str:
        return input_name(self.path)


def rereadable_file(path: Path, checked_start: Callable[[BinaryIO], bytes]) -> Path:
    """A file that can be read again. A pipe is copied, since a clip must know its length.

    `checked_start` reads a pipe's first bytes, and may refuse it before the long copy.
    """
    origin = input_name(path)
    with file_errors(origin):
        if not is_piped_input(path):
            return path.absolute()
        with open_input(path) as pipe:
            if file := _redirected_file(pipe):
                return file
            with named_errors(origin):
                start = checked_start(pipe)
            return _spool(start, pipe, origin)


def _redirected_file(pipe: BinaryIO) -> Path | None:
    """The file behind `< clip.y4m`, which needs no copy, and which no output may replace."""
    link = Path(f"/dev/fd/{pipe.fileno()}")
    if pipe.seekable() and pipe.tell() == 0 and link.is_symlink() and link.resolve().is_file():
        return link.resolve()
    return None


def _spool(start: bytes, pipe: BinaryIO, origin: str) -> Path:
    with temporary_errors():
        handle, name = tempfile.mkstemp(prefix=TEMPORARY_PREFIX)
        atexit.register(Path(name).unlink, missing_ok=True)
        with os.fdopen(handle, "wb") as copy:
            chunk = start
            while chunk:
                copy.write(chunk)
                with file_errors(origin):
                    chunk = pipe.read(_CHUNK_BYTES)
    return Path(name)
