"""Rules for subpictures that the conformance streams leave open, judged by FFmpeg."""

from dataclasses import replace

import pytest

import viewlab
from helpers.clips import digests
from helpers.vvc_headers import joined, nal_units
from helpers.vvenc import ffmpeg_frames
from viewlab.codecs.vvc.syntax.nal import NalType
from viewlab.codecs.vvc.syntax.pps import read_pps, write_pps
from viewlab.codecs.vvc.syntax.sps_coding import read_sps, write_sps


def filtering_across_every_other(unit, parity):
    if unit.nal_unit_type == NalType.SPS:
        sps = read_sps(unit.rbsp)
        for index, subpicture in enumerate(sps.subpicture_info.subpictures):
            subpicture.sps_loop_filter_across_subpic_enabled_flag = index % 2 == parity
        return replace(unit, rbsp=write_sps(sps))
    if unit.nal_unit_type == NalType.PPS:
        pps = read_pps(unit.rbsp)
        pps.partition.pps_loop_filter_across_tiles_enabled_flag = True
        pps.partition.pps_loop_filter_across_slices_enabled_flag = True
        return replace(unit, rbsp=write_pps(pps))
    return unit


@pytest.mark.parametrize("parity", [0, 1])
def test_neighbours_may_disagree_on_filtering_across_their_boundary(conformance, parity):
    units = nal_units(conformance["SUBPIC_C"]["path"].read_bytes())
    stream = joined(filtering_across_every_other(unit, parity) for unit in units)
    ours = digests(picture.frame for picture in viewlab.decode(stream, check_hashes=False))
    assert ours == digests(ffmpeg_frames(stream))
