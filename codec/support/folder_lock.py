"""Keeps a second command out of a folder that one is writing its figures into."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from viewlab.support.errors import InputError
from viewlab.support.files import HIDDEN_PREFIX, file_errors, folder_for_work

_LOCK = f"{HIDDEN_PREFIX}lock"

_held: set[int] = set()


@contextmanager
def claimed_folder(folder: Path) -> Iterator[bool]:
    """Create the folder and hold its lock, which the system releases however this process ends.

    Gives False where there are no locks, as on some network file systems.
    """
    with folder_for_work(folder):
        with file_errors(folder, "write"):
            descriptor, is_locked = _acquire(folder / _LOCK)
        _held.add(descriptor)
        try:
            yield is_locked
        finally:
            with suppress(OSError):
                (folder / _LOCK).unlink()
            _held.discard(descriptor)
            os.close(descriptor)


def _acquire(lock: Path) -> tuple[int, bool]:
    while True:
        descriptor = os.open(lock, os.O_RDWR | os.O_CREAT, 0o666)
        try:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(descriptor)
            raise InputError(
                f"{lock.parent}: another run is writing into this folder; "
                "wait for it, or choose another folder"
            ) from None
        except (ImportError, OSError):
            return descriptor, False
        # The last holder may have removed the file between its opening and its locking.
        with suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(descriptor), lock.stat()):
                return descriptor, True
        os.close(descriptor)


def _release_in_child() -> None:
    """Drops a worker's copy of the locks, so that it cannot keep the next run out."""
    while _held:
        os.close(_held.pop())


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_release_in_child)
