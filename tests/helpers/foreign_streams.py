"""Small streams from x265, FFmpeg's view of a stream, and ways to edit one."""

import re
from dataclasses import replace
from fractions import Fraction
from functools import cache

import av
import av.logging
import numpy as np
from av.bitstream import BitStreamFilterContext

from viewlab.codecs.common.annexb import split_byte_stream
from viewlab.codecs.hevc.syntax.nal import (
    NalType,
    NalUnit,
    is_parameter_set,
    is_slice,
    to_byte_stream,
)
from viewlab.codecs.hevc.syntax.parameter_sets import ParameterSets
from viewlab.codecs.hevc.syntax.pps import read_pps, write_pps
from viewlab.codecs.hevc.syntax.slice_header import read_slice_segment, write_slice_header
from viewlab.codecs.hevc.syntax.sps import read_sps, write_sps
from viewlab.video.frame import Frame

_X265_DEFAULTS = "log-level=none:pools=1:frame-threads=1:info=0:scenecut=0:b-adapt=0:ctu=32"


@cache
def x265_stream(options="", *, frames=9, size=(96, 64), pixel_format="yuv420p", fps=25):
    """A noisy pattern that drifts and fades."""
    encoder = av.CodecContext.create("libx265", "w")
    encoder.width, encoder.height = width, height = size
    encoder.pix_fmt = pixel_format
    encoder.framerate, encoder.time_base = Fraction(fps), 1 / Fraction(fps)
    encoder.options = {"x265-params": f"{_X265_DEFAULTS}:{options}"}
    random = np.random.default_rng(1)
    cells = random.integers(0, 230, (height, width, 3)).repeat(5, axis=0).repeat(5, axis=1)
    packets = []
    for i in range(frames):
        window = cells[i : i + height, 2 * i : 2 * i + width] * (40 - i) // 40
        image = (window + random.integers(0, 12, window.shape)).astype(np.uint8)
        frame = av.VideoFrame.from_ndarray(image, "rgb24").reformat(format=pixel_format)
        frame.pts = i
        packets += encoder.encode(frame)
    return b"".join(bytes(packet) for packet in packets + encoder.encode(None))


def ffmpeg_frames(stream, *, all_views=False):
    """With `all_views`, the two views of a stream alternate."""
    decoder = av.CodecContext.create("hevc", "r")
    decoder.thread_count = 1
    decoder.options = {"view_ids": "-1"} if all_views else {}
    packets = [*decoder.parse(stream), *decoder.parse(None), None]
    return [to_frame(picture) for packet in packets for picture in decoder.decode(packet)]


def to_frame(picture):
    bit_depth = picture.format.components[0].bits
    sample = np.uint8 if bit_depth == 8 else np.uint16
    planes = [
        np.frombuffer(plane, sample).reshape(plane.height, -1)[:, : plane.width].copy()
        for plane in picture.planes[:3]  # FFmpeg 9.1 takes a lone depth layer for alpha
    ]
    return Frame(tuple(planes), bit_depth)


def ffmpeg_trace_lines(stream):
    level = av.logging.get_level()
    av.logging.set_level(av.logging.INFO)
    try:
        with av.logging.Capture() as logs:
            BitStreamFilterContext("trace_headers", "hevc").filter(av.Packet(stream))
    finally:
        av.logging.set_level(level)
    return [line for _, _, line in logs]


def ffmpeg_trace(stream):
    """The values that FFmpeg's header parser reads, by element name without indices."""
    values = {}
    for line in ffmpeg_trace_lines(stream):
        if match := re.match(r"\d+ +(\w+)\S* +[01]+ = (-?\d+)", line):
            values.setdefault(match[1], []).append(int(match[2]))
    return values


def nal_units(stream):
    return [NalUnit.from_bytes(unit.data) for unit in split_byte_stream([stream])]


def joined(units):
    return b"".join(to_byte_stream(unit, starts_access_unit=True) for unit in units)


def _keep(*_):
    pass


def rewritten(units, *, sps=_keep, pps=_keep, header=_keep):
    """Reads and writes back each header of the base layer, after a function has changed it.

    `header` is given the slice header, its NAL unit type and the changed SPS.
    """
    old_sets, new_sets, previous, result = ParameterSets(), ParameterSets(), None, []
    edits = {NalType.SPS: (read_sps, sps, write_sps), NalType.PPS: (read_pps, pps, write_pps)}
    for unit in units:
        kind = unit.nal_unit_type
        if unit.nuh_layer_id == 0 and is_parameter_set(kind):
            old_sets.add(unit)
            if kind in edits:
                read, edit, write = edits[kind]
                edit(parameter_set := read(unit.rbsp))
                unit = replace(unit, rbsp=write(parameter_set))
            new_sets.add(unit)
        elif unit.nuh_layer_id == 0 and is_slice(kind):
            previous, data = read_slice_segment(unit, old_sets.activate, previous)
            active = new_sets.activate(previous.slice_pic_parameter_set_id)
            header(previous, kind, active[0])
            unit = replace(unit, rbsp=write_slice_header(previous, kind, *active) + data)
        result.append(unit)
    return result
