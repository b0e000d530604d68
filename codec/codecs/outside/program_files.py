"""Finds the files behind a program: what a wrapper script runs, and the libraries that it loads."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from viewlab.support.file_state import FileState, state_of

# These differ between the machines of a cluster, and are not what a researcher rebuilds.
_SYSTEM_FOLDERS = ("/bin", "/sbin", "/lib", "/lib64", "/usr/bin", "/usr/sbin", "/usr/lib")
_SCRIPT_SUFFIXES = (".sh", ".bash", ".py")
# Any other file that a script names could be one that it writes.
_INPUT_SUFFIXES = (".cfg", ".conf", *_SCRIPT_SUFFIXES)
_MAX_SCRIPT_BYTES = 1 << 16
_LDD_SECONDS = 10


def files_behind(named: Iterable[Path]) -> list[Path]:
    """The files that the named ones run or load, as far as scripts and the loader tell."""
    found = list(named)
    count = len(found)
    for path in found:
        for other in _drawn_on(path):
            if other not in found and not any(map(other.is_relative_to, _SYSTEM_FOLDERS)):
                found.append(other)
    return found[count:]


def _drawn_on(path: Path) -> Iterable[Path]:
    with suppress(OSError), path.open("rb") as file:
        start = file.read(_MAX_SCRIPT_BYTES)
        if start.startswith(b"#!") or path.suffix in _SCRIPT_SUFFIXES:
            return list(_named_in_script(start.decode(errors="replace"), path.parent))
        if start.startswith(b"\x7fELF"):
            return _libraries(path, state_of(path))
    return ()


def _named_in_script(text: str, folder: Path) -> Iterator[Path]:
    """The files that a script names. $HERE/bin/encoder is looked for beside the script."""
    words = dict.fromkeys(re.findall(r"[\w.+~/-]+", text))
    folders = [folder, *(Path(word) for word in words if word[0] == "/" and _is_folder(word))]
    for word in words:
        relative = [word.lstrip("/"), word.partition("/")[2]]
        places = [os.path.expanduser(word), shutil.which(word) or ""]  # noqa: PTH111
        places += [str(parent / name) for parent in folders for name in relative if name]
        for place in filter(os.path.isabs, places):
            is_input = place.endswith(_INPUT_SUFFIXES) or os.access(place, os.X_OK)
            if is_input and os.path.isfile(place):  # noqa: PTH113
                yield Path(os.path.normpath(place))


def _is_folder(word: str) -> bool:
    """Whether a word names a folder. Unlike `Path.is_dir`, it takes any length of word."""
    return os.path.isdir(word)  # noqa: PTH112


@lru_cache(maxsize=256)
def _libraries(program: Path, _state: FileState) -> list[Path]:
    with suppress(OSError, subprocess.SubprocessError):
        listing = subprocess.run(
            ["ldd", program], capture_output=True, check=False, timeout=_LDD_SECONDS
        ).stdout
        return [Path(os.fsdecode(name)) for name in re.findall(rb"=> (/.*) \(0x", listing)]
    return []
