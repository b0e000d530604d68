"""HTM's layers: views, depth, their QPs, and how a dependent view refers to the base view."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from viewlab.settings.gop_table import MAX_GOP_REFERENCES, GopTable
from viewlab.settings.importing.configuration import Configuration
from viewlab.settings.importing.gop_rows import CfgRow, read_rows
from viewlab.settings.importing.mapped_keys import SWITCH_KEYS
from viewlab.settings.importing.structure import usable_references
from viewlab.settings.multiview import MultiviewSettings
from viewlab.settings.overlays import Tree
from viewlab.settings.resolve import resolve_settings
from viewlab.video.view import MAX_VIEWS

Value = TypeVar("Value")

_MOST_LAYERS = 63
_OF_A_LAYER = re.compile(r"(?:Frame(?:I|\d+)_l|DirectRefLayers_|InputFile_)(\d+)")


class CfgLayer(NamedTuple):
    number: int
    view: int
    is_depth: bool


def per_layer(values: Sequence[Value], layer: CfgLayer) -> Value:
    """HTM repeats a list that is shorter than the layers are many."""
    return values[layer.number % len(values)]


def cfg_layers(config: Configuration) -> list[CfgLayer]:
    """The layers that viewlab will code, in the file's order. HM and VTM have one."""
    if config.dialect != "htm":
        return [CfgLayer(0, 0, False)]
    count = config.within("NumberOfLayers", range(1, _MOST_LAYERS + 1))
    config.honour("DepthFlag", "ViewOrderIndex", "AuxId")
    layers: list[CfgLayer] = []
    for number in range(count):
        layer = CfgLayer(number, 0, False)
        is_depth = bool(per_layer(config.integers("DepthFlag"), layer))
        view = sum(other.is_depth == is_depth for other in layers)
        if number and per_layer(config.integers("AuxId"), layer):
            config.decline("AuxId", "viewlab codes no auxiliary layers")
        elif view >= MAX_VIEWS:
            config.decline("NumberOfLayers", f"viewlab codes at most {MAX_VIEWS} views")
        else:
            layers.append(CfgLayer(number, view, is_depth))
    if layers[0].is_depth:
        raise config.stated["DepthFlag"].fault("the first layer must be a texture")
    if 2 * sum(layer.is_depth for layer in layers) not in (0, len(layers)):
        config.decline("DepthFlag", "viewlab codes the depth of all views or of none, here of none")
        layers = [layer for layer in layers if not layer.is_depth]
    indices = config.integers("ViewOrderIndex")
    if indices and any(per_layer(indices, layer) != layer.view for layer in layers):
        config.decline("ViewOrderIndex", "views are numbered in the order of their layers")
    for name in config.stated:
        match = _OF_A_LAYER.fullmatch(name)
        if match and int(match[1]) >= count:
            config.mark(name, "no_effect", f"NumberOfLayers is {count}")
        elif match and all(layer.number != int(match[1]) for layer in layers):
            config.decline(name, "this layer is left out")
    return layers


def is_annex_i(config: Configuration, layers: Sequence[CfgLayer]) -> bool:
    """Whether the files are 3D-HEVC's. MV-HEVC's name no depth, and none of its tools."""
    config.honour("Profile")
    names = (key.name for key in SWITCH_KEYS if key.dialects == ("htm",))
    has_tools = any(name in config.stated and any(config.numbers(name)) for name in names)
    has_depth = any(layer.is_depth for layer in layers)
    return len(layers) > 1 and (has_depth or has_tools or "3d-main" in config.text("Profile"))


def texture_switch(config: Configuration, name: str, layers: Sequence[CfgLayer], off: int) -> bool:
    """Whether a loop filter is on. `off` is the value of its key that switches it off."""
    config.honour(name)
    are_on = [bool(per_layer(config.integers(name), layer)) != bool(off) for layer in layers]
    if are_on != [are_on[0] and not layer.is_depth for layer in layers]:
        config.decline(name, "all textures are filtered as the base view is, and depth never")
    return are_on[0]


