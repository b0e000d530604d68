"""Writes the tables of the settings page from the schema, the registry and the shipped files.

Refresh the page with `python -m viewlab.settings.reference docs/settings.md`.
"""

import json
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from viewlab.settings.conditions import load_condition
from viewlab.settings.encoder import EncoderSettings
from viewlab.settings.gop_table import GopRow, GopTable
from viewlab.settings.hybrid import HybridSettings
from viewlab.settings.intensity import IntensitySettings
from viewlab.settings.model_schema import key_help
from viewlab.settings.multiview import MultiviewSettings
from viewlab.settings.overlays import Overlay
from viewlab.settings.python import PythonSettings
from viewlab.settings.resolve import resolve_settings
from viewlab.settings.schema import Settings
from viewlab.settings.search import HevcSearchSettings, SearchSettings, SplitModelSettings
from viewlab.settings.shipped import shipped_files
from viewlab.settings.source_formats import SourceFormat
from viewlab.settings.sphere import SphereSettings
from viewlab.settings.tool_declaration import Tool
from viewlab.settings.tools import OWN_CODECS, TOOLS
from viewlab.settings.vvc import VvcSettings
from viewlab.settings.vvc_search import VvcSearchSettings

_MARKED_TABLE = re.compile(r"(<!-- table: ([\w-]+) -->\n).*?(<!-- end -->)", re.DOTALL)


def with_current_tables(page: str) -> str:
    """Fill in each `<!-- table: NAME -->` ... `<!-- end -->` of a Markdown page."""
    tables = {
        "general": _key_table(Settings, "", omit=("condition", *_sections(Settings))),
        "multiview": _key_table(MultiviewSettings, "multiview."),
        "intensity": _key_table(IntensitySettings, "intensity."),
        "sphere": _key_table(SphereSettings, "sphere."),
        "hybrid": _key_table(HybridSettings, "hybrid."),
        "encoder": _key_table(EncoderSettings, "encoder."),
        "python": _key_table(PythonSettings, "python."),
        "vvc": _key_table(VvcSettings, "vvc."),
        "gop": _key_table(GopTable, "gop.", omit=("pictures",)),
        "source-formats": _key_table(SourceFormat, ""),
        "gop-row": _key_table(GopRow, ""),
        "tools": _tool_table(),
        "split-model": _split_model_table(),
        "search": _hevc_search_table(),
        "vvc-search": _vvc_search_table(),
        "conditions": _condition_table(),
    }
    return _MARKED_TABLE.sub(lambda match: match[1] + tables[match[2]] + match[3], page)


def _sections(model: type[BaseModel]) -> list[str]:
    kinds = {name: field.annotation for name, field in model.model_fields.items()}
    return [name for name, kind in kinds.items() if isinstance(kind, type(BaseModel))]


def _key_table(model: type[BaseModel], prefix: str, omit: Sequence[str] = ()) -> str:
    rows = (
        (f"`{prefix}{name}`", values, _default(model.model_fields[name]), meaning)
        for name, values, meaning in _keys(model)
        if name not in omit
    )
    return markdown_table(("Key", "Values", "Default", "Meaning"), rows)


def _tool_table() -> str:
    rows = (
        (
            f"`tools.{tool.name}`",
            *(_role(tool, codec) for codec in OWN_CODECS),
            "yes" if tool.signalled else "no",
            "yes" if tool.block_level else "no",
            tool.description,
        )
        for tool in TOOLS
    )
    codecs = (f"In `{codec}`" for codec in OWN_CODECS)
    return markdown_table(("Key", *codecs, "Signalled", "Usage counted", "Meaning"), rows)


def _role(tool: Tool, codec: str) -> str:
    role = tool.codecs.get(codec)
    if role is None:
        return ""
    return f"{role.kind}, {'always on' if role.is_fixed else _yaml(role.default)}"


def _hevc_search_table() -> str:
    presets = {_yaml(name): _search("all-intra", name) for name in ("fast", "reference")}
    presets["`fast` in `3d-hevc`"] = _search("3d-hevc", "fast")
    return _search_table(HevcSearchSettings, "search.", presets)


def _vvc_search_table() -> str:
    presets = {_yaml(name): _search("jvet-all-intra", name).vvc for name in shipped_files("preset")}
    return _search_table(VvcSearchSettings, "search.vvc.", presets)


def _split_model_table() -> str:
    presets = {
        f"`{name}` in VVC": _search("jvet-all-intra", name) for name in shipped_files("preset")
    }
    return _search_table(SplitModelSettings, "search.", {"HEVC": SplitModelSettings(), **presets})


def _search(condition: str, preset: str) -> SearchSettings:
    return resolve_settings(condition, Overlay({"preset": preset}, preset)).search


def _search_table(model: type[BaseModel], prefix: str, presets: Mapping[str, BaseModel]) -> str:
    rows = (
        (
            f"`{prefix}{name}`",
            values,
            *(_yaml(getattr(search, name)) for search in presets.values()),
            meaning,
        )
        for name, values, meaning in _keys(model)
    )
    return markdown_table(("Key", "Values", *presets, "Meaning"), rows)


def _condition_table() -> str:
    rows = []
    for name in shipped_files("condition"):
        condition, settings = load_condition(name), resolve_settings(name)
        period = settings.intra_period or "first only"
        points = f"`{condition.rate_points.kind}`: {condition.rate_points}"
        rows.append((_yaml(name), settings.gop.size, period, points, condition.description))
    return markdown_table(("Condition", "GOP", "Intra period", "Rate points", "Structure"), rows)


def _keys(model: type[BaseModel]) -> Iterator[tuple[str, str, str | None]]:
    properties, texts = model.model_json_schema()["properties"], key_help(model)
    for name, field in model.model_fields.items():
        yield name, _allowed_values(properties[name]), texts.get(name, field.description)


def _allowed_values(schema: dict[str, Any]) -> str:
    match schema:
        case {"anyOf": branches}:
            return ", ".join(map(_allowed_values, branches))
        case {"enum": choices}:
            return ", ".join(map(_yaml, choices))
        case {"const": choice}:
            return _yaml(choice)
        case {"minimum": low, "maximum": high}:
            return f"{low:.10g} to {high:.10g}"
        case {"type": "boolean"}:
            return "`true`, `false`"
        case {"$ref": _}:
            return "`{name, params}`, string"
        case {"type": "null"}:
            return "`null`"
    return str(schema.get("type"))


def _default(field: FieldInfo) -> str:
    return "required" if field.is_required() else _yaml(field.default)


def _yaml(value: object) -> str:
    return f"`{value if isinstance(value, str) else json.dumps(value)}`"


def markdown_table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    return "".join(
        f"| {' | '.join(map(str, cells))} |".replace("\n", " ") + "\n" for cells in lines
    )


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:]):
        path.write_text(with_current_tables(path.read_text(encoding="utf-8")), encoding="utf-8")
