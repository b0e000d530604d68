"""What is read writes back to the same bytes, and FFmpeg reads what is written."""

import random
from dataclasses import replace

import pytest

from helpers.foreign_streams import ffmpeg_trace, joined, nal_units, rewritten, x265_stream
from viewlab.codecs.common.coder import RawBits, Reader, Writer
from viewlab.codecs.common.schedules import Cpb
from viewlab.codecs.common.sei import SeiMessage, read_sei, write_sei
from viewlab.codecs.hevc.syntax.buffering import SubLayerOrdering
from viewlab.codecs.hevc.syntax.long_term import LongTermEntry, LongTermRps
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit
from viewlab.codecs.hevc.syntax.pps import Pps, code_pps, write_pps
from viewlab.codecs.hevc.syntax.profile import Profile, ProfileTierLevel, SubLayerProfileLevel
from viewlab.codecs.hevc.syntax.scaling_lists import ScalingList, ScalingListData
from viewlab.codecs.hevc.syntax.short_term_rps import ShortTermRps
from viewlab.codecs.hevc.syntax.slice_header import (
    SliceHeader,
    SliceType,
    code_slice_header,
    write_slice_header,
)
from viewlab.codecs.hevc.syntax.sps import LongTermCandidate, Sps, code_sps, write_sps
from viewlab.codecs.hevc.syntax.timing import Hrd, HrdCommon, SubLayerHrd, Timing
from viewlab.codecs.hevc.syntax.vps import LayerSetHrd, Vps, code_vps, read_vps, write_vps
from viewlab.support.errors import StreamError


def assert_writes_back(stream):
    units = nal_units(stream)
    assert rewritten(units) == units
    for unit in units:
        if unit.nal_unit_type == NalType.VPS:
            assert write_vps(read_vps(unit.rbsp)) == unit.rbsp
        elif unit.nal_unit_type in (NalType.PREFIX_SEI, NalType.SUFFIX_SEI):
            assert write_sei(read_sei(unit.rbsp)) == unit.rbsp


def test_the_headers_of_other_encoders_write_back(data_dir):
    paths = sorted((data_dir / "streams").glob("*.hevc"))
    assert paths
    for path in paths:
        assert_writes_back(path.read_bytes())


@pytest.mark.parametrize(
    "options",
    [
        "hrd=1:vbv-maxrate=300:vbv-bufsize=300:bitrate=200:aud=1:info=1",
        "sar=7\\:5:overscan=show:range=full:colorprim=bt709:chromaloc=2:display-window=2,2,4,4",
        "temporal-layers=3:weightb=1:scaling-list=default:deblock=-2,3:cbqpoffs=4",
    ],
)
def test_the_headers_of_x265_write_back(options):
    assert_writes_back(x265_stream(options))


@pytest.mark.parametrize("size", [0, 254, 255, 600])
def test_sei_types_and_sizes_may_exceed_a_byte(size):
    messages = [SeiMessage(size, bytes(size)), SeiMessage(128, b"\x80")]
    assert read_sei(write_sei(messages)) == messages