def multiview_settings(
    config: Configuration, layers: Sequence[CfgLayer], rows: Sequence[CfgRow], table: GopTable
) -> tuple[Tree, GopTable]:
    """The settings of the views, and the table with the base view's place in the lists."""
    depths = [layer for layer in layers if layer.is_depth]
    dependent = [layer for layer in layers if layer.view and not layer.is_depth]
    qps = {layer: round(per_layer(config.numbers("QP"), layer)) for layer in layers}
    base_qps = {layer.is_depth: qp for layer, qp in qps.items() if layer.view == 0}
    values: Tree = {"multiview.views": len(dependent) + 1, "multiview.depth": bool(depths)}
    if depths:
        values["multiview.order"] = _order(config, layers)
        pair = base_qps[False], base_qps[True]
        # Without a QP, or with one of JCT-3V's pairs, other rate points get JCT-3V's pairs too.
        if "QP" in config.stated and pair not in MultiviewSettings().depth_qps:
            values["multiview.depth_qps"] = [[min(max(qp, 0), 51) for qp in pair]]
    own_rows = {layer: _rows_of(config, layer, rows) for layer in layers[1:]}
    offset, is_inter_view = 0, False
    if dependent:
        first = own_rows[dependent[0]]
        offset = qps[dependent[0]] - base_qps[False] + _offset_over(rows, first)
        is_inter_view = any(row.inter_view_places for row in first)
        values["multiview.dependent_qp_offset"] = offset
        values["multiview.structure"] = "joint" if is_inter_view else "simulcast"
        table = _with_inter_view_indices(table, first[1:])
    for layer, own in own_rows.items():
        _check_reference_layers(config, layer, layers)
        wanted_offset = offset * bool(layer.view) - qps[layer] + base_qps[layer.is_depth]
        if wanted_offset != _offset_over(rows, own) and len(set(qps.values())) > 1 + bool(depths):
            config.decline("QP", "all dependent views have one QP offset, for texture and depth")
        follower = _Follower(wanted_offset, is_inter_view and layer.view > 0, bool(depths))
        for row, reason in follower.departures(own, rows, table):
            config.decline(row.name, reason)
    return values, table


def with_shipped_temporal_ids(config: Configuration, rows: Sequence[CfgRow]) -> list[CfgRow]:
    """JCT-3V's own table takes the temporal ids of `jct3v`, so as to give that condition."""
    shipped = resolve_settings("jct3v").gop.pictures
    given = [(row.position, row.references, row.qp_offset, row.lambda_factor) for row in rows]
    ours = [(row.position, row.references, row.qp_offset, row.lambda_factor) for row in shipped]
    if given != ours or any(row.temporal_id for row in rows):
        return list(rows)
    for row in rows:
        config.decline(
            row.name,
            "as in jct3v, a picture's temporal id is its level, and it uses no reference of a "
            "higher one; --keep-temporal-ids leaves them all at 0",
        )
    return [replace(row, temporal_id=of.temporal_id) for row, of in zip(rows, shipped, strict=True)]


