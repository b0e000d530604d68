"""What is not supported, and values that would lead the kernels astray."""

from dataclasses import replace
from functools import partial

import pytest

from helpers.vvc_headers import Forger, HeaderMaker, aps_unit, planned, small_pps, small_sps, tiling
from viewlab.codecs.vvc.syntax.alf import AlfChoice, AlfData, AlfFilter
from viewlab.codecs.vvc.syntax.aps import Aps, ApsType, code_aps, read_aps
from viewlab.codecs.vvc.syntax.chroma_qp import ChromaQpMapping, QpStep
from viewlab.codecs.vvc.syntax.layout import PictureLayout
from viewlab.codecs.vvc.syntax.lmcs import LmcsData
from viewlab.codecs.vvc.syntax.nal import NalType, NalUnit
from viewlab.codecs.vvc.syntax.partitioning import PartitionConstraints
from viewlab.codecs.vvc.syntax.pps import code_pps, read_pps, write_pps
from viewlab.codecs.vvc.syntax.slice_header import code_slice_header
from viewlab.codecs.vvc.syntax.sps import RangeExtension
from viewlab.codecs.vvc.syntax.sps_coding import code_sps, read_sps, write_sps
from viewlab.codecs.vvc.syntax.subpictures import CodedSubpicture, SubpictureInfo
from viewlab.codecs.vvc.syntax.tiles import SliceGroup
from viewlab.codecs.vvc.syntax.virtual_boundaries import VirtualBoundaries
from viewlab.codecs.vvc.syntax.windows import Window
from viewlab.support.errors import StreamError

RESIZABLE = {
    "sps_ref_pic_resampling_enabled_flag": True,
    "sps_res_change_in_clvs_allowed_flag": True,
}
WRAPS = {"pps_ref_wraparound_enabled_flag": True}
HALVES = {
    "subpicture_info": SubpictureInfo(
        1, subpictures=[CodedSubpicture(0, 0, 1, 3), CodedSubpicture(2, 0, 1, 3)]
    )
}
LUMA_FILTER = AlfData(luma_filters=[AlfFilter([1] * 12, [0] * 12)])


def forged(describe, structure, name, value):
    forger = Forger(**{name: value})
    describe(forger, structure)
    forger.trailing_bits()
    return forger.to_bytes()


def activated(sps, pps):
    return PictureLayout(read_sps(write_sps(sps)), read_pps(write_pps(pps)))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sps_chroma_format_idc": 2}, "4:2:2 chroma is not supported"),
        ({"sps_chroma_format_idc": 3}, "4:4:4 chroma is not supported"),
        ({"sps_chroma_format_idc": 3, "sps_act_enabled_flag": True}, "adaptive colour transform"),
        ({"sps_bitdepth_minus8": 4}, "12-bit video is not supported"),
        ({"sps_palette_enabled_flag": True}, "palette mode is not supported"),
        (
            {"sps_extension_flag": True, "range_extension": RangeExtension(True)},
            "range extensions .* sps_extended_precision_flag",
        ),
    ],
)
def test_other_profiles_are_refused_once_a_picture_uses_them(changes, message):
    plain = HeaderMaker().idr()
    unused = NalUnit(NalType.SPS, write_sps(small_sps(sps_seq_parameter_set_id=1, **changes)))
    assert len(planned([unused, *plain]).output) == 1
    with pytest.raises(StreamError, match=message):
        planned([NalUnit(NalType.SPS, write_sps(small_sps(**changes))), *plain[1:]])


