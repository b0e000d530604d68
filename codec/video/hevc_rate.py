"""The rate of an HEVC stream whose pictures last several ticks, which FFmpeg takes for one."""

from contextlib import suppress
from fractions import Fraction

from viewlab.codecs.common.annexb import split_byte_stream
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit
from viewlab.codecs.hevc.syntax.sps import read_sps
from viewlab.support.errors import StreamError


def rate_in_headers(parameter_sets: bytes) -> Fraction | None:
    """From the first SPS of a byte stream. None leaves the rate to FFmpeg, which reads more."""
    with suppress(StreamError):
        for found in split_byte_stream([parameter_sets]):
            unit = NalUnit.from_bytes(found.data)
            if unit.nal_unit_type == NalType.SPS and unit.nuh_layer_id == 0:
                vui = read_sps(unit.rbsp).vui
                return vui.fps if vui and vui.hrd else None
    return None
