"""The rate of an HEVC stream whose pictures last several ticks, which FFmpeg takes for one."""

import re
from contextlib import suppress
from fractions import Fraction

import av
from av.bitstream import BitStreamFilterContext

from viewlab.video.ffmpeg import captured_log

_ELEMENT = re.compile(r"\d+ +(\S+) +[01]+ = (\d+)")


def rate_in_headers(track: av.VideoStream) -> Fraction | None:
    """The rate by the first SPS of a bare stream (E.3.2). None leaves the rate to FFmpeg."""
    with captured_log(av.logging.INFO) as log, suppress(av.FFmpegError, ValueError):
        BitStreamFilterContext("trace_headers", track)  # lists the parameter sets as it opens
    _, _, sps = "".join(message for *_, message in log).partition("Sequence Parameter Set")
    values = dict(reversed(_ELEMENT.findall(sps.partition("Parameter Set")[0])))
    highest = values.get("sps_max_sub_layers_minus1")
    ticks = values.get(f"elemental_duration_in_tc_minus1[{highest}]")
    if ticks is None or "0" in (values["vui_time_scale"], values["vui_num_units_in_tick"]):
        return None
    tick = Fraction(int(values["vui_num_units_in_tick"]), int(values["vui_time_scale"]))
    return 1 / (tick * (int(ticks) + 1))
