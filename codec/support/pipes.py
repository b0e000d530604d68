"""Standard input and output, and other pipes, where a path is expected."""

import os
import stat
import sys
from contextlib import suppress
from errno import EBADF
from io import BufferedReader, BufferedWriter
from pathlib import Path
from typing import TextIO

PathArgument = str | os.PathLike[str]

_INPUT_NAMES = ("-", "/dev/stdin", "/dev/fd/0")
_OUTPUT_NAMES = ("-", "/dev/stdout", "/dev/fd/1")


def is_standard_input(path: PathArgument) -> bool:
    return os.fspath(path) in _INPUT_NAMES


def is_standard_output(path: PathArgument) -> bool:
    return os.fspath(path) in _OUTPUT_NAMES


def input_name(path: PathArgument) -> str:
    return "standard input" if is_standard_input(path) else os.fspath(path)


def output_name(path: PathArgument) -> str:
    return "standard output" if is_standard_output(path) else os.fspath(path)


def is_piped_input(path: PathArgument) -> bool:
    """Whether the path can be read only once."""
    return is_standard_input(path) or stat.S_ISFIFO(_mode(path))


def is_piped_output(path: PathArgument) -> bool:
    """Whether the path is a pipe or a device, which can be neither replaced nor read back."""
    return is_standard_output(path) or stat.S_IFMT(_mode(path)) in (stat.S_IFIFO, stat.S_IFCHR)


def open_input(path: PathArgument) -> BufferedReader:
    """Opens a file or standard input. Closing the file leaves standard input open."""
    if is_standard_input(path):
        return os.fdopen(os.dup(_descriptor(sys.stdin)), "rb")
    return Path(path).open("rb")


def open_piped_output(path: PathArgument) -> BufferedWriter:
    """Opens a pipe or a device. Closing the file leaves standard output open."""
    if is_standard_output(path):
        return os.fdopen(os.dup(_descriptor(sys.stdout)), "wb")
    return Path(path).open("wb")


def file_behind(path: PathArgument, *, is_output: bool = False) -> tuple[int, int] | None:
    """The device and inode of the regular file that a path names, or is redirected to."""
    stream = sys.stdout if is_output else sys.stdin
    is_standard = is_standard_output(path) if is_output else is_standard_input(path)
    with suppress(OSError, ValueError):
        status = os.fstat(_descriptor(stream)) if is_standard else Path(path).stat()
        if stat.S_ISREG(status.st_mode):
            return status.st_dev, status.st_ino
    return None


def _mode(path: PathArgument) -> int:
    """A path's file mode, or 0 for a bad path, whose fault is named when it is opened."""
    try:
        return Path(path).stat().st_mode
    except (OSError, ValueError):
        return 0


def _descriptor(stream: TextIO | None) -> int:
    # Python has no stream for one that the shell has closed.
    if stream is None:
        raise OSError(EBADF, "it is closed")
    return stream.fileno()
