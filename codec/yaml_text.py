"""Reads YAML as people write it, within limits of size and depth."""

import re
from collections.abc import Hashable
from typing import Any

import yaml

from viewlab.errors import InputError
from viewlab.files import PathArgument
from viewlab.plain_text import read_text

MAX_YAML_CHARACTERS = 256 << 10
MAX_YAML_NODES = 100_000
MAX_YAML_DEPTH = 32


def read_yaml(path: PathArgument) -> dict[str, object]:
    """Read a YAML file of keys and values. Keys are always text."""
    document = _parse_yaml(read_text(path), str(path))
    if document is None:
        raise InputError(f"{path}: the file is empty")
    if not isinstance(document, dict):
        raise InputError(f"{path}: expected lines of the form 'key: value'")
    return document


def parse_yaml_value(text: str) -> object:
    """Read one value from the command line as it would be read from a file."""
    return _parse_yaml(text, repr(text))


def _parse_yaml(text: str, origin: str) -> object:
    if len(text) > MAX_YAML_CHARACTERS:
        raise InputError(
            f"{origin}: larger than the {MAX_YAML_CHARACTERS >> 10} KiB limit for YAML"
        )
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        cause = ", ".join(filter(None, [error.context, error.problem]))
        if "'\\t'" in cause:
            cause = "YAML does not allow a tab here; use spaces"
        raise InputError(f"{origin}: {line}{cause}") from error
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{origin}: {str(error).splitlines()[0]}") from error


class _Loader(yaml.SafeLoader):
    """YAML with decimal numbers only, no dates, tags or repeated keys, and a bounded size."""

    _depth = 0

    def resolve(self, kind: type[yaml.Node], value: str, implicit: tuple[bool, bool]) -> str:
        tag = str(super().resolve(kind, value, implicit))  # type: ignore[no-untyped-call]
        if kind is not yaml.ScalarNode or not implicit[0]:
            return tag
        # YAML 1.1 would read 010 as 8, 30:1 as 1801, and 1e3 as text.
        if re.fullmatch(r"[-+]?[0-9]+", value):
            return "tag:yaml.org,2002:int"
        if re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", value):
            return "tag:yaml.org,2002:float"
        return tag if tag.endswith((":bool", ":null", ":merge")) else self.DEFAULT_SCALAR_TAG

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node | None:
        event = self.peek_event()  # type: ignore[no-untyped-call]
        if tag := getattr(event, "tag", None):
            raise yaml.MarkedYAMLError(
                problem=f"the tag {tag!r} is not supported", problem_mark=event.start_mark
            )
        self._depth += 1
        if self._depth > MAX_YAML_DEPTH:
            raise ValueError(f"nested more than {MAX_YAML_DEPTH} levels deep")
        node = super().compose_node(parent, index)
        self._depth -= 1
        if isinstance(node, yaml.MappingNode):
            _refuse_repeated_keys(node)
        return node

    def construct_document(self, node: yaml.Node) -> Any:
        _refuse_alias_explosion(node)
        return super().construct_document(node)

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        self.flatten_mapping(node)
        return {key.value: self.construct_object(value, deep) for key, value in node.value}


_Loader.add_constructor("tag:yaml.org,2002:int", lambda _, node: int(node.value))


def _refuse_repeated_keys(mapping: yaml.MappingNode) -> None:
    seen = set()
    for key, _ in mapping.value:
        if not isinstance(key, yaml.ScalarNode):
            raise yaml.MarkedYAMLError(problem="a key must be text", problem_mark=key.start_mark)
        if key.value in seen:
            raise yaml.MarkedYAMLError(
                problem=f"the key {key.value!r} appears twice", problem_mark=key.start_mark
            )
        seen.add(key.value)


def _refuse_alias_explosion(root: yaml.Node) -> None:
    pending = [(root, 1)]
    count = 1
    while pending:
        node, depth = pending.pop()
        if isinstance(node, yaml.ScalarNode):
            continue
        is_mapping = isinstance(node, yaml.MappingNode)
        children = [value for _, value in node.value] if is_mapping else node.value
        count += len(children)
        if count > MAX_YAML_NODES or depth > MAX_YAML_DEPTH:
            raise ValueError(
                f"expands to more than {MAX_YAML_NODES} values or {MAX_YAML_DEPTH} levels"
            )
        pending += [(child, depth + 1) for child in children]
