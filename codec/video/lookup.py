"""Finds sequences by name, in the folders of VIEWLAB_DATA and among the shipped descriptors."""

import os
import re
from collections.abc import Iterable
from importlib import resources
from pathlib import Path

from viewlab.support.errors import InputError
from viewlab.support.files import file_errors
from viewlab.support.pipes import is_standard_input
from viewlab.support.validation import nearest
from viewlab.video.images import is_pattern
from viewlab.video.readers import VIDEO_SUFFIXES

DESCRIPTOR_SUFFIXES = (".yaml", ".yml")


def locate(spec: str, folder: Path) -> Path:
    """The descriptor or video that a path or a name stands for. A path starts at `folder`."""
    if is_standard_input(spec):
        return Path(spec)
    if not spec:
        raise InputError("the name of the sequence is empty")
    path = resolve_path(spec, folder)
    with file_errors(path):
        if is_pattern(path) or (path.exists() and not path.is_dir()):
            return path
        if found := _find_by_name(spec):
            return found
        if path.is_dir():
            raise InputError(f"{path}: is a folder; name its images by a pattern such as %04d.png")
    if Path(spec).suffix or Path(spec).name != spec:
        raise InputError(f"{path}: no such file")
    match = nearest(spec, map(short_name, _data_sequences() + shipped_descriptors()))
    hint = f"did you mean {match!r}?" if match else "try 'courtyard', or set VIEWLAB_DATA"
    if match and not os.environ.get("VIEWLAB_DATA"):
        hint = f"VIEWLAB_DATA is not set, or {hint}"
    raise InputError(f"{spec}: no such file or sequence name; {hint}")


def resolve_path(text: str, folder: Path) -> Path:
    return folder / (Path.home() / text[2:] if text.startswith("~/") else text)


def short_name(path: Path) -> str:
    """The name of a file, less its suffix and everything from a size tag on."""
    if is_pattern(path):
        return re.sub(r"%\d*d", "", path.stem).strip("-_. ") or path.absolute().parent.name
    return re.sub(r"(?<=.)[-_]\d+x\d+.*", "", path.stem)


def find_data_file(name: str) -> Path | None:
    """A file of that name, or a video's Y4M twin, in a data folder or directly below one."""
    files = _entries(data_folders())
    files += _entries(entry for entry in files if entry.is_dir())
    twins = [f"{Path(name).stem}.y4m"] if Path(name).suffix.lower() in VIDEO_SUFFIXES else []
    for wanted in (name, *twins):
        for path in files:
            if _plain(path.name) == _plain(wanted):
                return path
    return None


def _plain(name: str) -> str:
    """A name without the difference between 8bit and 8bits, both of which 360Lib writes."""
    return re.sub(r"(?<=\d)bits(?![a-z])", "bit", name.casefold())


def shipped_descriptors() -> list[Path]:
    return sorted(Path(str(resources.files("viewlab.sequences"))).rglob("*.yaml"))


def _find_by_name(name: str) -> Path | None:
    for folder in data_folders():
        if (folder / name).is_file():
            return folder / name
    wanted = name.casefold()
    in_data = _data_sequences()
    # A shipped descriptor goes before a tagged file name, as it adds class, length and projection.
    for path in in_data + shipped_descriptors():
        if path.stem.casefold() == wanted:
            return path
    tagged = [path for path in in_data if short_name(path).casefold() == wanted]
    rivals = sorted({path.stem for path in tagged if path.parent == tagged[0].parent})
    if len(rivals) > 1:
        raise InputError(f"{name}: could be {' or '.join(rivals)}; give the full name")
    return tagged[0] if tagged else None


def _data_sequences() -> list[Path]:
    """The sequences of the data folders, folder by folder and with descriptors first."""
    return [
        path
        for files in (_entries([folder]) for folder in data_folders())
        for suffix in DESCRIPTOR_SUFFIXES + VIDEO_SUFFIXES
        for path in files
        if path.suffix.lower() == suffix
    ]


def data_folders() -> list[Path]:
    folders = os.environ.get("VIEWLAB_DATA", "").split(os.pathsep)
    return [resolve_path(folder, Path()) for folder in folders if folder]


def _entries(folders: Iterable[Path]) -> list[Path]:
    """The entries of the folders. One that is missing or closed to us is passed over."""
    return [path for folder in folders for path in sorted(folder.glob("*"))]
