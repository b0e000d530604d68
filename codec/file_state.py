"""Tells whether a file is still the one that was hashed, without reading it again."""

import time
from pathlib import Path

_SETTLED_SECONDS = 3  # some file systems keep times in steps of two seconds

FileState = tuple[int, ...]


def settled_state(path: Path) -> FileState | None:
    """None for a file so fresh that its times might not show a further change."""
    status = path.stat()
    if time.time() - status.st_ctime < _SETTLED_SECONDS:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
