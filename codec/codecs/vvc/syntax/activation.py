"""What viewlab refuses in an SPS, and the rules between an SPS and a PPS (7.4.3.5)."""

from dataclasses import asdict

from viewlab.codecs.common.coder import check_range
from viewlab.codecs.vvc.syntax.elements import MAX_QP
from viewlab.codecs.vvc.syntax.pps import Pps
from viewlab.codecs.vvc.syntax.sps import Sps
from viewlab.codecs.vvc.syntax.windows import MAX_WINDOW_SCALE, Window
from viewlab.support.errors import StreamError
from viewlab.video.frame import MAX_LUMA_SAMPLES

_MAX_BIT_DEPTH = 10
_REFUSED_CHROMA_FORMATS = {2: "4:2:2", 3: "4:4:4"}


def refuse_unsupported(sps: Sps) -> None:
    if name := _REFUSED_CHROMA_FORMATS.get(sps.sps_chroma_format_idc):
        tool = " with the adaptive colour transform" * sps.sps_act_enabled_flag
        raise StreamError(f"{name} chroma{tool} is not supported, only 4:2:0 and 4:0:0")
    if sps.bit_depth > _MAX_BIT_DEPTH:
        raise StreamError(
            f"{sps.bit_depth}-bit video is not supported, only 8 to {_MAX_BIT_DEPTH} bits"
        )
    if sps.sps_palette_enabled_flag:
        raise StreamError("palette mode is not supported")
    for name, is_on in asdict(sps.range_extension).items() if sps.range_extension else ():
        if is_on:
            raise StreamError(f"the range extensions are not supported: {name} is 1")


def check_pps_fits(sps: Sps, pps: Pps) -> None:
    _check_size(sps, pps)
    check_range("pps_init_qp_minus26", pps.pps_init_qp_minus26, -sps.qp_bd_offset - 26, MAX_QP - 26)
    if pps.partition:
        own, wanted = pps.partition.pps_log2_ctu_size_minus5, sps.sps_log2_ctu_size_minus5
        check_range("pps_log2_ctu_size_minus5", own, wanted, wanted)
    if pps.pps_ref_wraparound_enabled_flag:
        if not sps.sps_ref_wraparound_enabled_flag:
            raise StreamError("the PPS switches wrap-around on, but the SPS does not allow it")
        spare = (
            pps.pps_pic_width_in_luma_samples - (1 << sps.log2_ctu_size)
        ) >> sps.log2_min_cb_size
        if spare < 2:
            raise StreamError("the picture is too narrow for wrap-around")
        name = "pps_pic_width_minus_wraparound_offset"
        check_range(name, pps.pps_pic_width_minus_wraparound_offset, 0, spare - 2)


def _check_size(sps: Sps, pps: Pps) -> None:
    (width, height), (max_width, max_height) = pps.size, sps.max_size
    size, largest = f"the picture size {width}x{height}", f"{max_width}x{max_height}"
    unit = max(8, 1 << sps.log2_min_cb_size)
    if width % unit or height % unit:
        raise StreamError(f"{size} is not a multiple of {unit}")
    if max_width * max_height > MAX_LUMA_SAMPLES:
        raise StreamError(f"pictures of {largest} have more than {MAX_LUMA_SAMPLES} samples")
    if width > max_width or height > max_height:
        raise StreamError(f"{size} is above the SPS's {largest}")
    has_subpictures = sps.subpicture_info and sps.subpicture_info.subpictures
    is_fixed = (
        not sps.sps_res_change_in_clvs_allowed_flag or has_subpictures or sps.virtual_boundaries
    )
    if is_fixed and pps.size != sps.max_size:
        raise StreamError(f"{size} is not the SPS's {largest}, which may not change")


def windows_in_luma(sps: Sps, pps: Pps) -> tuple[Window, Window]:
    """The conformance window and the scaling window, coded or inferred, in luma samples."""
    inherited = sps.conformance_window if pps.size == sps.max_size else None
    cropping = pps.conformance_window or inherited or Window()
    unit = 2 if sps.has_chroma else 1
    scaling = (pps.scaling_window or cropping).scaled(unit)
    cropping = cropping.scaled(unit)
    if min(cropping.size_within(*pps.size)) < 1:
        raise StreamError("the conformance window is empty")
    for side, before, after in (
        (pps.pps_pic_width_in_luma_samples, scaling.left_offset, scaling.right_offset),
        (pps.pps_pic_height_in_luma_samples, scaling.top_offset, scaling.bottom_offset),
    ):
        for margin in (before, after, before + after):
            lowest = (1 - MAX_WINDOW_SCALE) * side
            check_range("a margin of the scaling window", margin, lowest, side - 1)
    return cropping, scaling
