"""The header trace, held against FFmpeg's and against the stream's own bits."""

import re
from dataclasses import replace

import pytest

import viewlab
from helpers.foreign_streams import ffmpeg_trace_lines, joined, nal_units, x265_stream
from helpers.views import made_up_views
from viewlab.codecs.common.coder import Reader
from viewlab.codecs.hevc.syntax.nal import NalType

# FFmpeg splits these into single flags or bytes.
RUNS = {"profile_compatibility_flags", "constraint_flags", "alignment_bit_equal_to_zero"}
RUNS |= {"picture_md5", "picture_crc", "sei_payload"}
OTHER_NAMES = {"ff_byte", "chroma_offset_l0", "chroma_offset_l1"}


def ffmpeg_units(stream):
    """For each NAL unit, the name, bits and value of its elements by position."""
    units = []
    for line in ffmpeg_trace_lines(stream):
        if match := re.match(r"(\d+) +(\w+)\S* +([01]+) = (-?\d+)", line):
            if match[2] == "forbidden_zero_bit":
                units.append({})
            units[-1][int(match[1])] = match[2], match[3], int(match[4])
    return units


@pytest.mark.parametrize("options", ["hash=1:weightb=1:slices=2:wpp=1", "hash=2:info=1:keyint=3"])
def test_positions_and_values_are_those_of_ffmpeg(options):
    stream = x265_stream(options, frames=5)
    for unit, theirs in zip(viewlab.trace_headers(stream), ffmpeg_units(stream), strict=True):
        all_bits = "".join(bits for _, bits, _ in theirs.values())
        assert sum(element.length for element in unit.elements) == len(all_bits)
        for name, value, position, length in unit.elements:
            if name in RUNS:
                assert value == int(all_bits[position : position + length], 2)
            else:
                their_name, bits, their_value = theirs[position]
                assert (value, length) == (their_value, len(bits)), name
                assert their_name in OTHER_NAMES or set(name.split("_")) <= {*their_name.split("_")}


def test_our_extension_and_every_layer_are_traced(tmp_path):
    stream = tmp_path / "views.hevc"
    settings = {"tools.illumination": True, "preset": "fast"}
    viewlab.encode(made_up_views(2, 64, 48, 1), stream, condition="jct3v", settings=settings)
    units = [unit for unit in viewlab.trace_headers(stream) if unit.nal_type == "PPS"]
    flags = {u.layer: e.value for u in units for e in u.elements if e.name == "illumination"}
    assert flags["texture1"] == 1
    selected = viewlab.trace_headers(stream, layer="depth0")
    assert {unit.layer for unit in selected if unit.nal_type.startswith("IDR")} == {"depth0"}


def test_pictures_are_selected_by_output_index():
    units = list(viewlab.trace_headers(x265_stream("hash=1:bframes=3"), pictures="1,4"))
    assert [unit.nal_type for unit in units[:3]] == ["VPS", "SPS", "PPS"]
    assert [unit.nal_type for unit in units[4::2]] == ["SUFFIX_SEI"] * 2
    pocs = [e.value for u in units for e in u.elements if e.name == "slice_pic_order_cnt_lsb"]
    assert pocs == [4, 1]


def traced_until(error, stream, **selection):
    units = []
    with pytest.raises(viewlab.StreamError, match=error):
        units.extend(viewlab.trace_headers(stream, **selection))
    assert type(Reader(b"")) is Reader
    return units


@pytest.mark.parametrize("pictures", [None, "0"])
def test_a_refused_stream_is_traced_up_to_its_first_slice(pictures):
    stream = x265_stream(frames=1, pixel_format="yuv444p")
    _, sps, _, first_slice = traced_until("4:4:4", stream, pictures=pictures)
    assert ("chroma_format_idc", 3) in [element[:2] for element in sps.elements]
    assert first_slice.elements[-1].name == "slice_pic_parameter_set_id"


def test_the_value_at_fault_ends_the_trace():
    vps, sps, pps, *_ = nal_units(x265_stream(frames=1))
    assert pps.nal_unit_type == NalType.PPS
    stream = joined([vps, sps, replace(pps, rbsp=b"\x01\xff")])
    last = traced_until("at byte .* is 254", stream)[-1].elements[-1]
    assert last == ("pps_pic_parameter_set_id", 254, 16, 15)
