"""Finds the files that a tool's params name."""

from collections.abc import Iterator
from pathlib import Path


def files_in(params: object, tool_file: str) -> set[Path]:
    """The files that a tool's params name, from the working folder or from the tool's own."""
    paths = (folder / of for of in texts_in(params) for folder in (Path(), Path(tool_file).parent))
    return {path.resolve() for path in paths if is_file(path)}


def is_file(path: Path) -> bool:
    """Whether a path is a file. An argument may be too long to be a file's name."""
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


def texts_in(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from texts_in(item)
