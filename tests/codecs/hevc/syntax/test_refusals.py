"""Headers that are invalid or unsupported never reach the kernels."""

import pytest

from helpers.foreign_streams import nal_units, x265_stream
from viewlab.codecs.common.coder import Reader, Writer
from viewlab.codecs.hevc.syntax import research_tools
from viewlab.codecs.hevc.syntax.extension import Extension, code_extension
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit, is_parameter_set
from viewlab.codecs.hevc.syntax.parameter_sets import ParameterSets
from viewlab.codecs.hevc.syntax.pps import Pps, PpsRangeExtension, write_pps
from viewlab.codecs.hevc.syntax.research_tools import ResearchTools
from viewlab.codecs.hevc.syntax.short_term_rps import ShortTermRps
from viewlab.codecs.hevc.syntax.slice_header import (
    SliceHeader,
    SliceType,
    read_slice_segment,
    write_slice_header,
)
from viewlab.codecs.hevc.syntax.sps import Sps, SpsRangeExtension, read_sps, write_sps
from viewlab.settings.tool_declaration import RESEARCH, Tool
from viewlab.support.errors import StreamError

THREE_CTUS = {"pic_width_in_luma_samples": 192}
CTU_16 = {
    "log2_diff_max_min_luma_coding_block_size": 1,
    "log2_diff_max_min_luma_transform_block_size": 2,
}
INTER = {"slice_type": SliceType.P, "short_term_ref_pic_set": ShortTermRps.of([-1, -2, -3])}


@pytest.fixture
def forge(monkeypatch):
    """Writes a structure without range checks, so that it is the reader that has to object."""

    def unchecked_ue(writer, name, value, low, high):
        return checked_ue(writer, name, value, value, value)

    def write_unchecked(write, *arguments):
        with monkeypatch.context() as patch:
            patch.setattr(Writer, "ue", unchecked_ue)
            return write(*arguments)

    checked_ue = Writer.ue
    return write_unchecked


def holding(sps, pps):
    sets = ParameterSets()
    sets.add(NalUnit(NalType.SPS, write_sps(sps)))
    sets.add(NalUnit(NalType.PPS, write_pps(pps)))
    return sets


@pytest.mark.parametrize(
    ("name", "value", "allowed"),
    [
        ("pic_width_in_luma_samples", 16392, "from 8 to 16384"),
        ("pic_height_in_luma_samples", 8200, "from 8 to 8192"),
        ("pic_height_in_luma_samples", 0, "from 8 to 8192"),
        ("conf_win_bottom_offset", 32, "from 0 to 31"),
        ("log2_diff_max_min_luma_coding_block_size", 4, "from 1 to 3"),
        ("log2_min_luma_transform_block_size_minus2", 1, "0"),
        ("log2_diff_max_min_luma_transform_block_size", 4, "from 0 to 3"),
        ("max_transform_hierarchy_depth_intra", 5, "from 0 to 4"),
        ("log2_diff_max_min_pcm_luma_coding_block_size", 3, "from 0 to 2"),
        ("log2_max_pic_order_cnt_lsb_minus4", 13, "from 0 to 12"),
    ],
)
def test_an_sps_value_out_of_range_is_named(forge, name, value, allowed):
    rbsp = forge(
        write_sps, Sps(conformance_window_flag=True, pcm_enabled_flag=True, **{name: value})
    )
    with pytest.raises(StreamError, match=f"^{name} is {value}, but must be {allowed}$"):
        read_sps(rbsp)


def test_the_picture_is_a_whole_number_of_smallest_cus():
    with pytest.raises(StreamError, match="is 68, but must be a multiple of the smallest CU, 8"):
        write_sps(Sps(pic_width_in_luma_samples=68))


@pytest.mark.parametrize(
    ("sps", "pps", "message"),
    [
        ({}, {"pps_seq_parameter_set_id": 1}, "SPS 1 is used, but has not been sent"),
        ({}, {"pps_pic_parameter_set_id": 1}, "PPS 0 is used, but has not been sent"),
        ({}, {"init_qp_minus26": -27}, "init_qp_minus26 is -27, but must be from -26 to 25"),
        (CTU_16, {"log2_parallel_merge_level_minus2": 3}, "merge_level_minus2 is 3"),
        (CTU_16, {"cu_qp_delta_enabled_flag": True, "diff_cu_qp_delta_depth": 2}, "depth is 2"),
        ({}, {"tiles_enabled_flag": True, "num_tile_rows_minus1": 1}, "num_tile_rows_minus1 is 1"),
        (
            THREE_CTUS,
            {
                "tiles_enabled_flag": True,
                "num_tile_columns_minus1": 1,
                "uniform_spacing_flag": False,
                "column_width_minus1": [2],
            },
            "column_width_minus1 is 2, but must be from 0 to 1",
        ),
        ({"bit_depth_chroma_minus8": 4}, {}, "12-bit video is not supported"),
        ({"sps_scc_extension_flag": True}, {}, "screen content coding is not supported"),
        (
            {"range_extension": SpsRangeExtension(implicit_rdpcm_enabled_flag=True)},
            {},
            "not supported: implicit_rdpcm_enabled_flag is 1",
        ),
        (
            {},
            {"range_extension": PpsRangeExtension(log2_sao_offset_scale_luma=2)},
            "not supported: log2_sao_offset_scale_luma is 2",
        ),
    ],
)
def test_parameter_sets_are_refused_once_a_picture_uses_them(sps, pps, message):
    sets = holding(
        Sps(sps_extension_present_flag=True, **sps), Pps(pps_extension_present_flag=True, **pps)
    )
    with pytest.raises(StreamError, match=message):
        sets.activate(0)