def test_an_idle_range_extension_is_accepted():
    maker = HeaderMaker(small_sps(sps_extension_flag=True, range_extension=RangeExtension()))
    assert len(planned(maker.idr()).output) == 1


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("sps_log2_ctu_size_minus5", 3),
        ("sps_pic_width_max_in_luma_samples", 16392),
        ("sps_num_subpics_minus1", 16),
        ("sps_log2_max_pic_order_cnt_lsb_minus4", 13),
        ("dpb_max_dec_pic_buffering_minus1", 16),
        ("sps_log2_min_luma_coding_block_size_minus2", 4),
        ("sps_log2_diff_min_qt_min_cb_intra_slice_luma", 4),
        ("sps_max_mtt_hierarchy_depth_inter_slice", 7),
        ("sps_log2_diff_max_bt_min_qt_inter_slice", 3),
        ("sps_log2_diff_max_tt_min_qt_inter_slice", 3),
        ("sps_qp_table_start_minus26", -27),
        ("sps_six_minus_max_num_merge_cand", 6),
        ("sps_max_num_merge_cand_minus_max_num_gpm_cand", 5),
        ("sps_log2_parallel_merge_level_minus2", 4),
        ("sps_num_ver_virtual_boundaries", 4),
        ("sps_virtual_boundary_pos_x_minus1", 15),
    ],
)
def test_an_sps_element_is_held_to_its_range(name, value):
    sps = small_sps(
        inter_slice=PartitionConstraints(1, 1),
        sps_gpm_enabled_flag=True,
        sps_virtual_boundaries_enabled_flag=True,
        virtual_boundaries=VirtualBoundaries([14]),
        **HALVES,
    )
    with pytest.raises(StreamError, match=f"^{name} is {value}, but must be"):
        read_sps(forged(code_sps, sps, name, value))


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("pps_tile_column_width_minus1", 2, "tile columns take 6 CTUs, but there are 4"),
        ("pps_num_slices_in_pic_minus1", 16, "is 16"),
        ("pps_slice_width_in_tiles_minus1", 4, "is 4"),
        ("pps_tile_idx_delta_val", -1, "first tile of a slice is -1"),
        ("pps_num_ref_idx_default_active_minus1", 15, "is 15"),
    ],
)
def test_a_pps_element_is_held_to_its_range(name, value, message):
    groups = [SliceGroup(pps_tile_idx_delta_val=1) for _ in range(2)]
    partition = tiling(
        [1, 1],
        pps_num_slices_in_pic_minus1=2,
        pps_tile_idx_delta_present_flag=True,
        slice_groups=groups,
    )
    with pytest.raises(StreamError, match=message):
        read_pps(forged(code_pps, small_pps(partition=partition), name, value))


def jumping_slices(*steps):
    groups = [SliceGroup(pps_tile_idx_delta_val=step) for step in steps]
    return tiling(
        [1],
        pps_num_slices_in_pic_minus1=len(steps),
        pps_tile_idx_delta_present_flag=True,
        slice_groups=groups,
    )