class Inventor(Reader):
    """Reads from no stream: it makes up each value within its range."""

    def __init__(self, seed):
        super().__init__(b"")
        self._random = random.Random(seed)

    def u(self, name, value, bits):
        return self._random.getrandbits(self._random.choice([bits, min(bits, 1)]))

    def flag(self, name, value):
        return self.u(name, value, 1) == 1

    def ue(self, name, value, low, high):
        if name.endswith("in_luma_samples"):
            return 64 * self._random.randint(1, high // 64)
        return self._random.randint(low, min(high, low + self._random.choice([3, 40])))

    def se(self, name, value, low, high):
        return self._random.randint(low, high)

    def byte_alignment(self):
        pass

    def extension_data(self, name, value):
        return RawBits(self._random.getrandbits(11), 11)


def invented(describe, blank, seeds):
    """The first made-up structure that breaks no constraint."""
    for seed in seeds:
        structure = blank()
        try:
            describe(Inventor(seed), structure)
        except StreamError:
            continue
        return structure
    raise AssertionError("every attempt was refused")


@pytest.mark.parametrize("first_seed", range(0, 4000, 100))
def test_random_headers_read_back(first_seed):
    seeds = range(first_seed, first_seed + 100)
    sps, pps = invented(code_sps, Sps, seeds), invented(code_pps, Pps, seeds)

    def code_header(coder, header):
        code_slice_header(coder, header, NalType.TRAIL_R, lambda _: (sps, pps))

    for describe, blank in (
        (code_vps, Vps),
        (code_sps, Sps),
        (code_pps, Pps),
        (code_header, SliceHeader),
    ):
        structure, read_back, writer = invented(describe, blank, seeds), blank(), Writer()
        describe(writer, structure)
        writer.trailing_bits()
        describe(Reader(writer.to_bytes()), read_back)
        assert read_back == structure


def test_ffmpeg_reads_the_syntax_that_the_sample_streams_lack():
    layers = ProfileTierLevel(sub_layers={0: SubLayerProfileLevel(Profile.of(2), True, 93)})
    common = HrdCommon(False, True, True, tick_divisor_minus2=77, cpb_size_du_scale=5)
    schedule = SubLayerHrd(cpb_cnt_minus1=1, vcl_cpbs=[Cpb(1, 2, 3, 4), Cpb(5, 6, 7, 8, True)])
    vps = Vps(
        vps_max_sub_layers_minus1=1,
        profile_tier_level=layers,
        timing=Timing(1001, 30000, True, 6),
        hrds=[LayerSetHrd(hrd=Hrd(common, [schedule, schedule]))],
    )
    sps = Sps(
        sps_max_sub_layers_minus1=1,
        profile_tier_level=layers,
        pic_width_in_luma_samples=1024,
        sub_layer_ordering=[SubLayerOrdering(5)],
        long_term_ref_pics_present_flag=True,
        long_term_candidates=[LongTermCandidate(3), LongTermCandidate(4, True)],
    )
    pps = Pps(
        output_flag_present_flag=True,
        num_extra_slice_header_bits=2,
        tiles_enabled_flag=True,
        num_tile_columns_minus1=2,
        uniform_spacing_flag=False,
        column_width_minus1=[3, 5],
        deblocking_filter_control_present_flag=True,
        deblocking_filter_override_enabled_flag=True,
        scaling_list_data=ScalingListData(),
        lists_modification_present_flag=True,
        slice_segment_header_extension_present_flag=True,
    )
    pps.scaling_list_data.lists[3, 0] = ScalingList(True, 0, 2, [250] * 64)
    pps.scaling_list_data.lists[3, 3] = ScalingList(scaling_list_pred_matrix_id_delta=1)
    header = SliceHeader(
        slice_reserved_flags=2,
        slice_type=SliceType.B,
        pic_output_flag=False,
        short_term_ref_pic_set=ShortTermRps.of([-1], kept=[2]),
        long_term_rps=LongTermRps(
            1, [LongTermEntry(1, 4, True), LongTermEntry(0, 9, True, True, 2)]
        ),
        list_entry_l1=[2],
        deblocking_filter_override_flag=True,
        slice_tc_offset_div2=-5,
        offset_len_minus1=8,
        entry_point_offset_minus1=[300, 7],
        slice_segment_header_extension_data_byte=[171],
    )
    slice_unit = NalUnit(NalType.TRAIL_R, write_slice_header(header, NalType.TRAIL_R, sps, pps))
    units = [
        NalUnit(NalType.VPS, write_vps(vps)),
        NalUnit(NalType.SPS, write_sps(sps)),
        NalUnit(NalType.PPS, write_pps(pps)),
        replace(slice_unit, rbsp=slice_unit.rbsp + b"slice data"),
    ]
    expected = {
        "sub_layer_profile_idc": [2, 2],
        "sub_layer_level_idc": [93, 93],
        "vps_num_ticks_poc_diff_one_minus1": [6],
        "tick_divisor_minus2": [77],
        "cpb_size_du_scale": [5],
        "bit_rate_du_value_minus1": [4, 8, 4, 8],
        "lt_ref_pic_poc_lsb_sps": [3, 4],
        "column_width_minus1": [3, 5],
        "scaling_list_delta_coeff": [-16] + [0] * 63,
        "scaling_list_pred_matrix_id_delta": [0] * 18 + [1],
        "slice_reserved_flag": [1, 0],
        "pic_output_flag": [0],
        "lt_idx_sps": [1],
        "poc_lsb_lt": [9],
        "delta_poc_msb_cycle_lt": [2],
        "list_entry_l1": [2],
        "slice_tc_offset_div2": [-5],
        "entry_point_offset_minus1": [300, 7],
        "slice_segment_header_extension_data_byte": [171],
    }
    trace = ffmpeg_trace(joined(units))
    assert {name: trace.get(name) for name in expected} == expected
