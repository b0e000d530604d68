"""The values that one codec cannot code, and the settings that do not act on it."""

from collections.abc import Iterable, Iterator
from operator import attrgetter

from viewlab.settings.encoder_rules import Conflict, one_layer_conflicts
from viewlab.settings.schema import Settings
from viewlab.settings.search import HevcSearchSettings
from viewlab.settings.tool_declaration import Tool
from viewlab.settings.vvc import VvcSettings
from viewlab.settings.vvc_search import VvcSearchSettings

_CODEC = "encoder.codec"
_HEVC_KEYS = (
    "max_transform_depth",
    "gop.inter_view_list",
    *(f"multiview.{name}" for name in ("structure", "order", "dependent_qp_offset", "depth_qps")),
    *(f"search.{name}" for name in HevcSearchSettings.model_fields),
)
_VVC_KEYS = (
    *(f"vvc.{name}" for name in VvcSettings.model_fields),
    *(f"search.vvc.{name}" for name in VvcSearchSettings.model_fields),
)
_HEVC_RANGES = {"ctu_size": (16, 64), "merge_candidates": (1, 5)}
_VVC_RANGES = {"ctu_size": (32, 128)}


def idle_settings(settings: Settings, untouched: Settings) -> Iterator[Conflict]:
    """`untouched` has only the defaults and the preset, which may speak of other codecs too."""
    codec, search = settings.encoder.codec, settings.search
    if search.split_threshold != untouched.search.split_threshold and not search.split_model:
        keys = "search.split_threshold", "search.split_model"
        yield Conflict(" has no effect without ".join(keys), keys)
    if not settings.encoder.is_outside:
        for key in _HEVC_KEYS if codec == "vvc" else _VVC_KEYS:
            if attrgetter(key)(settings) != attrgetter(key)(untouched):
                yield Conflict(f"{key} has no effect under {codec}", (key, _CODEC))


def codec_conflicts(settings: Settings, tools: Iterable[Tool]) -> Iterator[Conflict]:
    codec = settings.encoder.codec
    if settings.qp > settings.max_qp:
        message = f"qp is {settings.qp}, but {codec} allows 0 to {settings.max_qp}"
        yield Conflict(message, ("qp", _CODEC))
    if settings.encoder.is_outside:
        return
    is_vvc = codec == "vvc"
    for key, (low, high) in (_VVC_RANGES if is_vvc else _HEVC_RANGES).items():
        if not low <= (value := getattr(settings, key)) <= high:
            yield Conflict(f"{key} is {value}, but {codec} allows {low} to {high}", (key, _CODEC))
    yield from _tool_conflicts(settings, tools)
    if is_vvc:
        yield from _vvc_conflicts(settings)


def _tool_conflicts(settings: Settings, tools: Iterable[Tool]) -> Iterator[Conflict]:
    codec = settings.encoder.codec
    for tool in tools:
        key, role = f"tools.{tool.name}", tool.codecs.get(codec)
        value = settings.tools.value(tool.name)
        if role is None and value != (tool.default if tool.choices else False):
            yield Conflict(f"{key} is no tool of {codec}", (key, _CODEC))
        if role and role.is_fixed and not value:
            message = f"{key} cannot be switched off under {codec}, which has no flag for it"
            yield Conflict(message, (key, _CODEC))


def _vvc_conflicts(settings: Settings) -> Iterator[Conflict]:
    yield from one_layer_conflicts(settings, f"{_CODEC}=vvc", _CODEC)
    if settings.merge_candidates < 2 and settings.tools.is_on("gpm"):
        message = "tools.gpm needs merge_candidates of at least 2"
        yield Conflict(message, ("tools.gpm", "merge_candidates"))