@pytest.mark.parametrize(
    ("of_sps", "of_pps", "message"),
    [
        (RESIZABLE, {"pps_pic_width_in_luma_samples": 100}, "not a multiple of 8"),
        (
            RESIZABLE | {"sps_log2_min_luma_coding_block_size_minus2": 2},
            {"pps_pic_width_in_luma_samples": 120},
            "not a multiple of 16",
        ),
        (RESIZABLE, {"pps_pic_height_in_luma_samples": 136}, "above the SPS's 128x128"),
        ({}, {"pps_pic_height_in_luma_samples": 64}, "may not change"),
        (
            {
                "sps_pic_width_max_in_luma_samples": 16384,
                "sps_pic_height_max_in_luma_samples": 16384,
            },
            {},
            "more than 134217728 samples",
        ),
        ({"conformance_window": Window(32, 32)}, {}, "conformance window is empty"),
        ({}, {"scaling_window": Window(0, 0, 40, 24)}, "margin of the scaling window is 128"),
        ({}, {"scaling_window": Window(-961)}, "margin of the scaling window is -1922"),
        ({}, {"pps_init_qp_minus26": -27}, "pps_init_qp_minus26 is -27"),
        ({}, WRAPS, "the SPS does not allow it"),
        (
            {"sps_ref_wraparound_enabled_flag": True},
            WRAPS | {"pps_pic_width_minus_wraparound_offset": 23},
            "is 23, but must be from 0 to 22",
        ),
        ({"sps_log2_ctu_size_minus5": 1}, {"partition": tiling()}, "pps_log2_ctu_size_minus5 is 0"),
        ({}, {"partition": jumping_slices(1, -1)}, "slices overlap"),
        ({}, {"partition": jumping_slices(1, 2)}, "leave a gap"),
        (HALVES, {}, "slice lies in more than one subpicture"),
        (HALVES, {"partition": tiling(pps_single_slice_per_subpic_flag=True)}, "neither whole"),
        (HALVES, {"partition": tiling([2], pps_rect_slice_flag=False)}, "rectangular slices"),
        ({"chroma_qp_mappings": [ChromaQpMapping(30, [QpStep(0, 8)])]}, {}, "QP table is 64"),
        (
            {
                "sps_virtual_boundaries_enabled_flag": True,
                "virtual_boundaries": VirtualBoundaries([1, 4]),
            },
            {},
            "less than a CTU apart",
        ),
    ],
)
def test_parameter_sets_must_fit_together(of_sps, of_pps, message):
    with pytest.raises(StreamError, match=message):
        activated(small_sps(**of_sps), small_pps(**of_pps))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("ph_log2_diff_min_qt_min_cb_inter_slice", 4),
        ("ph_cu_qp_delta_subdiv_inter_slice", 7),
        ("sh_slice_type", 3),
        ("num_ref_entries", 30),
        ("sh_num_ref_idx_active_minus1", 2),
        ("sh_collocated_ref_idx", 2),
        ("sh_qp_delta", 38),
        ("sh_qp_delta", -27),
        ("sh_cb_qp_offset", 3),
    ],
)
def test_a_header_element_is_held_to_its_range(name, value):
    maker = HeaderMaker(
        small_sps(
            sps_partition_constraints_override_enabled_flag=True, sps_temporal_mvp_enabled_flag=True
        ),
        small_pps(
            pps_cu_qp_delta_enabled_flag=True,
            pps_chroma_tool_offsets_present_flag=True,
            pps_cb_qp_offset=10,
            pps_slice_chroma_qp_offsets_present_flag=True,
        ),
    )
    before = maker.idr() + maker.trailing(1, [0])
    last = maker.trailing(
        2, [1, 0], ph_partition_constraints_override_flag=True, ph_temporal_mvp_enabled_flag=True
    )
    header = planned(before + last).decoded[-1].slices[0].header
    describe = partial(code_slice_header, nal_type=NalType.TRAIL, activate=lambda _: header.layout)
    with pytest.raises(StreamError, match=f": {name} is {value}, but must be"):
        planned([*before, replace(last[0], rbsp=forged(describe, header, name, value))])


def test_an_alf_coefficient_of_128_is_refused():
    with pytest.raises(StreamError, match="an ALF coefficient is 128"):
        read_aps(forged(code_aps, Aps(alf=LUMA_FILTER), "alf_luma_coeff_abs", 128))


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        (AlfChoice(True, [0, 1]), "ALF APS 1 is used, but has not been sent"),
        (AlfChoice(True, [0], alf_cr_enabled_flag=True), "ALF APS 0 lacks the chroma filters"),
        (AlfChoice(True, alf_cc_cb_enabled_flag=True), "ALF APS 0 lacks the cc cb filters"),
    ],
)
def test_a_slice_needs_the_filters_that_it_names(choice, message):
    maker = HeaderMaker(small_sps(sps_alf_enabled_flag=True, sps_ccalf_enabled_flag=True))
    with pytest.raises(StreamError, match=message):
        planned([aps_unit(Aps(alf=LUMA_FILTER)), *maker.idr(slices=[{"alf": choice}])])


@pytest.mark.parametrize(
    ("deltas", "delta_crs", "message"),
    [
        ([-15], 0, "lmcsCW is 1,"),
        ([-12], -3, r"lmcsCW \+ lmcsDeltaCrs is 1,"),
        ([-14, -14], 0, "pivots 2 and 4 are too close"),
        ([], 0, "sum of lmcsCW is 256"),
    ],
)
def test_an_lmcs_model_must_be_a_mapping(deltas, delta_crs, message):
    model = LmcsData(0, 0, 3, deltas + [0] * (16 - len(deltas)), delta_crs)
    maker = HeaderMaker(small_sps(sps_lmcs_enabled_flag=True))
    picture = maker.idr(slices=[{"sh_lmcs_used_flag": True}], ph_lmcs_enabled_flag=True)
    with pytest.raises(StreamError, match=f"LMCS APS 0: .*{message}"):
        planned([aps_unit(Aps(ApsType.LMCS, lmcs=model)), *picture])
