"""The JSON Schema of an overlay of settings: any part of the tree, under nested or dotted keys."""

import re
from collections.abc import Collection

from viewlab.settings.model_schema import Schema, model_schema
from viewlab.settings.schema import Settings
from viewlab.settings.shipped import shipped_files


def overlay_schema(omit: Collection[str]) -> Schema:
    keys = model_schema(Settings)["properties"]
    keys["preset"]["enum"] = list(shipped_files("preset"))
    keys["condition"] = {"description": keys["condition"]["description"], **condition_schema()}
    return _group({key: value for key, value in keys.items() if key not in omit})


def condition_schema() -> Schema:
    """The schema of a condition: a shipped one's name, or a path."""
    path = {"type": "string", "pattern": r"[./\\]"}
    return {"anyOf": [{"enum": list(shipped_files("condition"))}, path]}


def sweep_schema(overlay: Schema) -> Schema:
    """The schema of a sweep: an overlay's keys, each with a list of its values."""
    keys = {}
    for key, value in overlay["properties"].items():
        values = {"type": "array", "minItems": 1, "items": value}
        listed = {"anyOf": [sweep_schema(value), values]} if "properties" in value else values
        keys[key] = listed | _described(value)
    return overlay | {"properties": keys}


def _group(fields: Schema) -> Schema:
    keys: Schema = {}
    patterns: Schema = {}
    for name, field in fields.items():
        keys[name] = field
        if "properties" in field:
            keys[name] = inner = _group(field["properties"]) | _described(field)
            keys |= {f"{name}.{key}": value for key, value in inner["properties"].items()}
            for pattern, value in inner["patternProperties"].items():
                patterns[rf"^{re.escape(name)}\.{pattern.removeprefix('^')}"] = value
        elif field.get("type") == "object":  # a mapping whose keys the user chooses
            patterns[rf"^{re.escape(name)}\."] = {}
    return {
        "type": "object",
        "properties": keys,
        "patternProperties": patterns,
        "additionalProperties": False,
    }


def _described(schema: Schema) -> Schema:
    return {"description": schema["description"]} if "description" in schema else {}
