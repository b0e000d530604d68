"""Other encoders' streams decode to the pictures that FFmpeg and HM get."""

import csv
import hashlib
from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from helpers.foreign_streams import ffmpeg_frames, joined, nal_units, rewritten, x265_stream
from viewlab import decode_to_file
from viewlab.codecs.common.annexb import split_byte_stream
from viewlab.codecs.hevc.syntax.long_term import LongTermEntry
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit, is_idr, is_rasl, is_slice
from viewlab.codecs.hevc.syntax.profile import ProfileIdc
from viewlab.codecs.hevc.syntax.scaling_lists import ScalingList, ScalingListData
from viewlab.codecs.hevc.syntax.short_term_rps import ShortTermRps
from viewlab.codecs.hevc.syntax.slice_header import SliceType
from viewlab.codecs.hevc.syntax.sps import LongTermCandidate, read_sps
from viewlab.codecs.hevc.syntax.timing import Timing
from viewlab.codecs.hevc.syntax.vps import read_vps, write_vps
from viewlab.codecs.streams import decode
from viewlab.support.errors import InputError

OPEN_GOPS = "keyint=8:min-keyint=8:bframes=3:open-gop=1:repeat-headers=1"
CLOSED_GOPS = "keyint=8:min-keyint=8:bframes=3:open-gop=0"


def assert_decodes_as_ffmpeg(stream):
    pictures = list(decode(stream))
    assert pictures
    assert [p.frame.digest() for p in pictures] == [f.digest() for f in ffmpeg_frames(stream)]
    assert [picture.index for picture in pictures] == list(range(len(pictures)))
    return [picture.poc for picture in pictures]


def test_every_view_of_each_sample_stream_has_its_md5(data_dir):
    folder = data_dir / "streams"
    expected = defaultdict(dict)
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        if not row["file"].startswith("../"):  # the long movie is left to test_source.py
            expected[row["file"]][f"texture{row['view']}"] = (int(row["frames"]), row["md5"])
    assert len(expected["htm_three_views.hevc"]) == 3
    assert {name: counts_and_md5s(folder / name) for name in expected} == expected


def counts_and_md5s(path):
    md5s, counts = defaultdict(hashlib.md5), Counter()
    for picture in decode(path):
        counts[picture.layer] += 1
        for plane in picture.frame.planes:
            md5s[picture.layer].update(plane.astype(plane.dtype.newbyteorder("<")).tobytes())
    return {layer: (counts[layer], md5.hexdigest()) for layer, md5 in md5s.items()}


@pytest.mark.parametrize("pixel_format", ["yuv420p", "yuv420p10le", "gray", "gray10le"])
def test_each_format_is_cropped_to_its_window(pixel_format):
    assert_decodes_as_ffmpeg(x265_stream("hash=1", size=(90, 68), pixel_format=pixel_format))


@pytest.mark.parametrize("option", [1, 2, 3])
@pytest.mark.parametrize("pixel_format", ["yuv420p", "yuv420p10le"])
def test_each_of_x265s_hashes_passes_in_a_picture_of_several_ctu_rows(option, pixel_format):
    assert_decodes_as_ffmpeg(
        x265_stream(f"hash={option}", frames=2, size=(64, 76), pixel_format=pixel_format)
    )


@pytest.mark.parametrize(
    ("options", "frames", "profile"),
    [("keyint=1", 2, ProfileIdc.FORMAT_RANGE_EXTENSIONS), ("total-frames=1", 1, 3)],
    ids=["Main Intra", "Main Still Picture"],
)
def test_the_tools_count_and_not_the_signalled_profile(options, frames, profile):
    stream = x265_stream(options, frames=frames)
    assert read_sps(nal_units(stream)[1].rbsp).profile_tier_level.general.profile_idc == profile
    assert_decodes_as_ffmpeg(stream)


@pytest.mark.parametrize("depths", [(8, 10), (10, 8), (9, 10)])
def test_luma_and_chroma_may_differ_in_depth(depths):
    """FFmpeg refuses that. But without SAO each plane decodes as if all had its depth."""

    def relabelled(luma, chroma):
        def set_depths(sps):
            sps.bit_depth_luma_minus8, sps.bit_depth_chroma_minus8 = luma - 8, chroma - 8

        return joined(rewritten(nal_units(x265_stream("sao=0:weightb=1")), sps=set_depths))

    frames = [picture.frame for picture in decode(relabelled(*depths))]
    for index, depth in enumerate([*depths, depths[1]]):
        for ours, theirs in zip(frames, ffmpeg_frames(relabelled(depth, depth)), strict=True):
            assert np.array_equal(ours.planes[index], theirs.at_bit_depth(10).planes[index])


def test_constrained_intra_prediction():
    stream = x265_stream("constrained-intra=1:intra-refresh=1:keyint=4:bframes=0:hash=1")
    assert len(assert_decodes_as_ffmpeg(stream)) == 9


