"""The header trace, held against FFmpeg's."""

from itertools import islice

import pytest

from helpers.vvc_headers import (
    HeaderMaker,
    conformance_rows,
    ffmpeg_traced,
    joined,
    small_pps,
    small_sps,
    tiling,
    traced,
)
from viewlab.codecs.common.annexb import split_byte_stream
from viewlab.codecs.common.coder import RawBits, write_rbsp
from viewlab.codecs.common.traced_unit import TracedUnit
from viewlab.codecs.vvc.syntax import stream_units, vps
from viewlab.codecs.vvc.syntax.buffering import DpbLimits
from viewlab.codecs.vvc.syntax.deblocking import Ladf, LadfInterval
from viewlab.codecs.vvc.syntax.nal import NalType, NalUnit
from viewlab.codecs.vvc.syntax.profile import GeneralConstraints, ProfileTierLevel
from viewlab.codecs.vvc.syntax.subpictures import CodedSubpicture, SubpictureInfo
from viewlab.codecs.vvc.syntax.timing import GeneralTiming, SublayerTiming
from viewlab.codecs.vvc.syntax.vui import Vui
from viewlab.codecs.vvc.trace import VvcTracer
from viewlab.support.errors import StreamError

# FFmpeg splits these into single flags or bytes.
RUNS = ("_zero_bit", "_equal_to_zero", "_payload", "_ending", "_md5", "_data_flag", "_reserved_bit")
# FFmpeg does not know these messages, and gives their bytes.
UNKNOWN_TO_FFMPEG = ("erp_", "gcmp_", "payload_bit_")
OPENING_UNITS = 24


def assert_traced_as_by_ffmpeg(stream):
    ours = [unit for unit in traced(stream) if unit.nal_type != "FILLER_DATA"]
    for unit, theirs in zip(ours, ffmpeg_traced(stream), strict=True):
        all_bits = "".join(bits for _, bits, _ in theirs.values())
        assert sum(element.length for element in unit.elements) == len(all_bits)
        for name, value, position, length in unit.elements:
            if name.endswith(RUNS) or name.startswith(UNKNOWN_TO_FFMPEG):
                assert value == int(all_bits[position : position + length], 2), name
            else:
                their_name, bits, their_value = theirs[position]
                assert (name, value, length) == (
                    their_name.removeprefix("last_"),
                    their_value,
                    len(bits),
                )


def test_each_conformance_stream_opens_as_ffmpeg_reads_it(data_dir):
    for row in conformance_rows(data_dir):
        units = islice(split_byte_stream([row["path"].read_bytes()]), OPENING_UNITS)
        assert_traced_as_by_ffmpeg(b"".join(unit.with_start_code() for unit in units))


def test_rare_elements_of_an_sps_are_written_as_ffmpeg_reads_them():
    values = {"gci_no_gdr_constraint_flag": 1, "gci_no_rrc_rice_extension_constraint_flag": 1}
    profile = ProfileTierLevel(
        constraints=GeneralConstraints(values, 8, RawBits(2, 2)),
        sublayer_level_idc={0: 32},
        general_sub_profile_idc=[7],
    )
    quarters = [CodedSubpicture(x, y, 1, 1, False, True) for y in (0, 2) for x in (0, 2)]
    sps = small_sps(
        sps_max_sublayers_minus1=2,
        profile_tier_level=profile,
        subpicture_info=SubpictureInfo(3, False, True, quarters, 4, True, True, [9, 7, 5, 3]),
        sps_poc_msb_cycle_flag=True,
        sps_num_extra_ph_bytes=1,
        sps_extra_ph_bit_present_flag=[1, 0, 1, 0, 0, 0, 0, 0],
        ladf=Ladf(-1, [LadfInterval(2, 30), LadfInterval(-3, 40)]),
        timing=GeneralTiming(1001, 60000),
        vui=Vui(
            vui_aspect_ratio_info_present_flag=True,
            vui_aspect_ratio_idc=255,
            vui_sar_width=4,
            vui_sar_height=3,
            vui_chroma_loc_info_present_flag=True,
            vui_reserved_payload_extension_data=RawBits(5, 3),
        ),
    )
    partition = tiling([2], [2], pps_single_slice_per_subpic_flag=True)
    maker = HeaderMaker(sps, small_pps(partition=partition))
    slices = [{"sh_subpic_id": each} for each in (9, 7, 5, 3)]
    assert_traced_as_by_ffmpeg(joined(maker.idr(slices=slices, ph_extra_bit=[1, 0])))


def test_the_units_that_describe_layers_are_written_as_ffmpeg_reads_them():
    layered = vps.Vps(
        vps_all_independent_layers_flag=False,
        layers=[vps.VpsLayer(0), vps.VpsLayer(3, False, True, [vps.LayerDependency(True, 2)])],
        vps_each_layer_is_an_ols_flag=False,
        vps_ols_output_layer_flag=[[0, 1]],
        profiles=[vps.VpsProfile(), vps.VpsProfile(False)],
        dpbs=[vps.VpsDpb(0, [DpbLimits(4, 2)])],
        ols_dpbs=[vps.OlsDpb(128, 128, 1, 2)],
        timing=GeneralTiming(1, 25),
        hrds=[vps.VpsHrd(0, [SublayerTiming()])],
    )
    assert vps.read_vps(vps.write_vps(layered)) == layered
    assert layered.output_layer_sets() == [{0}, {0, 3}]
    point = stream_units.OperatingPointInfo(True, True, 1, 3)
    units = [
        NalUnit(
            NalType.ACCESS_UNIT_DELIMITER,
            write_rbsp(stream_units.code_delimiter, stream_units.Delimiter()),
        ),
        NalUnit(NalType.OPI, write_rbsp(stream_units.code_operating_point, point)),
        NalUnit(NalType.VPS, vps.write_vps(layered)),
    ]
    assert_traced_as_by_ffmpeg(joined(units))


def test_a_picture_starts_at_its_header():
    maker = HeaderMaker(pps=small_pps(partition=tiling([2], pps_rect_slice_flag=False)))
    _, _, header, *slices = traced(joined(maker.idr(slices=[{}, {"sh_slice_address": 1}])))
    assert [unit.picture_offset for unit in (header, *slices)] == [header.offset] * 3


def test_the_value_at_fault_ends_the_trace():
    unit = TracedUnit(0, 0)
    with pytest.raises(StreamError, match="sps_max_sublayers_minus1 is 7"):
        VvcTracer().read(NalUnit(NalType.SPS, b"\x00\xff").to_bytes(), unit)
    assert unit.elements[-1] == ("sps_max_sublayers_minus1", 7, 24, 3)
