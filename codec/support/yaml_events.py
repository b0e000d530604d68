"""Parses YAML into events with the aliases written out, and stops at once at a limit."""

import re
from typing import Any

import yaml

MAX_YAML_CHARACTERS = 256 << 10
MAX_YAML_VALUES = 20_000
MAX_YAML_DEPTH = 32
MAX_EXPANDED_CHARACTERS = 1 << 20

_TOO_DEEP = f"nested more than {MAX_YAML_DEPTH} levels deep"
# PyYAML's own parser takes seconds for a file of the largest size.
_PARSER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
# Text pasted from a page has such spaces where YAML needs plain ones. Between words they may be
# part of a file's name.
_ODD_SPACE = "[\u00a0\u2007\u2009\u202f\u3000]"
_ODD_SPACE_IN_LAYOUT = re.compile(rf"(?<![^\s:,\[{{-]){_ODD_SPACE}|{_ODD_SPACE}(?![^\s#:,\]}}])")

Event = Any  # PyYAML's stubs leave the events untyped


def fault_at(event: Event, problem: str) -> ValueError:
    return ValueError(f"line {event.start_mark.line + 1}: {problem}")


def parse_events(text: str) -> list[Event]:
    """The scalars and the ends of the lists and mappings. Raises ValueError for any fault."""
    if len(text) > MAX_YAML_CHARACTERS:
        raise ValueError(f"larger than the {MAX_YAML_CHARACTERS >> 10} KiB limit for YAML")
    text = _ODD_SPACE_IN_LAYOUT.sub(" ", text)
    document = _Document()
    try:
        for event in yaml.parse(text, _PARSER):
            document.add(event)
    except yaml.MarkedYAMLError as error:
        raise ValueError(_describe(error, text)) from error
    except yaml.YAMLError as error:
        raise ValueError(str(error).splitlines()[0]) from error
    return document.events


def _describe(error: yaml.MarkedYAMLError, text: str) -> str:
    cause = ", ".join(filter(None, [error.context, error.problem]))
    if not (mark := error.problem_mark):
        return cause
    line = "".join(text.split("\n")[mark.line : mark.line + 1])
    character = line[mark.column : mark.column + 1]
    if character == "\t":
        cause = "YAML does not allow a tab here; use spaces"
    elif "nesting depth" in cause:  # libyaml looks ahead, and may reach its own limit first
        cause = _TOO_DEEP
    elif "cannot start any token" in cause:
        cause = f"a value that starts with {character!r} needs quotes"
    elif "escape" in cause or "hexdecimal" in cause:
        cause = "a backslash is special between double quotes; use single ones"
    elif "mapping values are not allowed" in cause or "expected ':'" in cause:
        cause += "; check the indents, and put a space after each key's colon"
    return f"line {mark.line + 1}: {cause}"


class _Document:
    def __init__(self) -> None:
        self.events: list[Event] = []
        self._anchored: dict[str, slice] = {}
        self._open: list[tuple[str, int]] = []  # each unfinished node's anchor and first event
        self._values = self._characters = self._depth = 0

    def add(self, event: Event) -> None:
        if tag := getattr(event, "tag", None):
            raise fault_at(event, f"the tag {tag!r} is not supported")
        if isinstance(event, yaml.AliasEvent):
            self._repeat(event)
        elif isinstance(event, yaml.DocumentStartEvent) and self.events:
            raise fault_at(event, "a second document starts here; remove the '---'")
        elif isinstance(event, yaml.NodeEvent | yaml.CollectionEndEvent):
            if isinstance(event, yaml.NodeEvent):
                self._open.append((event.anchor or "", len(self.events)))
            self._append(event, event)
            if not isinstance(event, yaml.CollectionStartEvent):
                anchor, first = self._open.pop()
                self._anchored[anchor] = slice(first, len(self.events))

    def _repeat(self, alias: Event) -> None:
        if alias.anchor not in self._anchored:
            raise fault_at(alias, f"no complete value is marked &{alias.anchor} before this alias")
        for event in self.events[self._anchored[alias.anchor]]:
            self._append(event, alias)

    def _append(self, event: Event, place: Event) -> None:
        self.events.append(event)
        if isinstance(event, yaml.CollectionEndEvent):
            self._depth -= 1
            return
        self._values += 1
        if isinstance(event, yaml.ScalarEvent):
            self._characters += len(event.value)
        else:
            self._depth += 1
        if self._depth > MAX_YAML_DEPTH:
            raise fault_at(place, _TOO_DEEP)
        if self._values > MAX_YAML_VALUES or self._characters > MAX_EXPANDED_CHARACTERS:
            raise fault_at(
                place,
                f"expands to more than {MAX_YAML_VALUES} keys and values, "
                f"or {MAX_EXPANDED_CHARACTERS >> 20} MiB of text",
            )
