"""Builds the SPS and the PPS from the settings and a survey of the plans."""

from collections.abc import Sequence
from itertools import pairwise

from viewlab.codecs.common.clock import clock_of
from viewlab.codecs.common.codec import check_even_size
from viewlab.codecs.common.levels import levels_for
from viewlab.codecs.common.padding import BLOCK_SIZE
from viewlab.codecs.common.planning.survey import Survey
from viewlab.codecs.common.user_filter.syntax import NamedFilter
from viewlab.codecs.vvc.encoder.clip_source import ClipSource
from viewlab.codecs.vvc.encoder.reference_lists import ListPair, are_twins, list_struct
from viewlab.codecs.vvc.syntax.buffering import MAX_DPB_SIZE, DpbLimits
from viewlab.codecs.vvc.syntax.chroma_qp import ChromaQpMapping, QpStep
from viewlab.codecs.vvc.syntax.deblocking import Deblocking
from viewlab.codecs.vvc.syntax.elements import MAX_QP
from viewlab.codecs.vvc.syntax.extension import RESEARCH_TOOLS, SIGNATURE
from viewlab.codecs.vvc.syntax.partitioning import PartitionConstraints
from viewlab.codecs.vvc.syntax.pps import Pps
from viewlab.codecs.vvc.syntax.profile import NO_PROFILE, UNLIMITED_LEVEL, ProfileTierLevel
from viewlab.codecs.vvc.syntax.sps import MAX_MERGE_CANDIDATES, Sps
from viewlab.codecs.vvc.syntax.timing import GeneralTiming
from viewlab.codecs.vvc.syntax.virtual_boundaries import BOUNDARY_GRID, VirtualBoundaries
from viewlab.codecs.vvc.syntax.windows import Window
from viewlab.settings.plugins.tools import chosen_tool
from viewlab.settings.schema import Settings
from viewlab.support.errors import InputError
from viewlab.video.clip import note
from viewlab.video.frame import MAX_LUMA_SAMPLES, VideoFormat

_MIN_CU_SIZE = 4
_MIN_QUADTREE_LEAF = 8
_MAX_SKIPPED_SIZE = 32
_GPM_CANDIDATES = 5
# The tools whose flag is not called sps_NAME_enabled_flag.
_FLAGS_OF_TOOLS = {
    "dual_tree": ("sps_qtbtt_dual_tree_intra_flag",),
    "mts": ("sps_mts_enabled_flag", "sps_explicit_mts_intra_enabled_flag"),
    "dependent_quantisation": ("sps_dep_quant_enabled_flag",),
    "sign_hiding": ("sps_sign_data_hiding_enabled_flag",),
    "tmvp": ("sps_temporal_mvp_enabled_flag",),
    "affine": ("sps_affine_enabled_flag", "sps_6param_affine_enabled_flag"),
    "prof": ("sps_affine_prof_enabled_flag",),
    "wraparound_mc": ("sps_ref_wraparound_enabled_flag",),
}
_TOOLS_OF_PLAIN_FLAGS = (
    "cclm", "mrl", "isp", "mip", "ibc", "bdpcm", "lfnst", "sbt", "transform_skip", "joint_cbcr",
    "sbtmvp", "amvr", "mmvd", "smvd", "ciip", "gpm", "bcw", "bdof", "dmvr",
    "sao", "alf", "ccalf", "lmcs",
)  # fmt: skip
TOOL_FLAGS = _FLAGS_OF_TOOLS | {
    name: (f"sps_{name}_enabled_flag",) for name in _TOOLS_OF_PLAIN_FLAGS
}


