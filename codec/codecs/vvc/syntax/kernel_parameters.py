"""Turns checked headers into what the kernels take. Their parameters.pxd lists the keys."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar, cast

import numpy as np

from viewlab.codecs.vvc.syntax.alf import AlfData
from viewlab.codecs.vvc.syntax.layout import PictureLayout
from viewlab.codecs.vvc.syntax.lmcs import LmcsData
from viewlab.codecs.vvc.syntax.parameter_sets import Adaptation
from viewlab.codecs.vvc.syntax.partitioning import TreeLimits
from viewlab.codecs.vvc.syntax.picture_header import PictureHeader
from viewlab.codecs.vvc.syntax.pps import MAX_CU_CHROMA_QP_OFFSETS
from viewlab.codecs.vvc.syntax.scaling_lists import ScalingListData
from viewlab.codecs.vvc.syntax.slice_header import SliceHeader
from viewlab.codecs.vvc.syntax.sps import Sps
from viewlab.codecs.vvc.syntax.virtual_boundaries import VirtualBoundaries
from viewlab.kernels.vvc.coding import (
    BlockMaps,
    FilterSet,
    MappingSet,
    MatrixSet,
    Picture,
    PictureState,
)
from viewlab.video.frame import Frame, Plane

Parameters = dict[str, object]
Source = TypeVar("Source")
Made = TypeVar("Made")

_QP_COUNT = 76
_LADF_INTERVALS = 5
_VIRTUAL_BOUNDARIES = 3
_KEPT_SETS = 32
_PICTURE_FLAGS = (
    "ph_chroma_residual_scale_flag",
    "ph_temporal_mvp_enabled_flag",
    "ph_mmvd_fullpel_only_flag",
    "ph_mvd_l1_zero_flag",
    "ph_bdof_disabled_flag",
    "ph_dmvr_disabled_flag",
    "ph_prof_disabled_flag",
    "ph_joint_cbcr_sign_flag",
    "max_num_subblock_merge_cand",
)
_SLICE_FLAGS = (
    "qp",
    "chroma_qp_offsets",
    "sh_cabac_init_flag",
    "sh_collocated_from_l0_flag",
    "sh_collocated_ref_idx",
    "sh_cu_chroma_qp_offset_enabled_flag",
    "sh_dep_quant_used_flag",
    "sh_sign_data_hiding_used_flag",
    "sh_ts_residual_coding_disabled_flag",
)


def blank_picture(layout: PictureLayout) -> Picture:
    window, (width, height) = layout.scaling_window, layout.scaling_size
    left, top = window.left_offset, window.top_offset
    bounds = _bounds(left, top, left + width, top + height)
    return Picture(layout.width, layout.height, layout.sps.has_chroma, layout.sps.bit_depth, bounds)


def cropped_frame(planes: Sequence[Plane], layout: PictureLayout) -> Frame:
    window = layout.conformance_window
    left, right = window.left_offset, layout.width - window.right_offset
    top, bottom = window.top_offset, layout.height - window.bottom_offset
    cropped = (
        np.ascontiguousarray(plane[top >> shift : bottom >> shift, left >> shift : right >> shift])
        for plane, shift in zip(planes, (0, 1, 1), strict=False)
    )
    return Frame(tuple(cropped), layout.sps.bit_depth)


def picture_state(
    picture: Picture, maps: BlockMaps, header: PictureHeader, poc: int
) -> PictureState:
    layout = header.layout
    return PictureState(
        picture,
        maps,
        sequence_parameters(layout.sps),
        picture_parameters(header, poc),
        layout.column_bounds,
        layout.row_bounds,
        layout.sps.research_tools,
    )


def sequence_parameters(sps: Sps) -> Parameters:
    skipped_size = 4 << sps.sps_log2_transform_skip_max_size_minus2
    bounds, offsets = (sps.ladf.lower_bounds, sps.ladf.qp_offsets) if sps.ladf else ([], [])
    tables = sps.chroma_qp_tables if sps.has_chroma else [[]] * 3
    return vars(sps) | {
        "bit_depth": sps.bit_depth,
        "log2_ctu_size": sps.log2_ctu_size,
        "min_cu_size": 1 << sps.log2_min_cb_size,
        "max_tb_size": 64 if sps.sps_max_luma_transform_size_64_flag else 32,
        "max_skipped_size": skipped_size * sps.sps_transform_skip_enabled_flag,
        "min_skipped_qp": 4 + 6 * sps.sps_min_qp_prime_ts,
        "chroma_qp_tables": [_filled(table, _QP_COUNT) for table in tables],
        "max_num_merge_cand": sps.max_num_merge_cand,
        "max_num_gpm_merge_cand": sps.max_num_gpm_merge_cand,
        "max_num_ibc_merge_cand": sps.max_num_ibc_merge_cand,
        "log2_parallel_merge_level": sps.sps_log2_parallel_merge_level_minus2 + 2,
        "ladf_intervals": len(bounds),
        "ladf_lower_bounds": _filled(bounds, _LADF_INTERVALS),
        "ladf_qp_offsets": _filled(offsets, _LADF_INTERVALS),
    }


def picture_parameters(header: PictureHeader, poc: int) -> Parameters:
    layout, choices = header.layout, header.layout.pps.cu_chroma_qp_offsets
    boundaries = header.virtual_boundaries or VirtualBoundaries()
    offset_lists = (
        [each.pps_cb_qp_offset_list for each in choices],
        [each.pps_cr_qp_offset_list for each in choices],
        [each.pps_joint_cbcr_qp_offset_list for each in choices],
    )
    return {name: getattr(header, name) for name in _PICTURE_FLAGS} | {
        "poc": poc,
        "wraparound_offset": layout.wraparound_offset,
        "chroma_qp_offset_count": len(choices),
        "chroma_qp_offset_lists": [_filled(of, MAX_CU_CHROMA_QP_OFFSETS) for of in offset_lists],
        "virtual_boundaries": [
            _filled(positions, _VIRTUAL_BOUNDARIES, -1)
            for positions in (boundaries.rows, boundaries.columns)
        ],
        "pps_cu_qp_delta_enabled_flag": layout.pps.pps_cu_qp_delta_enabled_flag,
        "pps_loop_filter_across_tiles_enabled_flag": layout.filters_across_tiles,
        "pps_loop_filter_across_slices_enabled_flag": layout.filters_across_slices,
    }


def slice_parameters(header: SliceHeader) -> Parameters:
    layout, alf, edges, table = (
        header.layout,
        header.alf,
        header.deblocking,
        header.pred_weight_table,
    )
    subpicture = layout.subpictures[header.area.subpicture_index]
    whole = 0, 0, layout.width, layout.height
    betas = edges.luma_beta_offset_div2, edges.cb_beta_offset_div2, edges.cr_beta_offset_div2
    tcs = edges.luma_tc_offset_div2, edges.cb_tc_offset_div2, edges.cr_tc_offset_div2
    return {name: getattr(header, name) for name in _SLICE_FLAGS} | {
        "slice_type": header.sh_slice_type,
        "qp_subdivision": header.cu_qp_delta_subdiv,
        "chroma_qp_subdivision": header.cu_chroma_qp_offset_subdiv,
        "split_limits": [_split_limits(limits) for limits in header.tree_limits],
        "subpicture": header.area.subpicture_index,
        "subpicture_bounds": _bounds(
            *(subpicture.samples if subpicture.is_treated_as_picture else whole)
        ),
        "filters_across_subpicture": subpicture.filters_across,
        "log2_weight_denominators": (
            (table.luma_log2_weight_denom, table.chroma_log2_weight_denom) if table else (0, 0)
        ),
        "beta_offsets": [2 * offset for offset in betas],
        "tc_offsets": [2 * offset for offset in tcs],
        "uses_sao": (header.sh_sao_luma_used_flag, header.sh_sao_chroma_used_flag),
        "uses_alf": (alf.alf_enabled_flag, alf.alf_cb_enabled_flag, alf.alf_cr_enabled_flag),
        "sh_deblocking_filter_disabled_flag": edges.deblocking_filter_disabled_flag,
    }


class SliceSets(NamedTuple):
    """The tables that the kernels have built from a slice's APSs."""

    mapping: MappingSet | None
    matrices: MatrixSet | None
    luma_filters: list[FilterSet]
    chroma_filters: FilterSet | None
    corrections: tuple[FilterSet | None, FilterSet | None]


