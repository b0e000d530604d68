"""Lists the variants' resolved settings as text."""

import json

from viewlab.results.model import Results
from viewlab.results.tables import EMPTY
from viewlab.settings.overlays import Overlay


def settings_by_variant(results: Results) -> dict[str, dict[str, str]]:
    """By variant and dotted key, each resolved setting as it would be written in YAML."""
    return {
        name: {
            key: value if isinstance(value, str) else json.dumps(value)
            for key, value in Overlay(settings, name).leaves().items()
        }
        for name, settings in results.variants.items()
    }


def differing_settings(results: Results) -> dict[str, list[tuple[str, str, str]]]:
    """For each variant but the anchor: a key, the anchor's value and the variant's."""
    settings = settings_by_variant(results)
    anchor = settings.pop(results.anchor)
    return {
        variant: [
            (key, anchor.get(key, EMPTY), own.get(key, EMPTY))
            for key in anchor | own
            if anchor.get(key) != own.get(key)
        ]
        for variant, own in settings.items()
    }
