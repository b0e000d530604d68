"""Gathers a condition's settings from a configuration."""

from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter

from pydantic_core import to_jsonable_python

from viewlab.settings.gop_table import GopTable
from viewlab.settings.importing.blocks import hevc_settings, vvc_settings
from viewlab.settings.importing.configuration import Configuration
from viewlab.settings.importing.key_declaration import DEBLOCKING, DEPTH, INTER, VIEWS
from viewlab.settings.importing.layers import (
    CfgLayer,
    is_annex_i,
    multiview_settings,
    texture_switch,
    with_shipped_temporal_ids,
)
from viewlab.settings.importing.mapped_keys import SWITCH_KEYS
from viewlab.settings.importing.sphere import sphere_settings
from viewlab.settings.importing.structure import base_rows, gop_settings, intra_settings
from viewlab.settings.multiview import MultiviewSettings
from viewlab.settings.overlays import Overlay, Tree
from viewlab.settings.resolve import resolve_settings
from viewlab.settings.schema import MAX_HEVC_QP, MAX_QP

# The barest shipped condition. It sets nothing that an imported one leaves to the defaults.
_BARE_CONDITION = "all-intra"
_ALWAYS_WRITTEN = ("qp", "intra_period")


def condition_of(
    config: Configuration, layers: Sequence[CfgLayer], origin: str, *, keep_temporal_ids: bool
) -> Tree:
    """The keys of the condition's file, with only those settings that are not viewlab's default."""
    codec = "vvc" if config.dialect == "vtm" else "hevc"
    if config.dialect == "htm" and is_annex_i(config, layers):
        codec = "3d-hevc"
    values: Tree = {"encoder.codec": codec} | _rate(config, codec) | intra_settings(config)
    filter_key = "DeblockingFilterDisable" if codec == "vvc" else "LoopFilterDisable"
    values["tools.deblocking"] = texture_switch(config, filter_key, layers, off=1)
    if config.dialect == "htm":
        values["tools.sao"] = texture_switch(config, "SAO", layers, off=0)
    config.facts |= {
        INTER: config.integer("IntraPeriod") != 1 or any(layer.view for layer in layers),
        DEBLOCKING: values["tools.deblocking"],
        VIEWS: codec == "3d-hevc" and any(layer.view for layer in layers),
        DEPTH: any(layer.is_depth for layer in layers),
    }
    rows = base_rows(config)
    if len(layers) > 1 and not keep_temporal_ids:
        rows = with_shipped_temporal_ids(config, rows)
    table = gop_settings(config, rows)
    values |= (vvc_settings if codec == "vvc" else hevc_settings)(config, rows)
    values |= _bit_depth(config, codec) | _switches(config) | sphere_settings(config)
    for plane in ("Cb", "Cr"):
        values[f"{plane.lower()}_qp_offset"] = config.within(f"{plane}QpOffset", range(-12, 13))
    if len(layers) > 1:
        views, table = multiview_settings(config, layers, rows, table)
        values |= views
    _settle_conflicts(config, values, table)
    values = _without_defaults(values, origin)
    gop = table.model_dump(exclude_defaults=True)
    values |= {f"gop.{key}": gop[key] for key in sorted(gop, key=lambda key: key == "pictures")}
    resolve_settings(_BARE_CONDITION, Overlay(values, origin))
    return _rate_points(values, layers) | {"settings": Overlay(values, origin).over({})}


def _rate(config: Configuration, codec: str) -> Tree:
    given = config.numbers("QP")
    qp = config.within("QP", range((MAX_QP if codec == "vvc" else MAX_HEVC_QP) + 1), int(given[0]))
    if any(number != int(number) for number in given):
        config.decline("QP", "a base QP is a whole number")
    if config.dialect != "htm" and len(given) > 1:
        config.decline("QP", "only the first value counts")
    config.honour("RateControl")
    if not config.integer("RateControl"):
        return {"qp": qp}
    if (bits := config.integer("TargetBitrate")) <= 0:
        config.decline("RateControl", "there is no TargetBitrate, so the QP holds")
        return {"qp": qp}
    config.honour("TargetBitrate")
    return {"qp": qp, "kbps": bits / 1000 if bits % 1000 else bits // 1000}


def _rate_points(values: Tree, layers: Sequence[CfgLayer]) -> Tree:
    """Unless a condition names others, they are JCT-VC's and JVET's QPs."""
    if "kbps" in values:
        return {"kbps": [values["kbps"]]}
    return {"qp": [qp for qp, _ in MultiviewSettings().depth_qps]} if len(layers) > 1 else {}


def _bit_depth(config: Configuration, codec: str) -> Tree:
    """Without an internal depth, that of each source holds, as it does in viewlab."""
    choices = (8,) if codec == "3d-hevc" else (8, 10)
    source, internal = config.integer("InputBitDepth"), config.integer("InternalBitDepth")
    depth = config.within("InternalBitDepth", choices, internal or source)
    for name in ("InputBitDepthC", "MSBExtendedBitDepth", "MSBExtendedBitDepthC"):
        config.expect(name, config.integer(name) and source, "all planes have InputBitDepth")
    chroma = "InternalBitDepthC"
    config.expect(chroma, config.integer(chroma) and depth, "chroma has the bit depth of luma")
    return {"bit_depth": depth} if internal or codec == "3d-hevc" else {}


def _switches(config: Configuration) -> Tree:
    """A switch without effect stays at viewlab's default."""
    names = defaultdict(list)
    for key in SWITCH_KEYS:
        if config.dialect in key.dialects and config.has_effect(key.name):
            names[key.about.strip("`")].append(key.name)
    values = {}
    for setting, own in names.items():
        modes = {name: config.integer(name) for name in own}
        values[setting] = any(modes.values())
        config.honour(*own)
        for name, mode in modes.items():
            if mode not in (0, 1):
                config.decline(name, "viewlab has only the modes 0 and 1, and takes 1")
            elif mode != values[setting]:
                config.decline(name, f"{' and '.join(own)} are one switch, {setting}, which is on")
    return values


def _settle_conflicts(config: Configuration, values: Tree, table: GopTable) -> None:
    """Judges the keys whose fate depends on the settings of others."""
    if values.get("tools.dependent_quantisation") and values["tools.sign_hiding"]:
        config.decline("SignHideFlag", "it cannot be combined with DepQuant")
        values["tools.sign_hiding"] = False
    if values["encoder.codec"] == "vvc" and values["merge_candidates"] < 2:
        if values.get("tools.gpm"):
            config.decline("Geo", "it needs two merge candidates")
        values["tools.gpm"] = False
    config.honour("TemporalFilter")
    if config.integer("TemporalFilter"):
        values["tools.temporal_filter"] = table.is_reordered
        if not table.is_reordered:
            config.decline("TemporalFilter", "viewlab's pre-filter acts only on a reordered GOP")
    if values["refresh"] == "idr" and table.is_reordered:
        config.decline(
            "DecodingRefreshType",
            "viewlab's IDR pictures have no leading pictures: those before one are coded before it",
        )


def _without_defaults(values: Tree, origin: str) -> Tree:
    codec = values.pop("encoder.codec")
    chosen: Tree = {} if codec == "hevc" else {"encoder.codec": codec}
    plain = resolve_settings(_BARE_CONDITION, Overlay(chosen, origin))
    return chosen | {
        key: value
        for key, value in values.items()
        if key in _ALWAYS_WRITTEN
        or to_jsonable_python(value) != to_jsonable_python(attrgetter(key)(plain))
    }
