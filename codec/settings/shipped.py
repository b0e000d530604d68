"""Finds the conditions, presets, experiments and models that come with viewlab."""

from importlib import resources
from pathlib import Path
from typing import Literal

from viewlab.support.errors import InputError
from viewlab.support.validation import suggestion

ShippedKind = Literal["condition", "preset", "experiment", "model"]


def shipped_files(kind: ShippedKind) -> dict[str, Path]:
    folder = Path(str(resources.files("viewlab.configs"))) / f"{kind}s"
    return dict(
        sorted((path.stem, path) for path in folder.glob("*.json" if kind == "model" else "*.yaml"))
    )


def shipped_file(kind: ShippedKind, name: str, origin: str | None = None) -> Path:
    files = shipped_files(kind)
    if name.lower() in files:
        return files[name.lower()]
    place = f"{origin}: " if origin else ""
    raise InputError(f"{place}unknown {kind} {name!r}; {suggestion(name, files)}")
