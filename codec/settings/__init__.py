"""One typed tree of settings that serves YAML, `--set` and Python."""

from viewlab.settings.conditions import Condition, load_condition
from viewlab.settings.layers import Layer, parse_assignments
from viewlab.settings.resolve import resolve_settings
from viewlab.settings.schema import Settings

__all__ = [
    "Condition",
    "Layer",
    "Settings",
    "load_condition",
    "parse_assignments",
    "resolve_settings",
]
