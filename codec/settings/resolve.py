"""Stacks defaults, condition, preset and the user's overlays into checked settings."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain
from operator import attrgetter
from typing import Any

from viewlab.settings.codec_rules import codec_conflicts, idle_settings
from viewlab.settings.conditions import load_condition
from viewlab.settings.encoder_rules import Conflict, encoder_conflicts
from viewlab.settings.named_code import refuse_code, with_absolute_paths
from viewlab.settings.overlays import Overlay, Tree
from viewlab.settings.plugins.split_model import load_split_model
from viewlab.settings.plugins.tools import checked_metrics, chosen_tool
from viewlab.settings.python import TOOL_KINDS
from viewlab.settings.schema import DEFAULT_CONDITION, Settings
from viewlab.settings.shipped import shipped_file
from viewlab.settings.tools import TOOLS, default_in, tools_in
from viewlab.support.errors import InputError, named_errors
from viewlab.support.pipes import PathArgument
from viewlab.support.validation import validate
from viewlab.support.yaml_text import read_yaml
from viewlab.video.sphere.names import CUBEMAPS


def resolve_settings(
    condition: PathArgument = DEFAULT_CONDITION, *overlays: Overlay, allow_code: bool = False
) -> Settings:
    """Apply the condition, then the preset, then `overlays` in order; a later value wins.

    Raises InputError, naming the overlay's origin and the key, for a value that cannot be used,
    and without `allow_code` for code that a file names.
    """
    loaded = load_condition(condition)
    for overlay in (*loaded.overlays, *overlays):
        if overlay.file and not allow_code:
            refuse_code(overlay)
    # Any overlay may choose the codec or the preset, whose values lie lower: hence two passes.
    without_preset = [*loaded.overlays, *overlays]
    chosen = _stack(loaded.name, without_preset)
    preset = _preset_overlays(chosen, _last_origin(without_preset, "preset", "encoder.codec"))
    inherited = [_for_encoder(overlay, chosen) for overlay in loaded.overlays]
    stack = [_tool_defaults(chosen), *inherited, *preset, *overlays]
    settings = _without_stranded_tools(_stack(loaded.name, stack), stack)
    settings = _without_wrapping_a_cube(settings, overlays)
    check_combinations(settings, stack)
    _refuse_any(idle_settings(settings, _stack(loaded.name, preset)), stack)
    return _with_checked_tools(settings, stack)


def _for_encoder(condition: Overlay, settings: Settings) -> Overlay:
    """A program has a configuration of its own, so a condition's tools are not meant for it."""
    if settings.encoder.kind in ("viewlab", "x265"):
        return condition
    values = condition.leaves().items()
    return replace(
        condition, values={key: of for key, of in values if not key.startswith("tools.")}
    )


def _preset_overlays(settings: Settings, origin: str) -> list[Overlay]:
    """A preset's values for all codecs, and then those for this one.

    A preset that has none for all codecs serves only those that it names.
    """
    path, encoder = shipped_file("preset", settings.preset, origin), settings.encoder
    values: dict[str, Any] = dict(read_yaml(path))
    by_codec = values.pop("codecs", {})
    if not values and encoder.codec not in by_codec and not encoder.is_outside:
        raise InputError(
            f"{origin}: the preset {settings.preset} is for {' and '.join(by_codec)}, "
            f"not for {encoder.codec}"
        )
    own = {} if encoder.is_outside else by_codec.get(encoder.codec, {})
    return [Overlay(values, str(path)), Overlay(own, str(path))]


def _without_stranded_tools(settings: Settings, stack: Sequence[Overlay]) -> Settings:
    """A tool that is on only by default goes off with a switch that it needs."""
    asked_for = {key for overlay in stack[1:] for key in overlay.leaves()}
    stranded = {
        tool.name: False
        for tool in tools_in(settings.encoder.codec)
        for need in tool.needs
        if tool.default is True and f"tools.{tool.name}" not in asked_for
        if need.value is True and not attrgetter(need.key)(settings)
    }
    return settings.model_copy(update={"tools": settings.tools.model_copy(update=stranded)})


