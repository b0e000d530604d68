"""One typed tree of settings that serves YAML, `--set` and Python."""

from viewlab.settings.conditions import Condition, load_condition
from viewlab.settings.overlays import Overlay, parse_assignments
from viewlab.settings.resolve import resolve_settings
from viewlab.settings.schema import Settings

__all__ = [
    "Condition",
    "Overlay",
    "Settings",
    "load_condition",
    "parse_assignments",
    "resolve_settings",
]
