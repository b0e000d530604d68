"""Overlays of settings: partial trees, each from one place, of which the later one wins."""

import re
import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from viewlab.support.errors import InputError
from viewlab.support.yaml_text import parse_yaml_value

MAX_KEY_CHARACTERS = 256

Tree = dict[str, Any]


@dataclass(frozen=True)
class Overlay:
    """Values under nested or dotted keys, and the file or option to name in messages.

    `file` is where they were read. Their paths start there, and their code needs permission.
    """

    values: Mapping[str, object]
    origin: str
    file: Path | None = None

    def leaves(self) -> dict[str, object]:
        """The values under dotted keys alone, in lower case but for the user's own names."""
        leaves: dict[str, object] = {}
        for key, value in _flattened(self.values):
            if len(key) > MAX_KEY_CHARACTERS:
                raise InputError(
                    f"{self.origin}: the key {reprlib.repr(key)} is longer than "
                    f"{MAX_KEY_CHARACTERS} characters"
                )
            if key in leaves:
                raise InputError(f"{self.origin}: {key} is set twice")
            leaves[key] = value
        return leaves

    def over(self, base: Tree) -> Tree:
        """A copy of `base` with these values in it. Mappings merge; a list is replaced whole."""
        tree = _copied(base)
        for key, value in self.leaves().items():
            *path, name = key.split(".")
            branch = tree
            for part in path:
                branch = _branch(branch, part)
            if isinstance(value, Mapping):  # an empty one, which leaves its branch as it is
                _branch(branch, name)
            else:
                branch[name] = value
        return tree


def parse_assignments(assignments: Iterable[str]) -> dict[str, object]:
    """Read `KEY=VALUE` arguments, whose values are YAML. The last one for a key wins."""
    values: dict[str, object] = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not (key and equals and text):
            raise InputError(f"--set {assignment!r}: expected KEY=VALUE, such as tools.sao=false")
        try:
            values[_folded(key)] = parse_yaml_value(text)
        except InputError as error:
            raise InputError(f"--set {key}: {error}") from None
    return values


def _flattened(values: Mapping[str, object], prefix: str = "") -> Iterable[tuple[str, object]]:
    for name, value in values.items():
        key = _folded(f"{prefix}{name}")
        if isinstance(value, Mapping) and value and len(key) <= MAX_KEY_CHARACTERS:
            yield from _flattened(value, f"{key}.")
        else:
            yield key, value


def _folded(key: str) -> str:
    """A key in lower case, but for the names under `params`, which are the user's own."""
    ours, *rest = re.split(r"(?<=\.params\.)", key, maxsplit=1, flags=re.IGNORECASE)
    return "".join([ours.lower(), *rest])


def _copied(tree: Tree) -> Tree:
    return {key: _copied(own) if isinstance(own, dict) else own for key, own in tree.items()}


def _branch(tree: Tree, key: str) -> Tree:
    if not isinstance(tree.get(key), dict):
        tree[key] = {}
    branch: Tree = tree[key]
    return branch
