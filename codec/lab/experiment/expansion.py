"""Expands an experiment's `ablation` and `sweep` into variants of its anchor."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from viewlab.settings.overlays import Overlay
from viewlab.settings.tool_switches import Tools
from viewlab.settings.tools import TOOLS
from viewlab.support.errors import InputError
from viewlab.support.validation import suggestion

SWITCHES = [tool.name for tool in TOOLS if isinstance(tool.default, bool)]

# A tool, and another that must be on with it.
_DEPENDENCIES = [
    (tool.name, need.key.removeprefix("tools."))
    for tool in TOOLS
    for need in tool.needs
    if need.key.startswith("tools.") and need.when is True and need.value is True
]
# Two tools that cannot both be on.
_RIVALS = [
    {tool.name, need.key.removeprefix("tools.")}
    for tool in TOOLS
    for need in tool.needs
    if need.value is False
]


class Change(NamedTuple):
    """A variant, by the settings in which it differs from the anchor."""

    name: str
    overlay: Overlay


def ablations(tools: Sequence[str], anchor: Tools, origin: str) -> Iterator[Change]:
    """A variant for each flipped tool. Its name lists the tools that had to flip with it."""
    for tool in map(str.lower, tools):
        if tool in Tools.model_fields and tool not in SWITCHES:
            raise InputError(f"{origin}: {tool} is not on or off; give tools.{tool} to 'sweep'")
        if tool not in SWITCHES:
            raise InputError(f"{origin}: unknown tool {tool!r}; {suggestion(tool, SWITCHES)}")
        turns_on = not anchor.is_on(tool)
        flipped = _flipped_together(tool, anchor, turns_on)
        name = f"{'with' if turns_on else 'no'}-{'+'.join(flipped)}"
        values = {f"tools.{other}": turns_on for other in flipped}
        for pair in _RIVALS:
            for rival in filter(anchor.is_on, pair if turns_on and tool in pair else ()):
                name += f"+no-{rival}"
                values[f"tools.{rival}"] = False
        yield Change(name, Overlay(values, f"{origin}: {tool}"))


def _flipped_together(tool: str, anchor: Tools, turns_on: bool) -> list[str]:
    """The tools that flip with one: on with those it needs, and off with those that need it."""
    flipped = [tool]
    for current in flipped:
        for user, needed in _DEPENDENCIES:
            cause, effect = (user, needed) if turns_on else (needed, user)
            if cause == current and anchor.is_on(effect) != turns_on and effect not in flipped:
                flipped.append(effect)
    return flipped


def sweeps(values_by_key: Mapping[str, object], origin: str) -> Iterator[Change]:
    """A variant for each value of each key. Several keys do not multiply."""
    for key, values in Overlay(values_by_key, origin).leaves().items():
        if not isinstance(values, list) or not values:
            raise InputError(f"{origin}: {key}: expected a list of the values to try")
        for value in values:
            text = value if isinstance(value, str) else json.dumps(value, default=str)
            yield Change(f"{key}={text}", Overlay({key: value}, origin))