class _Follower(NamedTuple):
    """How viewlab derives a further layer's rows from the base layer's."""

    qp_offset: int
    is_inter_view: bool
    has_depth: bool

    def departures(
        self, own: Sequence[CfgRow], base: Sequence[CfgRow], table: GopTable
    ) -> list[tuple[CfgRow, str]]:
        opening, *others = own
        found = []
        if opening.slice_type != ("P" if self.is_inter_view else "I"):
            found.append((opening, "beside an intra picture, only an inter-view layer has a P one"))
        # HTM adds no offset to an intra picture's QP.
        if opening.qp_offset * (opening.slice_type != "I") != self.qp_offset:
            found.append((opening, self._qp_rule))
        for row, model, picture in zip(others, base, table.pictures, strict=False):
            if row.qp_offset - model.qp_offset != self.qp_offset:
                found.append((row, self._qp_rule))
            if _shared_columns(row) != _shared_columns(model):
                found.append((row, "every layer has the base layer's references and lambdas"))
            usable = len(usable_references(table, picture))
            length = min(picture.active_references or table.active_references, usable)
            place = min(picture.inter_view_index, length)
            places = [(_place_in_list0(row), of) for _, of in row.inter_view_places]
            extra = int(self.is_inter_view)
            if places != [(place, -1)] * extra:
                found.append((row, self._list_rule))
            elif min(row.active, usable + extra) != length + extra:
                found.append((row, f"list 0 has {length + extra} entries"))
        if self.has_depth:
            unlinked = (row for row in own if not row.reads_other_component)
            found += [(row, "texture and depth may always read each other") for row in unlinked]
        return found

    @property
    def _qp_rule(self) -> str:
        return f"all of a layer's pictures have one offset to the base layer's, {self.qp_offset}"

    @property
    def _list_rule(self) -> str:
        if self.is_inter_view:
            return "every dependent picture has the base view in list 0, where the first one has it"
        return "this layer refers to no other view"


def _shared_columns(row: CfgRow) -> object:
    offsets = row.chroma_qp_offsets, row.tc_offsets, row.beta_offsets
    return row.slice_type, row.position, set(row.references), row.lambda_factor, offsets


def _rows_of(config: Configuration, layer: CfgLayer, base: Sequence[CfgRow]) -> list[CfgRow]:
    """The row for where the base layer is intra, and then those of the table."""
    names = [f"Frame{turn}_l{layer.number}" for turn in ("I", *range(1, len(base) + 1))]
    for name in config.stated:
        if re.fullmatch(rf"Frame\d+_l{layer.number}", name) and name not in names:
            config.mark(name, "no_effect", "the GOP has no such picture")
    if missing := [name for name in names if name not in config.stated]:
        raise config.stated["NumberOfLayers"].fault(f"layer {layer.number} needs {missing[0]}")
    config.honour(*names)
    return read_rows(config, names)


def _offset_over(base: Sequence[CfgRow], own: Sequence[CfgRow]) -> int:
    if base:
        return own[1].qp_offset - base[0].qp_offset
    return 0 if own[0].slice_type == "I" else own[0].qp_offset


def _place_in_list0(row: CfgRow) -> int:
    """Without a place of its own, the picture follows the past ones."""
    place = row.inter_view_places[0][0]
    return place if place >= 0 else sum(distance < 0 for distance in row.references)


def _with_inter_view_indices(table: GopTable, rows: Sequence[CfgRow]) -> GopTable:
    pictures = list(table.pictures)
    for turn, row in enumerate(rows):
        if row.inter_view_places:
            index = min(_place_in_list0(row), MAX_GOP_REFERENCES)
            pictures[turn] = pictures[turn].model_copy(update={"inter_view_index": index})
    return table.model_copy(update={"pictures": tuple(pictures)})


def _order(config: Configuration, layers: Sequence[CfgLayer]) -> str:
    given = [(layer.view, layer.is_depth) for layer in layers]
    if given == sorted(given):
        return "texture_first"
    if given == sorted(given, key=lambda layer: (layer[0], layer[1] != bool(layer[0]))):
        return "depth_first"
    config.decline("DepthFlag", "each view's depth follows its texture")
    return "texture_first"


def _check_reference_layers(
    config: Configuration, layer: CfgLayer, layers: Sequence[CfgLayer]
) -> None:
    config.honour(name := f"DirectRefLayers_{layer.number}")
    allowed = {other.number for other in layers if other.view in (0, layer.view)}
    if not allowed.issuperset(config.integers(name)):
        config.decline(name, "a dependent view refers to the base view alone")