class SetCache:
    """Builds the tables of an APS once, for as long as slices keep using it."""

    def __init__(self) -> None:
        # Each entry holds on to its source, whose id could otherwise be given to another.
        self._made: dict[tuple[int, int], tuple[object, object]] = {}

    def sets_for(self, used: Adaptation, bit_depth: int) -> SliceSets:
        def filters(data: AlfData | None) -> FilterSet | None:
            return self._get(_filter_set, data, bit_depth) if data else None

        return SliceSets(
            self._get(_mapping_set, used.lmcs, bit_depth) if used.lmcs else None,
            self._get(_matrix_set, used.scaling_lists, bit_depth) if used.scaling_lists else None,
            [self._get(_filter_set, data, bit_depth) for data in used.alf_luma],
            filters(used.alf_chroma),
            (filters(used.alf_cc_cb), filters(used.alf_cc_cr)),
        )

    def _get(self, make: Callable[[Source, int], Made], source: Source, bit_depth: int) -> Made:
        key = id(source), bit_depth
        self._made[key] = entry = self._made.pop(key, None) or (source, make(source, bit_depth))
        if len(self._made) > _KEPT_SETS:
            del self._made[next(iter(self._made))]
        return cast(Made, entry[1])


def _filter_set(data: AlfData, bit_depth: int) -> FilterSet:
    luma = data.luma_classes if data.luma_filters else []
    return FilterSet(luma, data.chroma_filters, (data.cc_cb_filters, data.cc_cr_filters), bit_depth)


def _mapping_set(data: LmcsData, bit_depth: int) -> MappingSet:
    return MappingSet(data.codewords(bit_depth), data.max_bin_idx, data.delta_crs, bit_depth)


def _matrix_set(data: ScalingListData, _: int) -> MatrixSet:
    return MatrixSet(*data.derived)


def _split_limits(limits: TreeLimits) -> Parameters:
    return {
        "min_quad_size": 1 << limits.log2_min_qt_size,
        "max_binary_size": 1 << limits.log2_max_bt_size,
        "max_ternary_size": 1 << limits.log2_max_tt_size,
        "max_depth": limits.max_mtt_depth,
    }


def _bounds(left: int, top: int, right: int, bottom: int) -> dict[str, int]:
    return {"left": left, "top": top, "right": right, "bottom": bottom}


def _filled(values: Sequence[int], length: int, filler: int = 0) -> list[int]:
    return [*values, *[filler] * (length - len(values))]