def test_upper_temporal_layers_may_be_dropped():
    units = nal_units(x265_stream("temporal-layers=3:bframes=3:hash=1", frames=9))
    for highest, step in enumerate((4, 2, 1)):
        kept, level = [], 0
        for unit in units:
            level = unit.temporal_id if is_slice(unit.nal_unit_type) else level
            kept += [unit] * (level <= highest)
        assert assert_decodes_as_ffmpeg(joined(kept)) == list(range(0, 9, step))


def test_the_poc_outgrows_its_low_bits():
    stream = x265_stream("log2-max-poc-lsb=4:bframes=1:b-pyramid=0:ref=1", frames=36)
    assert assert_decodes_as_ffmpeg(stream) == list(range(36))


def test_parameter_sets_may_change_at_an_idr_picture():
    other = x265_stream(size=(64, 72), pixel_format="yuv420p10le")
    assert assert_decodes_as_ffmpeg(x265_stream() + other) == [*range(9), *range(9)]


def test_a_change_of_size_goes_into_raw_yuv_but_not_into_y4m(tmp_path, caplog):
    path = tmp_path / "clip.hevc"
    path.write_bytes(stream := x265_stream() + x265_stream(size=(64, 72)))
    decode_to_file(path, tmp_path / "out.yuv")
    expected = b"".join(frame.to_bytes() for frame in ffmpeg_frames(stream))
    assert (tmp_path / "out.yuv").read_bytes() == expected
    assert "picture 9 changes from 96x64 8-bit 4:2:0 to 64x72" in caplog.text
    with pytest.raises(InputError, match=r"Y4M cannot hold; write \.yuv"):
        decode_to_file(path, tmp_path / "out.y4m")
    assert not (tmp_path / "out.y4m").exists()


def test_a_pps_may_change_between_any_two_pictures():
    def shift_chroma(pps):
        pps.pps_cb_qp_offset = 6

    units = nal_units(x265_stream("bframes=0"))
    changed = joined(units[:6] + rewritten(units, pps=shift_chroma)[2:3] + units[6:])
    assert_decodes_as_ffmpeg(changed)
    assert ffmpeg_frames(changed)[-1].digest() != ffmpeg_frames(joined(units))[-1].digest()


def test_radl_pictures_are_decoded_when_tuning_in():
    """x265 4.3 made the stream, with `radl=2` in closed GOPs of 8. 4.4 ignores that option."""
    units = nal_units(Path(__file__).with_name("radl.bin").read_bytes())
    tail = units[[unit.nal_unit_type for unit in units].index(NalType.VPS, 1) :]
    assert assert_decodes_as_ffmpeg(joined(tail))[:3] == [-2, -1, 0]


@pytest.fixture
def around_cra():
    """The units before and from the headers of a CRA picture with POC 8 and RASL pictures."""
    units = nal_units(x265_stream(OPEN_GOPS, frames=13))
    kinds = [unit.nal_unit_type for unit in units]
    assert any(map(is_rasl, kinds))
    cut = kinds.index(NalType.VPS, 1)
    return units[:cut], units[cut:]


def test_rasl_pictures_are_decoded_in_mid_stream(around_cra):
    before, after = around_cra
    assert assert_decodes_as_ffmpeg(joined(before + after)) == list(range(13))


def test_rasl_pictures_are_skipped_when_tuning_in(around_cra):
    assert assert_decodes_as_ffmpeg(joined(around_cra[1])) == list(range(8, 13))


@pytest.mark.parametrize("headers", [0, 3])
def test_pictures_before_the_first_random_access_point_are_skipped(around_cra, caplog, headers):
    before, after = around_cra
    stream = joined(before[:headers] + before[4:] + after)
    assert [picture.poc for picture in decode(stream)] == list(range(8, 13))
    assert "skipping 4 slices" in caplog.text
    assert_decodes_as_ffmpeg(stream)


def test_a_picture_that_is_only_kept_for_later_may_be_missing():
    def allow_long_term(sps):
        sps.long_term_ref_pics_present_flag = True
        sps.long_term_candidates = [LongTermCandidate(100, False)]
        sps.sub_layer_ordering[-1].max_dec_pic_buffering_minus1 = 5

    def keep_absent_pictures(header, kind, sps):
        if header.slice_type == SliceType.P:
            header.short_term_ref_pic_set_sps_flag = False
            header.short_term_ref_pic_set = ShortTermRps.of([-1], kept=[-20])
            header.long_term_rps.num_long_term_sps = 1
            header.long_term_rps.entries = [LongTermEntry(0, 100)]

    units = nal_units(x265_stream("bframes=0:ref=1:hash=1"))
    stream = joined(rewritten(units, sps=allow_long_term, header=keep_absent_pictures))
    assert assert_decodes_as_ffmpeg(stream) == list(range(9))