def _without_wrapping_a_cube(settings: Settings, overlays: Sequence[Overlay]) -> Settings:
    """A condition's wrap-around is for its own panorama, so it goes off with a chosen cubemap."""
    asked_for = {key for overlay in overlays for key in overlay.leaves()}
    wraps = "tools.wraparound_mc" in asked_for or settings.tools.is_on("wraparound_mvp")
    if wraps or "sphere.projection" not in asked_for or settings.sphere.projection not in CUBEMAPS:
        return settings
    tools = settings.tools.model_copy(update={"wraparound_mc": False})
    return settings.model_copy(update={"tools": tools})


def _tool_defaults(settings: Settings) -> Overlay:
    """The defaults of the chosen codec's tools, with the other codecs' tools off."""
    defaults = {tool.name: default_in(settings.encoder.codec, tool) for tool in TOOLS}
    return Overlay({"tools": {} if settings.encoder.is_outside else defaults}, "the defaults")


def _stack(condition: str, overlays: Sequence[Overlay]) -> Settings:
    """Applies the overlays, validating after each, so that a fault is pinned on its origin."""
    tree: Tree = {"condition": condition}
    for overlay in overlays:
        tree = with_absolute_paths(overlay).over(tree)
        if tree["condition"] != condition:
            raise InputError(
                f"{overlay.origin}: condition is not a setting; "
                "choose it with --condition, or at the top of an experiment"
            )
        settings = validate(Settings, tree, overlay.origin)
    return settings


def check_combinations(settings: Settings, overlays: Sequence[Overlay]) -> None:
    """Checks the rules that span several keys, and so can only judge the whole stack."""
    if settings.qp_group_size is not None and settings.qp_group_size > settings.ctu_size:
        raise InputError(
            f"{_last_origin(overlays, 'qp_group_size', 'ctu_size')}: qp_group_size is "
            f"{settings.qp_group_size}, but can be at most ctu_size, {settings.ctu_size}"
        )
    _refuse_any(chain(encoder_conflicts(settings), codec_conflicts(settings, TOOLS)), overlays)
    for tool in TOOLS:
        key = f"tools.{tool.name}"
        for need in tool.needs:
            found = attrgetter(need.key)(settings)
            if settings.tools.value(tool.name) == need.when and found != need.value:
                origin = _last_origin(overlays, key, need.key)
                raise InputError(
                    f"{origin}: {settings.tools.label(tool.name)} needs {need}, "
                    f"but that is {'on' if found is True else found or 'off'}"
                )


def _refuse_any(conflicts: Iterable[Conflict], overlays: Sequence[Overlay]) -> None:
    for conflict in conflicts:
        raise InputError(f"{_last_origin(overlays, *conflict.keys)}: {conflict.message}")


def _with_checked_tools(settings: Settings, overlays: Sequence[Overlay]) -> Settings:
    """Loads the user's tools, and notes each metric's direction so a report needs no code."""
    for kind in TOOL_KINDS:
        if getattr(settings.python, kind):
            with named_errors(_last_origin(overlays, f"python.{kind}", f"python.{kind}.name")):
                chosen_tool(settings.python, kind)
    if settings.search.split_model:
        with named_errors(_last_origin(overlays, "search.split_model")):
            load_split_model(settings.search.split_model)
    with named_errors(_last_origin(overlays, "metrics")):
        metrics = checked_metrics(settings.metrics, settings.python.files)
    return settings.model_copy(update={"metrics": metrics})


def _last_origin(overlays: Sequence[Overlay], *keys: str) -> str:
    origins = (overlay.origin for overlay in reversed(overlays) if overlay.leaves().keys() & keys)
    return next(origins, "the defaults")