def build_sps(source: ClipSource, survey: Survey, listed: Sequence[ListPair]) -> Sps:
    settings, video = source.settings, source.format
    right, bottom = -video.width % BLOCK_SIZE, -video.height % BLOCK_SIZE
    width, height = video.width + right, video.height + bottom
    _check_codable(settings, video, survey, width * height)
    crop_unit = 2 if video.has_chroma else 1
    window = Window(right_offset=right // crop_unit, bottom_offset=bottom // crop_unit)
    sps = Sps(
        sps_max_sublayers_minus1=survey.max_temporal_id,
        sps_chroma_format_idc=int(video.has_chroma),
        sps_log2_ctu_size_minus5=_log2(settings.ctu_size) - 5,
        profile_tier_level=ProfileTierLevel(
            general_level_idc=_level_idc(width, height, video, survey.dpb_size)
        ),
        sps_pic_width_max_in_luma_samples=width,
        sps_pic_height_max_in_luma_samples=height,
        conformance_window=window if right or bottom else None,
        sps_bitdepth_minus8=video.bit_depth - 8,
        sps_log2_max_pic_order_cnt_lsb_minus4=survey.poc_lsb_bits - 4,
        dpb_parameters=[DpbLimits(survey.dpb_size - 1, survey.reorder_count)],
        sps_max_luma_transform_size_64_flag=settings.ctu_size > 32,
        chroma_qp_mappings=[_chroma_qp_mapping(settings.vvc.chroma_qp_table)],
        sps_rpl1_same_as_rpl0_flag=are_twins(listed),
        list_structs=[[list_struct(pair[side]) for pair in listed] for side in (0, 1)],
        sps_six_minus_max_num_merge_cand=MAX_MERGE_CANDIDATES - settings.merge_candidates,
        sps_chroma_vertical_collocated_flag=not video.has_chroma,
        timing=GeneralTiming(*clock_of(video.fps)),
    )
    _set_tools(sps, source)
    _set_trees(sps, settings)
    if source.seam_row and settings.vvc.virtual_boundaries:
        _stop_filters_at(source.seam_row, sps, source.origin)
    return sps


def _stop_filters_at(row: int, sps: Sps, origin: str) -> None:
    if row % BOUNDARY_GRID:
        note(
            origin,
            f"the loop filters cross the cubemap's seam at row {row}, since a virtual boundary "
            f"needs faces that are a multiple of {BOUNDARY_GRID}; see sphere.size",
        )
        return
    sps.sps_virtual_boundaries_enabled_flag = True
    sps.virtual_boundaries = VirtualBoundaries([], [row // BOUNDARY_GRID - 1])


def _set_tools(sps: Sps, source: ClipSource) -> None:
    settings, is_on = source.settings, source.is_on
    for tool, flags in TOOL_FLAGS.items():
        for flag in flags:
            setattr(sps, flag, is_on(tool))
    sps.sps_affine_amvr_enabled_flag = (
        settings.vvc.affine_amvr and is_on("affine") and is_on("amvr")
    )
    if is_on("gpm"):
        spare = max(settings.merge_candidates - _GPM_CANDIDATES, 0)
        sps.sps_max_num_merge_cand_minus_max_num_gpm_cand = spare
    if is_on("transform_skip"):
        sps.sps_log2_transform_skip_max_size_minus2 = _log2(_MAX_SKIPPED_SIZE) - 2
        # No step need be finer than one of the source's own samples.
        sps.sps_min_qp_prime_ts = max(sps.bit_depth - source.clip.format.bit_depth, 0)
    sps.research_tools = list(filter(is_on, RESEARCH_TOOLS))
    if loop_filter := chosen_tool(settings.python, "loop_filter"):
        sps.loop_filter = NamedFilter.of(loop_filter)
    if sps.research_tools or sps.loop_filter:
        sps.sps_extension_flag, sps.sps_extension_7bits = True, SIGNATURE
        sps.profile_tier_level.general_profile_idc = NO_PROFILE


def _set_trees(sps: Sps, settings: Settings) -> None:
    """JVET's limits, as far as the CTU holds them."""

    def tree(depth: int, binary_size: int, ternary_size: int) -> PartitionConstraints:
        leaf = _log2(_MIN_QUADTREE_LEAF // _MIN_CU_SIZE)
        if depth == 0 or not settings.tools.is_on("mtt"):
            return PartitionConstraints(leaf)
        sizes = (min(size, settings.ctu_size) for size in (binary_size, ternary_size))
        return PartitionConstraints(leaf, depth, *(_log2(of // _MIN_QUADTREE_LEAF) for of in sizes))

    search = settings.search.vvc
    sps.intra_slice_luma = tree(search.intra_tree_depth, 32, 32)
    if sps.sps_qtbtt_dual_tree_intra_flag:
        sps.intra_slice_chroma = tree(search.intra_tree_depth, 64, 32)
    sps.inter_slice = tree(search.inter_tree_depth, 128, 64)


def build_pps(source: ClipSource, sps: Sps, survey: Survey, filters: Sequence[Deblocking]) -> Pps:
    """`filters` are the pictures' deblocking controls, from the most used."""
    settings, (width, height) = source.settings, sps.max_size
    pps = Pps(
        pps_pic_width_in_luma_samples=width,
        pps_pic_height_in_luma_samples=height,
        pps_cabac_init_present_flag=True,
        pps_num_ref_idx_default_active_minus1=[survey.usual_list_length - 1] * 2,
        pps_init_qp_minus26=survey.cheapest_initial_qp(MAX_QP) - 26,
        pps_cu_qp_delta_enabled_flag=settings.qp_group_size is not None,
        pps_deblocking_filter_control_present_flag=list(filters) != [Deblocking()],
        pps_deblocking_filter_override_enabled_flag=len(filters) > 1,
        deblocking=filters[0],
    )
    if sps.has_chroma and (settings.cb_qp_offset or settings.cr_qp_offset):
        pps.pps_chroma_tool_offsets_present_flag = True
        pps.pps_cb_qp_offset, pps.pps_cr_qp_offset = settings.cb_qp_offset, settings.cr_qp_offset
        if sps.sps_joint_cbcr_enabled_flag:
            pps.pps_joint_cbcr_qp_offset_present_flag = True
            pps.pps_joint_cbcr_qp_offset_value = (pps.pps_cb_qp_offset + pps.pps_cr_qp_offset) // 2
    if sps.sps_ref_wraparound_enabled_flag:
        if source.unpadded_width < (least := settings.ctu_size + 2 * _MIN_CU_SIZE):
            raise InputError(
                f"tools.wraparound_mc needs pictures that are at least {least} samples wide, "
                f"with a ctu_size of {settings.ctu_size}"
            )
        pps.pps_ref_wraparound_enabled_flag = True
        pps.pps_pic_width_minus_wraparound_offset = (
            width // _MIN_CU_SIZE - source.unpadded_width // _MIN_CU_SIZE
        )
    return pps


def qp_subdivision(settings: Settings) -> int:
    """CuQpDeltaSubdiv, which each split in four raises by 2."""
    return 2 * _log2(settings.ctu_size // (settings.qp_group_size or settings.ctu_size))


def _check_codable(settings: Settings, video: VideoFormat, survey: Survey, samples: int) -> None:
    if samples > MAX_LUMA_SAMPLES:
        size = f"{video.width}x{video.height}"
        raise InputError(f"cannot code {size} pictures: the limit is {MAX_LUMA_SAMPLES} samples")
    check_even_size(video)
    if survey.dpb_size > MAX_DPB_SIZE:
        raise InputError(
            f"{settings.condition}: gop.pictures makes a decoder hold {survey.dpb_size} pictures "
            f"at once, but VVC allows {MAX_DPB_SIZE}"
        )


def _level_idc(width: int, height: int, video: VideoFormat, dpb_size: int) -> int:
    """The lowest level whose buffer holds 8 of its largest pictures, or more of smaller ones."""
    for level in levels_for(width, height, video.fps):
        room, samples = level.max_luma_picture_size, width * height
        if dpb_size <= (16 if 2 * samples <= room else 12 if 3 * samples <= 2 * room else 8):
            return 16 * level.major + 3 * level.minor
    return UNLIMITED_LEVEL


def _chroma_qp_mapping(points: Sequence[tuple[int, int]]) -> ChromaQpMapping:
    steps = [
        QpStep(luma - last_luma - 1, (luma - last_luma - 1) ^ (chroma - last_chroma))
        for (last_luma, last_chroma), (luma, chroma) in pairwise(points)
    ]
    return ChromaQpMapping(points[0][0] - 26, steps)


def _log2(size: int) -> int:
    return size.bit_length() - 1
