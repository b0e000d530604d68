"""Stands between the headers and the block-level kernels, for encoder and decoder alike."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from viewlab.codecs.hevc.syntax.annex_i.cameras import CameraPair
from viewlab.codecs.hevc.syntax.nal import is_irap
from viewlab.codecs.hevc.syntax.pps import Pps
from viewlab.codecs.hevc.syntax.references import (
    InterViewEntry,
    ListEntry,
    ReferencePictureSet,
    reference_lists,
)
from viewlab.codecs.hevc.syntax.scaling_lists import ScalingListData, scaling_factors
from viewlab.codecs.hevc.syntax.slice_header import SliceHeader
from viewlab.codecs.hevc.syntax.sps import Sps
from viewlab.codecs.hevc.syntax.tiles import tile_sizes
from viewlab.kernels.common.picture import Picture, Reference
from viewlab.kernels.hevc.coding import TOOL_NAMES, PictureState
from viewlab.support.errors import InputError, StreamError
from viewlab.video.frame import Frame, Plane
from viewlab.video.layer_names import layer_name

if TYPE_CHECKING:
    from viewlab.kernels.hevc.coding import PictureParameters, SliceParameters

_NO_PICTURES: Mapping[Any, Any] = MappingProxyType({})


def blank_picture(
    sps: Sps, poc: int, nal_unit_type: int, temporal_id: int, *, is_cleared: bool = True
) -> Picture:
    return Picture(
        sps.pic_width_in_luma_samples,
        sps.pic_height_in_luma_samples,
        sps.has_chroma,
        poc,
        layer=sps.layer.info.layer_id,
        temporal_id=temporal_id,
        is_random_access=is_irap(nal_unit_type),
        is_cleared=is_cleared,
        view=sps.layer.annex_i.view_id if sps.layer.annex_i else 0,
    )


def picture_state(
    picture: Picture,
    header: SliceHeader,
    sps: Sps,
    pps: Pps,
    layers: Mapping[str, Picture] = _NO_PICTURES,
    usable: Mapping[str, Sequence[Picture]] = _NO_PICTURES,
) -> PictureState:
    """The kernels' state for a picture. `layers` has its instant's other pictures by name.

    For 3D-HEVC's residual prediction, `usable` has the pictures that each of those may refer to.
    """
    factors = None
    if sps.scaling_list_enabled_flag:
        lists = pps.scaling_list_data or sps.scaling_list_data or ScalingListData()
        factors = scaling_factors(lists)
    for name in sorted(pps.tools.names.difference(TOOL_NAMES)):
        raise InputError(f"tools.{name} was declared after the last build; run `make build`")
    values = _depth_values(sps, pps)
    tools = [*pps.tools.names, *header.annex_tools(sps), *["depth_lookup"] * bool(values)]
    parameters = _picture_parameters(sps, pps)
    state = PictureState(picture, parameters, *tile_sizes(sps, pps), factors, tools=tools)
    annex, links = sps.layer.annex_i, sps.layer.info.links
    if annex and annex.is_depth and header.in_comp_pred_flag:
        links = links | {"own_texture": layer_name(annex.view)}
    state.link_layers(**{role: _of_layer(layers, name) for role, name in links.items()})
    if annex:
        reads_depth = header.in_comp_pred_flag and not annex.is_depth
        pairs = annex.camera_pairs(header.camera_pairs)
        views = [
            (
                _of_layer(layers, name),
                _of_layer(layers, layer_name(view, is_depth=True)) if reads_depth else None,
                pairs.get(view, CameraPair()).line(annex.cp_precision),
                usable.get(name, ()),
            )
            for name, view, *_ in header.inter_view_references(sps)
        ]
        state.use_annex_i(
            is_depth=annex.is_depth,
            scales_disparities=annex.flags.iv_mv_scal_enabled_flag,
            sub_block_size=annex.flags.sub_block_size,
            views=views,
            depth_values=values,
        )
    return state


def _depth_values(sps: Sps, pps: Pps) -> bytes:
    annex, tables = sps.layer.annex_i, pps.extension_3d
    return bytes(tables.values(annex.depth_index) if annex and annex.is_depth and tables else ())


def _of_layer(layers: Mapping[str, Picture], name: str) -> Picture:
    if name not in layers:
        raise StreamError(f"it needs the {name} picture of the same instant, which is missing")
    return layers[name]


def _picture_parameters(sps: Sps, pps: Pps) -> "PictureParameters":
    log2_max_tu_size = sps.log2_min_tu_size + sps.log2_diff_max_min_luma_transform_block_size
    log2_max_pcm_size = sps.log2_min_pcm_size + sps.log2_diff_max_min_pcm_luma_coding_block_size
    return {
        "disparity_source": pps.tools.disparity_source(is_annex_i=sps.layer.info.is_annex_i),
        "wraparound_offset": pps.tools.wraparound_offset,
        "bit_depth_luma": sps.bit_depth,
        "bit_depth_chroma": sps.chroma_bit_depth,
        "log2_ctu_size": sps.log2_ctu_size,
        "log2_min_cu_size": sps.log2_min_cu_size,
        "log2_min_tu_size": sps.log2_min_tu_size,
        "log2_max_tu_size": log2_max_tu_size,
        "max_transform_hierarchy_depth_inter": sps.max_transform_hierarchy_depth_inter,
        "max_transform_hierarchy_depth_intra": sps.max_transform_hierarchy_depth_intra,
        "amp_enabled_flag": sps.amp_enabled_flag,
        "strong_intra_smoothing_enabled_flag": sps.strong_intra_smoothing_enabled_flag,
        "pcm_enabled_flag": sps.pcm_enabled_flag,
        "pcm_bit_depth_luma": sps.pcm_sample_bit_depth_luma_minus1 + 1,
        "pcm_bit_depth_chroma": sps.pcm_sample_bit_depth_chroma_minus1 + 1,
        "log2_min_pcm_size": sps.log2_min_pcm_size,
        "log2_max_pcm_size": log2_max_pcm_size,
        "pcm_loop_filter_disabled_flag": sps.pcm_loop_filter_disabled_flag,
        "sign_data_hiding_enabled_flag": pps.sign_data_hiding_enabled_flag,
        "constrained_intra_pred_flag": pps.constrained_intra_pred_flag,
        "transform_skip_enabled_flag": pps.transform_skip_enabled_flag,
        "cu_qp_delta_enabled_flag": pps.cu_qp_delta_enabled_flag,
        "log2_quantization_group_size": sps.log2_ctu_size - pps.diff_cu_qp_delta_depth,
        "pps_cb_qp_offset": pps.pps_cb_qp_offset,
        "pps_cr_qp_offset": pps.pps_cr_qp_offset,
        "transquant_bypass_enabled_flag": pps.transquant_bypass_enabled_flag,
        "entropy_coding_sync_enabled_flag": pps.entropy_coding_sync_enabled_flag,
        "loop_filter_across_tiles_enabled_flag": pps.loop_filter_across_tiles_enabled_flag,
        "log2_parallel_merge_level": pps.log2_parallel_merge_level_minus2 + 2,
    }


def slice_parameters(header: SliceHeader, sps: Sps, pps: Pps) -> "SliceParameters":
    table, geometry = header.pred_weight_table, header.geometry(pps)
    return {
        "global_disparity_x": geometry.global_disparity[0],
        "global_disparity_y": geometry.global_disparity[1],
        "base_depth_scale": geometry.base_depth_line[0],
        "base_depth_offset": geometry.base_depth_line[1],
        "own_depth_scale": geometry.own_depth_line[0],
        "own_depth_offset": geometry.own_depth_line[1],
        "slice_segment_address": header.slice_segment_address,
        "dependent_slice_segment_flag": header.dependent_slice_segment_flag,
        "slice_type": header.slice_type,
        "slice_qp": header.slice_qp(pps),
        "slice_cb_qp_offset": header.slice_cb_qp_offset,
        "slice_cr_qp_offset": header.slice_cr_qp_offset,
        "slice_sao_luma_flag": header.slice_sao_luma_flag,
        "slice_sao_chroma_flag": header.slice_sao_chroma_flag and sps.has_chroma,
        "slice_temporal_mvp_enabled_flag": header.slice_temporal_mvp_enabled_flag,
        "collocated_from_l0_flag": header.collocated_from_l0_flag,
        "collocated_ref_idx": header.collocated_ref_idx,
        "mvd_l1_zero_flag": header.mvd_l1_zero_flag,
        "cabac_init_flag": header.cabac_init_flag,
        "max_num_merge_cand": header.merge_count(sps),
        "slice_ic_enabled_flag": header.slice_ic_enabled_flag,
        "slice_ic_disabled_merge_zero_idx_flag": header.slice_ic_disabled_merge_zero_idx_flag,
        "weighted_prediction": table is not None,
        "luma_log2_weight_denom": table.luma_log2_weight_denom if table else 0,
        "chroma_log2_weight_denom": table.chroma_log2_weight_denom if table else 0,
        "slice_deblocking_filter_disabled_flag": header.slice_deblocking_filter_disabled_flag,
        "slice_beta_offset_div2": header.slice_beta_offset_div2,
        "slice_tc_offset_div2": header.slice_tc_offset_div2,
        "slice_loop_filter_across_slices_enabled_flag": (
            header.slice_loop_filter_across_slices_enabled_flag
        ),
    }


def slice_references(
    header: SliceHeader,
    rps: ReferencePictureSet,
    pictures: Mapping[int, Picture],
    layers: Mapping[str, Picture] = _NO_PICTURES,
    base_views: Mapping[int, Picture] = _NO_PICTURES,
) -> tuple[list[Reference], list[Reference]]:
    """Both reference lists with their weights.

    `pictures` holds the layer's own pictures by POC, and `layers` the other layers' pictures of
    this instant by name. Residual prediction needs `base_views`, the base layer's by POC.
    """
    table = header.pred_weight_table

    def reference(list_index: int, ref_idx: int, entry: ListEntry | InterViewEntry) -> Reference:
        if isinstance(entry, InterViewEntry):
            picture, base_view = _of_layer(layers, entry.layer), None
        elif entry.poc in pictures:
            picture, base_view = pictures[entry.poc], base_views.get(entry.poc)
        else:
            raise StreamError(f"its reference picture with POC {entry.poc} is missing")
        if table is None:
            return Reference(picture, entry.is_long_term, base_view=base_view)
        coded = table.lists[list_index][ref_idx]
        weights, offsets = table.weights(coded), table.offsets(coded)
        return Reference(picture, entry.is_long_term, weights, offsets, base_view)

    list0, list1 = reference_lists(header, rps)
    return (
        [reference(0, ref_idx, entry) for ref_idx, entry in enumerate(list0)],
        [reference(1, ref_idx, entry) for ref_idx, entry in enumerate(list1)],
    )


def cropped_frame(planes: Sequence[Plane], sps: Sps) -> Frame:
    """The conformance window of a picture's samples, all shifted up to `frame_bit_depth`."""
    windows = list(planes)
    if sps.conformance_window_flag:
        units = (sps.chroma_subsampling, (1, 1), (1, 1))
        windows = [_window(plane, sps, *unit) for plane, unit in zip(planes, units, strict=False)]
    if excess := sps.chroma_bit_depth - sps.bit_depth:
        shifts = (max(excess, 0), max(-excess, 0), max(-excess, 0))
        windows = [np.left_shift(*each) for each in zip(windows, shifts, strict=True)]
    return Frame(tuple(windows), sps.frame_bit_depth)


def _window(plane: Plane, sps: Sps, unit_x: int, unit_y: int) -> Plane:
    height, width = plane.shape
    return np.ascontiguousarray(
        plane[
            unit_y * sps.conf_win_top_offset : height - unit_y * sps.conf_win_bottom_offset,
            unit_x * sps.conf_win_left_offset : width - unit_x * sps.conf_win_right_offset,
        ]
    )
