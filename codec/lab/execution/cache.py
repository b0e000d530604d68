"""Keeps each finished job's files and figures under its key. Several runs may share it.

An entry is one zip file that appears whole or not at all. A damaged one counts as missing.
"""

import hashlib
import json
import logging
import os
import pickle
import shutil
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from pydantic import Field

from viewlab.lab.execution.build import build_id
from viewlab.lab.roundtrip.trip import JobOutput
from viewlab.settings.plugins.footprint import current_value
from viewlab.support.errors import InputError
from viewlab.support.file_state import settled_state
from viewlab.support.files import atomic_output, file_errors, make_folder
from viewlab.support.stored import StoredDocument
from viewlab.video import sequence as sequences
from viewlab.video.watched import checksums_of

_RECORD = "entry.json"

_log = logging.getLogger(__name__)


class CacheEntry(StoredDocument):
    """The record of a finished job. A piece of a split job has files but no `output`.

    The entry holds only while its `footprint`, what the user's Python code drew on, is unchanged.
    """

    FORMAT = "viewlab cache entry"
    FORMAT_VERSION = 1

    output: JobOutput | None
    warnings: list[str]
    footprint: dict[str, str] = Field(default_factory=dict)


@dataclass(frozen=True)
class CacheInfo:
    """What the cache holds. `stale_entries` are other builds', which this one never reads."""

    folder: Path
    entries: int
    stale_entries: int
    size: int


def cache_folder() -> Path:
    root = Path(os.environ.get("XDG_CACHE_HOME", ""))
    return (root if root.is_absolute() else Path.home() / ".cache") / "viewlab"


def cache_info() -> CacheInfo:
    """Where the job cache is, how many entries it holds, and their size in bytes."""
    entries = stale = size = 0
    for folder, is_stale in _build_folders():
        for path in folder.glob("*"):
            with suppress(FileNotFoundError):
                size += path.stat().st_size
                entries += path.suffix == ".zip"
                stale += path.suffix == ".zip" and is_stale
    return CacheInfo(cache_folder(), entries, stale, size)


def clear_cache(*, stale_only: bool = False) -> None:
    """Remove every entry of the job cache, or only those of other builds."""
    for folder, is_stale in _build_folders():
        if is_stale or not stale_only:
            with file_errors(folder, "remove"), suppress(FileNotFoundError):
                shutil.rmtree(folder)


def _build_folders() -> Iterator[tuple[Path, bool]]:
    own = build_id()
    return ((folder, folder.name != own) for folder in cache_folder().glob("[0-9a-f]" * 64))


def _checked_archive(path: Path) -> zipfile.ZipFile:
    """An entry's archive, read through first so that damage is not blamed on the output."""
    # Which error zipfile raises depends on the field that is damaged; there are many.
    with suppress(Exception), ExitStack() as stack:
        archive = stack.enter_context(zipfile.ZipFile(path))
        if _RECORD in archive.namelist() and archive.testzip() is None:
            stack.pop_all()
            return archive
    raise InputError(f"{path}: is damaged")


def _seal(text: bytes) -> bytes:
    return hashlib.sha256(text).hexdigest().encode()


class JobCache:
    """The cache of finished jobs. One that is not `enabled` finds and keeps nothing."""

    def __init__(self, *, enabled: bool = True) -> None:
        self._has_warned = False
        self._current_value = cache(current_value)
        build = self._build() if enabled else None
        self._folder = cache_folder() / build if build else None

    def holds(self, key: str) -> bool:
        """Whether there is a current entry. Its files are not read, and may be damaged."""
        with suppress(Exception):
            if path := self._entry_path(key):
                with zipfile.ZipFile(path) as archive:
                    return self._is_current(CacheEntry.from_json(archive.read(_RECORD), path))
        return False

    def restore(self, key: str, files: Sequence[Path], *, is_piece: bool) -> CacheEntry | None:
        """Copies out an entry's files, if any. Raises InputError if they cannot be written."""
        if (path := self._entry_path(key)) is None:
            return None
        with ExitStack() as stack:
            try:
                archive = stack.enter_context(_checked_archive(path))
                entry = CacheEntry.from_json(archive.read(_RECORD), path)
                members = {_RECORD, *map(str, range(len(files)))}
                if set(archive.namelist()) != members or (entry.output is None) != is_piece:
                    raise InputError(f"{path}: is incomplete")
            except InputError as error:
                self._warn(f"{error}; the job runs again")
                return None
            if not self._is_current(entry):
                return None
            for number, target in enumerate(files):
                make_folder(target.parent)
                with atomic_output(target) as file, archive.open(str(number)) as stored:
                    shutil.copyfileobj(stored, file)
        return entry

    def store(self, key: str, entry: CacheEntry, files: Sequence[Path]) -> None:
        """Keeps an entry with its files. A full disk costs a warning, and not the run."""
        if self._folder is None or not self._build():
            return
        try:
            make_folder(self._folder)
            path = self._folder / f"{key}.zip"
            with atomic_output(path) as file, zipfile.ZipFile(file, "w") as archive:
                archive.writestr(_RECORD, entry.to_json())
                for number, source in enumerate(files):
                    archive.write(source, str(number))
        except InputError as error:
            self._warn(f"{error}; results are not being cached")

    def discard(self, key: str) -> None:
        if self._folder:
            with suppress(OSError):
                (self._folder / f"{key}.zip").unlink()

    def input_hash(self, sequence: sequences.Sequence) -> str:
        """A sequence's content hash, which is remembered while its files stay untouched.

        A sequence that is watched will from now on refuse any other pictures than the hashed ones.
        """
        states = [settled_state(path) for path in sequence.input_paths]
        if self._folder is None or not all(states):
            return sequence.content_hash()
        name = hashlib.sha256(pickle.dumps((sequence, states))).hexdigest()
        memo, checksums = self._folder / f"{name}.input", checksums_of(sequence)
        with suppress(OSError, ValueError):
            seal, _, text = memo.read_bytes().partition(b" ")
            if seal == _seal(text):
                known, stored = json.loads(text)
                for own, values in zip(checksums, stored, strict=True):
                    own[:] = values
                return str(known)
        found = sequence.content_hash()
        if states == [settled_state(path) for path in sequence.input_paths]:
            text = json.dumps([found, checksums]).encode()
            with suppress(InputError):
                make_folder(self._folder)
                with atomic_output(memo) as file:
                    file.write(_seal(text) + b" " + text)
        return found

    def _entry_path(self, key: str) -> Path | None:
        path = self._folder / f"{key}.zip" if self._folder else None
        return path if path and os.path.isfile(path) else None  # noqa: PTH113

    def _is_current(self, entry: CacheEntry) -> bool:
        return all(self._current_value(name) == value for name, value in entry.footprint.items())

    def _build(self) -> str | None:
        if (build := build_id()) is None:
            self._warn("viewlab's files have changed since it started; results are not cached")
        return build

    def _warn(self, message: str) -> None:
        if not self._has_warned:
            _log.warning("%s", message)
        self._has_warned = True
