"""Layers of settings: partial trees, each from one place, of which the later one wins."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from viewlab.errors import InputError
from viewlab.yaml_text import parse_yaml_value

Tree = dict[str, Any]


@dataclass(frozen=True)
class Layer:
    """Values under nested or dotted keys, and the file or option to name in messages.

    `file` is where they were read. Their paths start there, and their code needs permission.
    """

    values: Mapping[str, object]
    origin: str
    file: Path | None = None

    def leaves(self) -> dict[str, object]:
        """The values under dotted keys alone."""
        leaves: dict[str, object] = {}
        for key, value in _flattened(self.values):
            if key in leaves:
                raise InputError(f"{self.origin}: {key} is set twice")
            leaves[key] = value
        return leaves

    def over(self, base: Tree) -> Tree:
        """A copy of `base` with these values in it. Mappings merge; a list is replaced whole."""
        for key, value in self.leaves().items():
            base = _with_value(base, key.split("."), value)
        return base


def parse_assignments(assignments: Iterable[str]) -> dict[str, object]:
    """Read `KEY=VALUE` arguments, whose values are YAML. The last one for a key wins."""
    values: dict[str, object] = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not (key and equals and text):
            raise InputError(f"--set {assignment!r}: expected KEY=VALUE, such as tools.sao=false")
        try:
            values[key] = parse_yaml_value(text)
        except InputError as error:
            raise InputError(f"--set {key}: {error}") from None
    return values


def _flattened(values: Mapping[str, object], prefix: str = "") -> Iterable[tuple[str, object]]:
    for key, value in values.items():
        if isinstance(value, Mapping) and value:
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _with_value(tree: Tree, path: list[str], value: object) -> Tree:
    key, *rest = path
    branch = tree[key] if isinstance(tree.get(key), dict) else {}
    if rest:
        return {**tree, key: _with_value(branch, rest, value)}
    # The only mapping among the leaves is the empty one, which leaves its branch as it is.
    return {**tree, key: branch if isinstance(value, Mapping) else value}