def test_an_end_of_sequence_before_a_cra_picture_drops_waiting_and_rasl_pictures(around_cra):
    before, after = around_cra
    pocs = assert_decodes_as_ffmpeg(joined([*before, NalUnit(NalType.END_OF_SEQUENCE), *after]))
    assert pocs == [*range(3), *range(8, 13)]


def test_a_bla_picture_drops_its_rasl_pictures(around_cra):
    before, after = around_cra
    spliced = [
        replace(unit, nal_unit_type=NalType.BLA_W_LP) if unit.nal_unit_type == NalType.CRA else unit
        for unit in after
    ]
    assert assert_decodes_as_ffmpeg(joined(before + spliced)) == [*range(5), *range(8, 13)]


def test_no_output_of_prior_pics_drops_the_pictures_that_still_wait():
    def drop_prior_pictures(header, kind, sps):
        header.no_output_of_prior_pics_flag = is_idr(kind)

    units = rewritten(nal_units(x265_stream(CLOSED_GOPS, frames=13)), header=drop_prior_pictures)
    assert assert_decodes_as_ffmpeg(joined(units)) == [*range(6), *range(5)]


def test_an_end_of_sequence_before_an_idr_picture_drops_nothing():
    sequence = x265_stream() + joined([NalUnit(NalType.END_OF_SEQUENCE)])
    assert assert_decodes_as_ffmpeg(2 * sequence) == [*range(9), *range(9)]


def test_a_picture_that_is_not_output_still_serves_as_a_reference():
    def allow_hiding(pps):
        pps.output_flag_present_flag = True

    def hide_fifth(header, kind, sps):
        header.pic_output_flag = header.slice_pic_order_cnt_lsb != 4

    units = rewritten(nal_units(x265_stream("bframes=3")), pps=allow_hiding, header=hide_fifth)
    assert assert_decodes_as_ffmpeg(joined(units)) == [0, 1, 2, 3, 5, 6, 7, 8]


def test_long_term_references_in_a_modified_list():
    def allow_long_term(sps):
        sps.long_term_ref_pics_present_flag = True
        sps.sub_layer_ordering[-1].max_dec_pic_buffering_minus1 = 4

    def allow_modification(pps):
        pps.lists_modification_present_flag = True

    def put_first_picture_first(header, kind, sps):
        poc = header.slice_pic_order_cnt_lsb
        if header.slice_type == SliceType.P and poc > 1:
            header.short_term_ref_pic_set_sps_flag = False
            header.short_term_ref_pic_set = ShortTermRps.of([-1])
            header.long_term_rps.entries = [LongTermEntry(0, 0, True, poc % 2 == 0)]
            header.list_entry_l0 = [1, 0]

    units = rewritten(
        nal_units(x265_stream("bframes=0:ref=2:weightp=0")),
        sps=allow_long_term,
        pps=allow_modification,
        header=put_first_picture_first,
    )
    assert assert_decodes_as_ffmpeg(joined(units)) == list(range(9))


def test_the_scaling_lists_of_the_pps_win():
    def add_lists(pps):
        pps.scaling_list_data = data = ScalingListData()
        for size_id in range(4):
            ramp = list(range(5, 69 if size_id else 21))
            data.lists[size_id, 0] = ScalingList(True, 0, 3, ramp)
            data.lists[size_id, 3] = ScalingList(False, 1 if size_id == 3 else 3)

    units = rewritten(nal_units(x265_stream("scaling-list=default")), pps=add_lists)
    assert len(assert_decodes_as_ffmpeg(joined(units))) == 9


def test_pictures_tell_their_type_qp_and_share_of_the_stream():
    stream = x265_stream("qp=30:ipratio=1:pbratio=1:bframes=1:hash=1:aud=1:slices=2", frames=3)
    pictures = list(decode(stream))
    assert [(p.layer, p.slice_type, p.qp) for p in pictures] == [("texture0", t, 30) for t in "IBP"]
    hashes = [
        unit for unit in split_byte_stream([stream]) if unit.data[0] >> 1 == NalType.SUFFIX_SEI
    ]
    assert len(hashes) == 3
    assert sum(p.bits for p in pictures) == 8 * (len(stream) - sum(unit.size for unit in hashes))
    assert pictures[0].bits == 8 * hashes[0].offset


def test_the_frame_rate_comes_from_the_vui_or_else_the_vps():
    def without_vui(sps):
        sps.vui = None

    def fps_of(units):
        return next(decode(joined(units))).fps

    vps_unit, *rest = nal_units(x265_stream(frames=1, fps=Fraction(30000, 1001)))
    timed_vps = replace(read_vps(vps_unit.rbsp), timing=Timing(1, 50))
    timed_unit = replace(vps_unit, rbsp=write_vps(timed_vps))
    assert fps_of([timed_unit, *rest]) == Fraction(30000, 1001)
    assert fps_of([timed_unit, *rewritten(rest, sps=without_vui)]) == 50
    assert fps_of(rewritten(rest, sps=without_vui)) is None
