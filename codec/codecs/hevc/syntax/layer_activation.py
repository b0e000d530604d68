"""What a VPS means for one of its layers: its kind, format and buffer (F.7.4.3.1, F.7.4.3.2)."""

from dataclasses import asdict, replace

from viewlab.codecs.common.coder import check_range
from viewlab.codecs.hevc.syntax.annex_i.cameras import ViewCameras, Vps3dExtension
from viewlab.codecs.hevc.syntax.annex_i.layer import AnnexLayer
from viewlab.codecs.hevc.syntax.annex_i.tool_flags import READ_OTHER_COMPONENT, Sps3dExtension
from viewlab.codecs.hevc.syntax.buffering import MAX_DPB_SIZE, SubLayerOrdering
from viewlab.codecs.hevc.syntax.layers import ActiveLayer, DirectReference, LayerInfo
from viewlab.codecs.hevc.syntax.research_tools import ResearchTools
from viewlab.codecs.hevc.syntax.sps import Sps, write_sps
from viewlab.codecs.hevc.syntax.vps import Vps
from viewlab.codecs.hevc.syntax.vps_layers import AUX_ALPHA, Scalability, VpsExtension, VpsLayer
from viewlab.support.errors import StreamError
from viewlab.video.layer_names import layer_name

_OTHER_KINDS: dict[int, str] = {
    Scalability.SPATIAL: "spatial or quality scalability",
    Scalability.AUXILIARY: "auxiliary pictures",
}
_REFUSED_PROFILES: dict[int, str] = {Scalability.SPATIAL: "scalable HEVC (SHVC)"}


def decodable_layers(vps: Vps) -> dict[int, LayerInfo]:
    """The layers that viewlab decodes, by nuh_layer_id, without the tools that a PPS tells."""
    if vps.extension is None:
        return {0: LayerInfo()}
    found: dict[int, LayerInfo] = {}
    for layer in vps.extension.layers:
        references = [found.get(layer_id) for layer_id in sorted(layer.dependencies)]
        known = [each for each in references if each]
        info = LayerInfo(
            layer.layer_id_in_nuh,
            layer.view,
            layer.is_depth,
            reference_views=tuple(of.view for of in known if of.is_depth == layer.is_depth),
            is_annex_i=vps.extension.is_3d and layer.layer_id_in_nuh > 0,
            component_views=tuple(of.view for of in known if of.is_depth != layer.is_depth),
        )
        is_new = all(info.name != other.name for other in found.values())
        can_refer = len(known) == len(references) and (info.is_annex_i or not info.component_views)
        if is_new and can_refer and not _other_kind(layer):
            found[info.layer_id] = info
    return found


def why_not_decodable(vps: Vps, layer_id: int) -> str:
    """Why `decodable_layers` leaves out this layer."""
    layer = vps.extension.layer(layer_id) if vps.extension else None
    if layer is None:
        return "the VPS does not declare it"
    kind = _other_kind(layer)
    return f"it holds {kind}" if kind else "it is not a view of its own, predicted from other views"


def refused_profile(vps: Vps, layer_id: int) -> str | None:
    """The extension of HEVC that the layer belongs to, if its video would be lost without it."""
    layer = vps.extension.layer(layer_id) if vps.extension else None
    kinds = layer.dimension_id if layer else {}
    return next((name for kind, name in _REFUSED_PROFILES.items() if kind in kinds), None)


def _other_kind(layer: VpsLayer) -> str | None:
    if layer.dimension_id.get(Scalability.AUXILIARY) == AUX_ALPHA:
        return "alpha"
    for kind in layer.dimension_id:
        is_depth = kind in (Scalability.DEPTH_3D, Scalability.AUXILIARY) and layer.is_depth
        if kind != Scalability.MULTIVIEW and not is_depth:
            return _OTHER_KINDS.get(kind, "a reserved kind of scalability")
    return None