def test_a_pps_is_checked_again_when_its_sps_changes():
    sets = holding(Sps(**THREE_CTUS), Pps(tiles_enabled_flag=True, num_tile_columns_minus1=2))
    sets.activate(0)
    sets.add(NalUnit(NalType.SPS, write_sps(Sps())))
    with pytest.raises(StreamError, match="num_tile_columns_minus1 is 2"):
        sets.activate(0)


@pytest.mark.parametrize(
    ("pixel_format", "name"),
    [("yuv422p", "4:2:2 chroma"), ("yuv444p", "4:4:4 chroma"), ("yuv420p12le", "12-bit video")],
)
def test_other_formats_are_refused_by_name(pixel_format, name):
    sets = ParameterSets()
    for unit in nal_units(x265_stream(frames=1, pixel_format=pixel_format)):
        if is_parameter_set(unit.nal_unit_type):
            sets.add(unit)
    with pytest.raises(StreamError, match=f"{name} is not supported"):
        sets.activate(0)


@pytest.mark.parametrize(
    ("values", "kind", "message"),
    [
        (INTER | {"slice_type": 3}, NalType.TRAIL_R, "slice_type is 3, but must be from 0 to 2"),
        (INTER, NalType.CRA, "slice_type is 1, but must be 2"),
        (
            INTER | {"slice_temporal_mvp_enabled_flag": True, "collocated_ref_idx": 2},
            NalType.TRAIL_R,
            "collocated_ref_idx is 2, but must be from 0 to 1",
        ),
        (
            INTER | {"five_minus_max_num_merge_cand": 5},
            NalType.TRAIL_R,
            "five_minus_max_num_merge_cand is 5",
        ),
        ({"short_term_ref_pic_set": ShortTermRps.of(range(-16, 0))}, NalType.CRA, "pics is 16"),
    ],
)
def test_a_slice_header_out_of_range_is_named(forge, values, kind, message):
    sps, pps = Sps(sps_temporal_mvp_enabled_flag=True), Pps(num_ref_idx_l0_default_active_minus1=1)
    header = SliceHeader(num_ref_idx_l0_active_minus1=1, **values)
    unit = NalUnit(kind, forge(write_slice_header, header, kind, sps, pps))
    with pytest.raises(StreamError, match=message):
        read_slice_segment(unit, holding(sps, pps).activate)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"slice_qp_delta": 26}, "slice_qp_delta is 26, but must be from -26 to 25"),
        ({"slice_cb_qp_offset": 3}, "slice_cb_qp_offset is 3, but must be from -12 to 2"),
        ({"first_slice_segment_in_pic_flag": False, "slice_segment_address": 3}, "from 1 to 2"),
        ({"short_term_ref_pic_set_sps_flag": True}, "the SPS holds no set"),
        ({"slice_type": SliceType.P}, "NumPicTotalCurr is 0"),
        (INTER | {"list_entry_l0": [3]}, "list_entry_l0 is 3, but must be from 0 to 2"),
        (INTER | {"num_ref_idx_l0_active_minus1": 1}, "not coded and would be read as 0"),
        ({"slice_sao_luma_flag": True}, "not coded and would be read as False"),
    ],
)
def test_a_slice_header_that_contradicts_its_parameter_sets_is_not_written(values, message):
    pps = Pps(
        pps_cb_qp_offset=10,
        pps_slice_chroma_qp_offsets_present_flag=True,
        lists_modification_present_flag=True,
    )
    with pytest.raises(StreamError, match=message):
        write_slice_header(SliceHeader(**values), NalType.TRAIL_R, Sps(**THREE_CTUS), pps)


def test_a_parameter_set_cut_anywhere_is_refused():
    rbsp = write_sps(Sps())
    for length in range(len(rbsp)):
        with pytest.raises(StreamError, match="cut short"):
            read_sps(rbsp[:length])


def test_an_added_tool_goes_by_name_and_is_refused_where_it_is_unknown(monkeypatch):
    written, read, writer = Extension(ResearchTools(frozenset({"far"}))), Extension(), Writer()
    with monkeypatch.context() as patch:
        patch.setattr(research_tools, "_ADDED_TOOLS", ["near", "far"])
        patch.setitem(research_tools._DECLARED, "far", Tool("far", {"hevc": RESEARCH}, "Help."))
        code_extension(writer, written)
        writer.trailing_bits()
        code_extension(Reader(writer.to_bytes()), read)
        assert read == written
    with pytest.raises(StreamError, match="the tool 'far', which this viewlab does not have"):
        code_extension(Reader(writer.to_bytes()), Extension())
