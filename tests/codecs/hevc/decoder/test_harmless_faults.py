"""A fault in a part of a stream that no picture depends on costs a warning, and no picture."""

from dataclasses import replace

import pytest

import viewlab
from helpers.clips import digests
from helpers.foreign_streams import ffmpeg_frames, joined, nal_units, rewritten, x265_stream
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit
from viewlab.codecs.hevc.syntax.pps import read_pps, write_pps

STREAM = x265_stream("hash=1")
VPS, SPS, PPS, *PICTURES = UNITS = nal_units(STREAM)


def with_vui(units=UNITS, **values):
    def edit(sps):
        for name, value in values.items():
            setattr(sps.vui, name, value)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("viewlab.codecs.common.coder.check_range", lambda _name, value, *_: value)
        return rewritten(units, sps=edit)


def cut(unit, count):
    return replace(unit, rbsp=unit.rbsp[:-count])


def spare_pps():
    return replace(PPS, rbsp=write_pps(replace(read_pps(PPS.rbsp), pps_pic_parameter_set_id=9)))


def with_reorder_count(count):
    def edit(sps):
        sps.sub_layer_ordering[-1].max_num_reorder_pics = count

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("viewlab.codecs.common.coder.check_range", lambda _name, value, *_: value)
        return rewritten(UNITS, sps=edit)


FAULTS = {
    "max_bytes_per_pic_denom is 20": lambda: joined(
        with_vui(bitstream_restriction_flag=True, max_bytes_per_pic_denom=20)
    ),
    "chroma_sample_loc_type_bottom_field is 9": lambda: joined(
        with_vui(chroma_loc_info_present_flag=True, chroma_sample_loc_type_bottom_field=9)
    ),
    "max_num_reorder_pics is 9": lambda: joined(with_reorder_count(9)),
    "the VUI is damaged": lambda: joined([VPS, cut(SPS, 4), PPS, *PICTURES]),
    "byte 0: the data is cut short": lambda: joined([cut(VPS, 9), SPS, PPS, *PICTURES]),
    "cut short at": lambda: joined([VPS, SPS, PPS, cut(spare_pps(), 2), *PICTURES]),
    "cut short at sei_payload": lambda: joined(
        [VPS, SPS, PPS, NalUnit(NalType.PREFIX_SEI, b"\5\x7fabc\x80"), *PICTURES]
    ),
    "a picture may go unchecked": lambda: STREAM[:-5],
    "forbidden_zero_bit is 1": lambda: STREAM + b"\0\0\1\xce\x01\x80",
    "nuh_temporal_id_plus1 is 0": lambda: STREAM + b"\0\0\1\x46\x00\x50",
    "cut short in a NAL unit header": lambda: STREAM + b"\0\0\1",
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_pictures_are_those_of_the_whole_stream(tmp_path, fault, caplog):
    (path := tmp_path / "clip.hevc").write_bytes(FAULTS[fault]())
    expected = digests(ffmpeg_frames(STREAM))
    assert digests(picture.frame for picture in viewlab.decode(path)) == expected
    (warning,) = caplog.messages
    assert warning.startswith(f"{path}: NAL unit at byte ")
    assert fault in warning
    assert len(viewlab.summarize_stream(path).pictures) == len(expected)
    viewlab.extract(path, tmp_path / "copy.hevc", "texture0")
    assert digests(picture.frame for picture in viewlab.decode(tmp_path / "copy.hevc")) == expected


def test_a_trace_goes_on_after_a_hint_that_is_out_of_range(caplog):
    traced = list(viewlab.trace_headers(FAULTS["max_bytes_per_pic_denom is 20"]()))
    assert len(traced) == len(UNITS)
    assert "max_bytes_per_pic_denom is 20" in caplog.text


def test_the_vui_may_change_within_a_sequence():
    _, other, *_ = with_vui(overscan_info_present_flag=True)
    stream = joined([*UNITS[:5], other, PPS, *UNITS[5:]])
    assert digests(of.frame for of in viewlab.decode(stream)) == digests(ffmpeg_frames(STREAM))


def test_a_damaged_set_is_never_replaced_by_an_earlier_one():
    with pytest.raises(viewlab.StreamError, match="PPS 0 is damaged: the data is cut short"):
        list(viewlab.decode(joined([*UNITS[:5], cut(PPS, 2), *UNITS[5:]])))


def test_further_layers_are_not_dropped_for_a_damaged_vps(tmp_path):
    settings = {"preset": "fast", "multiview.depth": False}
    sequence = viewlab.open_sequence("courtyard-stereo", size="32x32")
    viewlab.encode(sequence, tmp_path / "s.hevc", condition="jct3v", frames=1, settings=settings)
    vps, *others = nal_units((tmp_path / "s.hevc").read_bytes())
    with pytest.raises(viewlab.StreamError, match="VPS 0 is damaged"):
        list(viewlab.decode(joined([cut(vps, 9), *others])))


def test_pictures_that_come_out_of_order_are_named(caplog):
    pocs = [picture.poc for picture in viewlab.decode(joined(with_reorder_count(0)))]
    assert pocs != sorted(pocs)
    assert caplog.messages == [
        "the stream: it states too small a buffer, so pictures come out of order"
    ]