def layer_ordering(extension: VpsExtension, layer_id: int) -> SubLayerOrdering:
    """A layer's buffer limits in the largest output layer set that needs it, else the largest."""
    candidates = [each for each in extension.output_layer_sets if layer_id in each.necessary_layers]
    if not candidates:
        return SubLayerOrdering(MAX_DPB_SIZE - 1, MAX_DPB_SIZE - 1)
    output_set = max(candidates, key=lambda each: len(each.necessary_layers))
    size = output_set.dpb_sizes[max(output_set.dpb_sizes)]
    buffering = size.max_vps_dec_pic_buffering_minus1[output_set.necessary_layers.index(layer_id)]
    return SubLayerOrdering(
        max(buffering, size.max_vps_num_reorder_pics), size.max_vps_num_reorder_pics
    )


def sps_for_layer(sps: Sps, vps: Vps, layer_id: int, tools: ResearchTools) -> Sps:
    """The SPS as a layer above the base sees it, with the values that the VPS supplies."""
    extension, info = vps.extension, decodable_layers(vps).get(layer_id)
    layer = extension.layer(layer_id) if extension else None
    if extension is None or layer is None or info is None:
        raise StreamError(f"layer {layer_id} is not supported: {why_not_decodable(vps, layer_id)}")
    annex = _annex_layer(vps, extension, layer, sps) if info.is_annex_i else None
    if annex and annex.flags.tools.isdisjoint(READ_OTHER_COMPONENT):
        info = replace(info, component_views=())
    active = replace(
        sps,
        layer=replace(_active_layer(extension, layer, replace(info, tools=tools)), annex_i=annex),
        is_short=False,
        sps_sub_layer_ordering_info_present_flag=False,
        sub_layer_ordering=[layer_ordering(extension, layer_id)],
    )
    if sps.is_short or sps.nuh_layer_id == 0:
        index = (
            layer.vps_rep_format_idx if sps.sps_rep_format_idx is None else sps.sps_rep_format_idx
        )
        check_range("sps_rep_format_idx", index, 0, len(extension.rep_formats) - 1)
        active = replace(active, **asdict(extension.rep_formats[index]))
        write_sps(active)  # checks the ranges that involve the format
    return active


def _highest_temporal_id(layer: VpsLayer, reference: VpsLayer) -> int:
    limit = layer.dependencies[reference.layer_id_in_nuh].max_tid_il_ref_pics_plus1 - 1
    return min(max(0, limit), reference.sub_layers_vps_max_minus1)


def _annex_layer(vps: Vps, extension: VpsExtension, layer: VpsLayer, sps: Sps) -> AnnexLayer:
    references = [of for of in extension.layers if of.layer_id_in_nuh in layer.dependencies]
    others = [of for of in references if of.is_depth != layer.is_depth]
    cameras = vps.extension_3d or Vps3dExtension()
    return AnnexLayer(
        view=layer.view,
        view_id=extension.view_id(layer) - extension.view_id(extension.layers[0]),
        is_depth=layer.is_depth,
        depth_index=sum(of.is_depth for of in extension.layers[: extension.layers.index(layer)]),
        flags=(sps.extension_3d or Sps3dExtension()).of(layer.is_depth),
        has_reference_views=len(references) > len(others),
        other_components={of.view: _highest_temporal_id(layer, of) for of in others},
        cameras=cameras.views.get(layer.view, ViewCameras()),
        cp_precision=cameras.cp_precision,
        stream_has_cameras=any(of.cp_ref_voi for of in cameras.views.values()),
    )


def _active_layer(extension: VpsExtension, layer: VpsLayer, info: LayerInfo) -> ActiveLayer:
    own_id, base_id = extension.view_id(layer), extension.view_id(extension.layers[0])
    references = []
    for other in extension.layers:
        if other.layer_id_in_nuh in layer.dependencies and other.is_depth == layer.is_depth:
            ids = (base_id, extension.view_id(other))
            references.append(
                DirectReference(
                    layer_name(other.view, other.is_depth),
                    other.view,
                    max_temporal_id=_highest_temporal_id(layer, other),
                    in_first_set=own_id <= min(ids) or own_id >= max(ids),
                )
            )
    return ActiveLayer(
        info,
        tuple(references),
        extension.default_ref_layers_active_flag,
        extension.max_one_active_ref_layer_flag,
        layer.poc_lsb_not_present_flag,
    )
