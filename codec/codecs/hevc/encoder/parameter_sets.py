"""Builds the SPS and PPS that a layer would have alone, from its settings and its survey."""

from viewlab.codecs.common.clock import clock_of
from viewlab.codecs.common.codec import check_even_size
from viewlab.codecs.common.planning.survey import Survey
from viewlab.codecs.hevc.encoder.levels import NO_LEVEL_IDC, level_idc
from viewlab.codecs.hevc.syntax.buffering import MAX_DPB_SIZE, SubLayerOrdering
from viewlab.codecs.hevc.syntax.pps import MAX_QP, Pps
from viewlab.codecs.hevc.syntax.profile import Profile, ProfileIdc, ProfileTierLevel
from viewlab.codecs.hevc.syntax.short_term_rps import ShortTermRps
from viewlab.codecs.hevc.syntax.sps import MAX_HEIGHT, MAX_WIDTH, Sps
from viewlab.codecs.hevc.syntax.timing import Timing
from viewlab.codecs.hevc.syntax.vui import Vui
from viewlab.settings.schema import Settings
from viewlab.support.errors import InputError
from viewlab.video.frame import VideoFormat

_MIN_CU_SIZE = 8
_MIN_TU_SIZE = 4
_MAX_TU_SIZE = 32
# The first 9 of the 44 constraint flags, for Monochrome and Monochrome 10 (Table A.2).
_MONOCHROME_CONSTRAINTS = {8: 0b111111001 << 35, 10: 0b110111001 << 35}


def build_sps(
    settings: Settings, video: VideoFormat, survey: Survey, reference_sets: list[ShortTermRps]
) -> Sps:
    _check_codable(settings, video, survey)
    right, bottom = -video.width % _MIN_CU_SIZE, -video.height % _MIN_CU_SIZE
    width, height = video.width + right, video.height + bottom
    crop_unit = 2 if video.has_chroma else 1
    ctu_size = settings.ctu_size
    level = level_idc(width, height, video.fps, dpb_size=survey.dpb_size, ctu_size=ctu_size)
    profile = Profile.unclaimed() if level == NO_LEVEL_IDC else _profile(video)
    tick, time_scale = clock_of(video.fps)
    return Sps(
        sps_max_sub_layers_minus1=survey.max_temporal_id,
        sps_temporal_id_nesting_flag=survey.max_temporal_id == 0,
        profile_tier_level=ProfileTierLevel(profile, level),
        chroma_format_idc=int(video.has_chroma),
        pic_width_in_luma_samples=width,
        pic_height_in_luma_samples=height,
        conformance_window_flag=bool(right or bottom),
        conf_win_right_offset=right // crop_unit,
        conf_win_bottom_offset=bottom // crop_unit,
        bit_depth_luma_minus8=video.bit_depth - 8,
        bit_depth_chroma_minus8=video.bit_depth - 8,
        log2_max_pic_order_cnt_lsb_minus4=survey.poc_lsb_bits - 4,
        sub_layer_ordering=[SubLayerOrdering(survey.dpb_size - 1, survey.reorder_count)],
        log2_diff_max_min_luma_coding_block_size=_halvings(ctu_size, _MIN_CU_SIZE),
        log2_diff_max_min_luma_transform_block_size=_halvings(
            min(ctu_size, _MAX_TU_SIZE), _MIN_TU_SIZE
        ),
        max_transform_hierarchy_depth_inter=settings.max_transform_depth - 1,
        max_transform_hierarchy_depth_intra=settings.max_transform_depth - 1,
        amp_enabled_flag=settings.tools.is_on("amp"),
        sample_adaptive_offset_enabled_flag=settings.tools.is_on("sao"),
        short_term_ref_pic_sets=reference_sets,
        sps_temporal_mvp_enabled_flag=settings.tools.is_on("tmvp"),
        strong_intra_smoothing_enabled_flag=True,
        vui=Vui(timing=Timing(num_units_in_tick=tick, time_scale=time_scale)),
    )


def build_pps(settings: Settings, survey: Survey, *, is_dependent: bool) -> Pps:
    usual_length = survey.usual_list_length
    group_size = settings.qp_group_size
    return Pps(
        sign_data_hiding_enabled_flag=settings.tools.is_on("sign_hiding"),
        cabac_init_present_flag=True,
        num_ref_idx_l0_default_active_minus1=usual_length - 1,
        num_ref_idx_l1_default_active_minus1=usual_length - 1,
        init_qp_minus26=survey.cheapest_initial_qp(MAX_QP) - 26,
        transform_skip_enabled_flag=settings.tools.is_on("transform_skip"),
        cu_qp_delta_enabled_flag=group_size is not None,
        diff_cu_qp_delta_depth=_halvings(settings.ctu_size, group_size) if group_size else 0,
        pps_cb_qp_offset=settings.cb_qp_offset,
        pps_cr_qp_offset=settings.cr_qp_offset,
        deblocking_filter_control_present_flag=not settings.tools.is_on("deblocking"),
        pps_deblocking_filter_disabled_flag=not settings.tools.is_on("deblocking"),
        lists_modification_present_flag=is_dependent,
    )


def _check_codable(settings: Settings, video: VideoFormat, survey: Survey) -> None:
    size = f"{video.width}x{video.height}"
    if video.width > MAX_WIDTH or video.height > MAX_HEIGHT:
        raise InputError(f"cannot code {size} pictures: the limit is {MAX_WIDTH}x{MAX_HEIGHT}")
    check_even_size(video)
    if survey.dpb_size > MAX_DPB_SIZE:
        raise InputError(
            f"{settings.condition}: gop.pictures makes a decoder hold {survey.dpb_size} pictures "
            f"at once, but HEVC allows {MAX_DPB_SIZE}"
        )


def _profile(video: VideoFormat) -> Profile:
    if video.has_chroma:
        return Profile.of(ProfileIdc.MAIN if video.bit_depth == 8 else ProfileIdc.MAIN_10)
    profile = Profile.of(ProfileIdc.FORMAT_RANGE_EXTENSIONS)
    profile.constraint_flags = _MONOCHROME_CONSTRAINTS[video.bit_depth]
    return profile


def _halvings(size: int, smaller: int) -> int:
    return size.bit_length() - smaller.bit_length()
