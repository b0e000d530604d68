"""Tells whether a file is still the one that was hashed, without reading it again."""

import time
from functools import lru_cache
from pathlib import Path

from viewlab.support.errors import InputError
from viewlab.support.files import file_sha256

MISSING = "missing"

_SETTLED_SECONDS = 3  # some file systems keep times in steps of two seconds

FileState = tuple[int, ...]


def state_of(path: Path) -> FileState:
    """A file's state, which any write changes. That of a missing file is empty."""
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def settled_state(path: Path) -> FileState | None:
    """A file's state, or None if it is missing or too fresh for its times to show a change."""
    state = state_of(path)
    return state if state and time.time() - state[-1] / 1e9 >= _SETTLED_SECONDS else None


def current_digest(path: Path) -> str:
    """A file's SHA-256, or MISSING. It is remembered, as thousands of jobs may ask for it."""
    try:
        state = settled_state(path)
        return _settled_digest(path, state) if state else file_sha256(path)
    except InputError:
        return MISSING


@lru_cache(maxsize=1024)
def _settled_digest(path: Path, _state: FileState) -> str:
    return file_sha256(path)
