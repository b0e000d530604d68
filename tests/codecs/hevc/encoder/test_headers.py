import io
from fractions import Fraction

import av
import pytest
from av.bitstream import BitStreamFilterContext
from hypothesis import given, strategies
from hypothesis import settings as examples

from helpers.gop_tables import any_structure, settings_for
from viewlab.codecs.common.annexb import split_byte_stream
from viewlab.codecs.common.codec import EncoderInput
from viewlab.codecs.common.planning.gop import plan_pictures
from viewlab.codecs.hevc.encoder.headers import stream_headers
from viewlab.codecs.hevc.encoder.layer_sources import layer_sources
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit, is_idr, is_parameter_set
from viewlab.codecs.hevc.syntax.parameter_sets import ParameterSets
from viewlab.codecs.hevc.syntax.references import (
    picture_order_count,
    reference_lists,
    reference_picture_set,
)
from viewlab.codecs.hevc.syntax.slice_header import read_slice_segment
from viewlab.support.errors import InputError
from viewlab.video.clip import Clip
from viewlab.video.frame import VideoFormat
from viewlab.video.sequence import Sequence
from viewlab.video.view import View

CIF = VideoFormat(352, 288, Fraction(30))
SLICE_DATA = b"\x5a\x80"


class UnreadClip(Clip):
    def read(self, indices):
        raise AssertionError(f"the headers asked for the pictures {indices}")


def headers_of(settings, video, frame_count):
    sequence = Sequence("unread", (View(UnreadClip("unread", video, frame_count)),))
    return stream_headers(layer_sources(EncoderInput(sequence), settings))[0]


def stream_of(settings, frame_count, video=CIF, data=SLICE_DATA):
    headers = headers_of(settings, video, frame_count)
    stream = b""
    for plan in plan_pictures(settings, frame_count, video.fps):
        header = headers.slice_header(plan)
        header.cabac_init_flag = plan.slice_type != "I"
        stream += headers.slice_units(plan, header, data)
    return stream


def slices_of(stream):
    parameter_sets = ParameterSets()
    for span in split_byte_stream([stream]):
        unit = NalUnit.from_bytes(span.data)
        if is_parameter_set(unit.nal_unit_type):
            parameter_sets.add(unit)
        else:
            header, data = read_slice_segment(unit, parameter_sets.activate)
            assert data == SLICE_DATA
            yield unit, header, *parameter_sets.activate(0)


def rewritten_by_ffmpeg(stream, options=""):
    """FFmpeg parses every header, with all its range checks, and writes it again."""
    with av.open(io.BytesIO(stream), format="hevc") as container:
        video = container.streams.video[0]
        rewriter = BitStreamFilterContext(f"hevc_metadata{options}", video)
        packets = [packet for packet in container.demux(video) if packet.size]
        return b"".join(bytes(output) for packet in packets for output in rewriter.filter(packet))


@examples(max_examples=50, derandomize=True, deadline=None)
@given(any_structure, strategies.integers(1, 140))
def test_a_decoder_derives_the_plan_from_the_headers(settings, frame_count):
    stream = stream_of(settings, frame_count)
    assert rewritten_by_ffmpeg(stream) == stream
    plans = plan_pictures(settings, frame_count, CIF.fps)
    anchor_poc = 0
    for plan, (unit, header, sps, pps) in zip(plans, slices_of(stream), strict=True):
        poc = 0 if is_idr(unit.nal_unit_type) else picture_order_count(header, sps, anchor_poc)
        if unit.temporal_id == 0 and unit.nal_unit_type in (NalType.TRAIL_R, *range(16, 24)):
            anchor_poc = poc
        assert (poc, header.slice_qp(pps)) == (plan.poc, plan.qp)
        assert plan.temporal_id == unit.temporal_id <= sps.sps_max_sub_layers_minus1
        origin = plan.index - poc
        rps = reference_picture_set(header, sps, poc)
        assert {origin + other for other in rps.retained} == set(plan.kept)
        lists = reference_lists(header, rps)
        assert tuple(tuple(origin + each.poc for each in one) for one in lists) == plan.references
        assert header.collocated_from_l0_flag == plan.collocated_from_l0
        assert header.mvd_l1_zero_flag == plan.mvd_l1_zero


@examples(max_examples=50, derandomize=True, deadline=None)
@given(any_structure, strategies.integers(1, 90))
def test_the_declared_buffer_gives_the_pictures_back_in_order(settings, frame_count):
    """Runs the bumping process of clause C.5.2."""
    (limits,) = headers_of(settings, CIF, frame_count).sps.sub_layer_ordering
    waiting, shown = [], []
    for plan in plan_pictures(settings, frame_count, CIF.fps):
        while len({*waiting, *plan.kept}) > limits.max_dec_pic_buffering_minus1:
            shown.append(waiting.pop(0))
        waiting = sorted([*waiting, plan.index])
        while len(waiting) > limits.max_num_reorder_pics:
            shown.append(waiting.pop(0))
    assert shown + waiting == list(range(frame_count))


