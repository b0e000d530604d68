"""Test conditions: YAML files of settings and rate points, of which one may extend another."""

import os
from dataclasses import dataclass
from pathlib import Path

from pydantic import Field

from viewlab.settings.overlays import Overlay
from viewlab.settings.rate_points import RatePointKeys, RatePoints
from viewlab.settings.shipped import shipped_file
from viewlab.support.errors import InputError
from viewlab.support.pipes import PathArgument
from viewlab.support.validation import Group, validate
from viewlab.support.yaml_text import read_yaml

MAX_EXTENDS = 16

_CTC_QPS = RatePoints("qp", [22, 27, 32, 37])


@dataclass(frozen=True)
class Condition:
    name: str
    description: str
    rate_points: RatePoints
    overlays: tuple[Overlay, ...]  # one for each file, the most basic first

    @property
    def files(self) -> list[Path]:
        return [overlay.file for overlay in self.overlays if overlay.file]


class ConditionFile(RatePointKeys):
    """A test condition: settings and rate points."""

    extends: str | None = None
    """The condition to start from: a shipped one, or a path."""
    description: str | None = None
    """One line on the coding structure."""
    settings: Group = Field(default_factory=dict)
    """Settings, over those of the extended condition."""


def load_condition(name_or_path: PathArgument) -> Condition:
    """Read a shipped condition by its name, or a user's by its path."""
    return _load(_locate(name_or_path, extended_by=None), descendants=())


def is_condition_path(name_or_path: PathArgument) -> bool:
    path = Path(name_or_path)
    return bool(path.suffix) or path.name != os.fspath(name_or_path)


def _locate(name_or_path: PathArgument, extended_by: Path | None) -> Path:
    path = Path(name_or_path)
    if is_condition_path(name_or_path):
        return extended_by.parent / path if extended_by else path
    return shipped_file("condition", path.name, f"{extended_by}: extends" if extended_by else None)


def _load(path: Path, descendants: tuple[Path, ...]) -> Condition:
    file = validate(ConditionFile, read_yaml(path), str(path))
    overlay = Overlay(file.settings, str(path), path)
    description = file.description or ""
    if file.extends is None:
        return Condition(path.stem, description, file.rate_points or _CTC_QPS, (overlay,))
    base_path = _locate(file.extends, extended_by=path)
    descendants = (*descendants, path.resolve())
    if base_path.resolve() in descendants:
        raise InputError(f"{path}: extends: {file.extends} leads back to this file")
    if len(descendants) > MAX_EXTENDS:
        raise InputError(f"{path}: extends: more than {MAX_EXTENDS} files extend each other")
    base = _load(base_path, descendants)
    rate_points = file.rate_points or base.rate_points
    return Condition(path.stem, description, rate_points, (*base.overlays, overlay))
