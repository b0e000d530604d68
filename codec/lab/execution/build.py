"""Identifies the code that is running, so that results of one build never pass for another's."""

import hashlib
import time
from functools import cache
from importlib.metadata import version
from pathlib import Path

import viewlab
import viewlab.kernels
from viewlab.settings.shipped import shipped_files

_SUFFIXES = (".py", ".so", ".pyd")
_NOT_IN_JOBS = ("analysis", "cli")
_LIBRARIES = ("av", "numpy", "pillow", "scipy")


def build_id() -> str | None:
    """A digest of the running code, or None if a file has changed since it was imported."""
    try:
        # Copying and unpacking keep a file's old mtime, but never its ctime.
        changes = [path.stat().st_ctime for path in _files().values()]
        now = time.time()
        return None if any(viewlab._IMPORT_TIME < then <= now for then in changes) else _digest()
    except OSError:
        return None


@cache
def _files() -> dict[str, Path]:
    python, kernels = (Path(str(package.__file__)).parent for package in (viewlab, viewlab.kernels))
    # Rate control reads a preset as it runs, so that one is in no job's settings.
    # A job's settings hold only the name of a shipped model.
    shipped = [*shipped_files("preset").values(), *shipped_files("model").values()]
    return {f"{file.parent.name}/{file.stem}": file for file in shipped} | {
        f"{root.name if root == kernels else ''}/{path.relative_to(root).as_posix()}": path
        for root in (python, kernels)
        for path in root.rglob("*")
        if path.suffix in _SUFFIXES
        and path.relative_to(root).parts[0] not in (*_NOT_IN_JOBS, kernels.name)
    }


@cache
def _digest() -> str:
    digest = hashlib.sha256(repr([version(library) for library in _LIBRARIES]).encode())
    for name, path in sorted(_files().items()):
        digest.update(name.encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()