# From HM 17.0's streams of 17 CIF frames at QP 32. The bytes are those of the parameter sets and
# slice headers, with their start codes.
@pytest.mark.parametrize(
    ("condition", "buffering", "reordering", "header_bytes"),
    [("random-access", 5, 4, 302), ("low-delay", 4, 0, 291)],
)
def test_hms_buffer_is_declared_in_fewer_bytes(condition, buffering, reordering, header_bytes):
    settings = settings_for(condition)
    (limits,) = headers_of(settings, CIF, 17).sps.sub_layer_ordering
    assert limits.max_dec_pic_buffering_minus1 == buffering
    assert limits.max_num_reorder_pics == reordering
    assert len(stream_of(settings, 17, data=b"")) < header_bytes


def test_the_sps_lists_only_the_reference_sets_that_pay():
    def listed(condition, frame_count):
        sps = headers_of(settings_for(condition), CIF, frame_count).sps
        return len(sps.short_term_ref_pic_sets)

    assert listed("all-intra", 50) == 0
    assert listed("low-delay", 500) == 8  # the table's own, and none of those from the start


@pytest.mark.parametrize(
    ("video", "profile", "pixel_format"),
    [
        (VideoFormat(72, 40, Fraction(50)), "Main", "yuv420p"),
        (VideoFormat(2, 70, Fraction(30000, 1001), 10), "Main 10", "yuv420p10le"),
        (VideoFormat(1918, 1082, Fraction(7)), "Main", "yuv420p"),
        (VideoFormat(33, 17, Fraction(25), has_chroma=False), "Rext", "gray"),
    ],
)
def test_ffmpeg_reads_the_format(video, profile, pixel_format):
    stream = stream_of(settings_for("random-access"), 3, video)
    with av.open(io.BytesIO(stream), format="hevc") as container:
        seen = container.streams.video[0].codec_context
        assert (seen.width, seen.height, seen.framerate) == (video.width, video.height, video.fps)
        assert (seen.profile, seen.pix_fmt) == (profile, pixel_format)


@pytest.mark.parametrize("fps", [15, 30, 60, 120])
@pytest.mark.parametrize("size", [(176, 144), (416, 240), (16, 2048), (1920, 1080), (8192, 4096)])
def test_the_level_is_the_lowest_that_holds_size_and_speed(size, fps):
    levels = {
        (176, 144): (1, 2, 2, 2),
        (416, 240): (2, 2, 2.1, 3),
        (16, 2048): (3, 3, 3, 3),
        (1920, 1080): (4, 4, 4.1, 5),
        (8192, 4096): (6, 6, 6.1, 6.2),
    }
    expected = dict(zip((15, 30, 60, 120), levels[size], strict=True))[fps]
    sps = headers_of(settings_for("random-access"), VideoFormat(*size, Fraction(fps)), 17).sps
    assert sps.profile_tier_level.general_level_idc == round(30 * expected)


def test_a_stream_that_fits_no_level_claims_none():
    video = VideoFormat(3840, 2160, Fraction(30))  # level 5 and up forbid 16x16 CTUs
    sps = headers_of(settings_for("all-intra", ctu_size=16), video, 1).sps
    assert sps.profile_tier_level.general_level_idc == 0
    assert sps.profile_tier_level.general.profile_idc == 0
    assert sps.profile_tier_level.general.profile_compatibility_flags == 0


def test_the_settings_reach_the_stream():
    settings = settings_for(
        "low-delay",
        tools=dict.fromkeys(
            ["deblocking", "sao", "amp", "tmvp", "sign_hiding", "transform_skip"], False
        ),
        ctu_size=16,
        max_transform_depth=2,
        merge_candidates=2,
        cb_qp_offset=-3,
        cr_qp_offset=5,
        qp_group_size=8,
    )
    stream = stream_of(settings, 3)
    assert rewritten_by_ffmpeg(stream) == stream
    *_, (_, header, sps, pps) = slices_of(stream)
    assert header.slice_deblocking_filter_disabled_flag
    assert not sps.sample_adaptive_offset_enabled_flag
    assert not sps.amp_enabled_flag
    assert not pps.sign_data_hiding_enabled_flag
    assert not pps.transform_skip_enabled_flag
    assert not header.slice_temporal_mvp_enabled_flag
    assert (sps.log2_ctu_size, sps.max_transform_hierarchy_depth_inter) == (4, 1)
    assert (header.five_minus_max_num_merge_cand, header.cabac_init_flag) == (3, True)
    assert (pps.pps_cb_qp_offset, pps.pps_cr_qp_offset) == (-3, 5)
    assert (pps.cu_qp_delta_enabled_flag, pps.diff_cu_qp_delta_depth) == (True, 1)


@pytest.mark.parametrize(
    ("video", "message"),
    [
        (VideoFormat(33, 16, Fraction(30)), "even width"),
        (VideoFormat(16, 8194, Fraction(30)), "limit is 16384x8192"),
        (VideoFormat(16, 16, Fraction(29.97)), "frame rate"),
    ],
)
def test_a_format_that_cannot_be_coded_is_refused(video, message):
    with pytest.raises(InputError, match=message):
        headers_of(settings_for("all-intra"), video, 1)


def test_a_table_that_overfills_the_picture_buffer_is_refused():
    backwards = [{"position": n, "references": [-n, 20 - n]} for n in range(19, 0, -1)]
    rows = [{"position": 20, "references": [-20]}, *backwards]
    with pytest.raises(InputError, match="hold 21 pictures"):
        headers_of(settings_for("random-access", gop={"pictures": rows}), CIF, 21)
