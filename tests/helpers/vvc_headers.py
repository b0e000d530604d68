"""VVC streams of real headers around made-up slice data, and ways to read them."""

import csv
import re
from dataclasses import replace
from typing import NamedTuple

import av
from av.bitstream import BitStreamFilterContext

from viewlab.codecs.common.annexb import split_byte_stream
from viewlab.codecs.common.coder import Writer
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.traced_unit import TracedUnit
from viewlab.codecs.vvc.decoder.assembly import assemble_pictures
from viewlab.codecs.vvc.decoder.planning import plan_pictures
from viewlab.codecs.vvc.syntax.aps import write_aps
from viewlab.codecs.vvc.syntax.layout import PictureLayout
from viewlab.codecs.vvc.syntax.list_structs import ListEntry, ListStruct
from viewlab.codecs.vvc.syntax.nal import (
    IDR_TYPES,
    RANDOM_ACCESS_TYPES,
    NalType,
    NalUnit,
    to_byte_stream,
)
from viewlab.codecs.vvc.syntax.picture_header import PictureHeader, write_picture_header
from viewlab.codecs.vvc.syntax.pps import Pps, write_pps
from viewlab.codecs.vvc.syntax.reference_lists import RefPicList
from viewlab.codecs.vvc.syntax.slice_header import SliceHeader, SliceType, write_slice_header
from viewlab.codecs.vvc.syntax.sps import Sps
from viewlab.codecs.vvc.syntax.sps_coding import write_sps
from viewlab.codecs.vvc.syntax.tiles import PicturePartition
from viewlab.codecs.vvc.trace import VvcTracer

SLICE_DATA = b"\x5a\x80"
END_OF_SEQUENCE = NalUnit(NalType.END_OF_SEQUENCE)


def conformance_rows(data_dir):
    """The rows of the conformance streams' table, each with its stream's `path`."""
    with (data_dir / "vvc" / "expected.csv").open(encoding="utf-8") as table:
        return [row | {"path": data_dir / "vvc" / row["file"]} for row in csv.DictReader(table)]


def small_sps(**changes):
    """Four by four CTUs of 32x32."""
    size = {"sps_pic_width_max_in_luma_samples": 128, "sps_pic_height_max_in_luma_samples": 128}
    return replace(Sps(sps_log2_ctu_size_minus5=0, **size), **changes)


def small_pps(**changes):
    return replace(
        Pps(pps_pic_width_in_luma_samples=128, pps_pic_height_in_luma_samples=128), **changes
    )


def tiling(widths=(4,), heights=(4,), **changes):
    return PicturePartition(
        0, [each - 1 for each in widths], [each - 1 for each in heights], **changes
    )


def reference_list(poc, references):
    steps = [after - before for before, after in zip([poc, *references], references, strict=False)]
    return RefPicList(struct=ListStruct([ListEntry(delta_poc_st=step) for step in steps]))


def aps_unit(aps, kind=NalType.PREFIX_APS):
    return NalUnit(kind, write_aps(aps))


class HeaderMaker:
    """Makes the units of pictures that share an SPS and a PPS."""

    def __init__(self, sps=None, pps=None):
        self.sps, self.pps = sps or small_sps(), pps or small_pps()
        self.sets = [
            NalUnit(NalType.SPS, write_sps(self.sps)),
            NalUnit(NalType.PPS, write_pps(self.pps)),
        ]

    def picture(self, kind, poc, references=(), *, slices=({},), temporal_id=0, **changes):
        """A picture that predicts from those POCs. Each of `slices` changes one slice's header.

        With several slices, the picture header has its own unit, and `kind` may be a list.
        """
        layout, is_alone = PictureLayout(self.sps, self.pps), len(slices) == 1
        kinds = kind if isinstance(kind, list) else [kind] * len(slices)
        header = PictureHeader(
            ph_gdr_or_irap_pic_flag=set(kinds) <= RANDOM_ACCESS_TYPES,
            ph_gdr_pic_flag=kind == NalType.GDR,
            ph_inter_slice_allowed_flag=bool(references),
            ph_pic_parameter_set_id=self.pps.pps_pic_parameter_set_id,
            ph_pic_order_cnt_lsb=poc % (1 << self.sps.poc_lsb_bits),
        )
        header = replace(header, **changes)
        rbsp = write_picture_header(header, layout)
        units = [] if is_alone else [NalUnit(NalType.PICTURE_HEADER, rbsp, 0, temporal_id)]
        for own_kind, own in zip(kinds, slices, strict=True):
            part = SliceHeader(header, is_alone)
            if references and own_kind not in IDR_TYPES:
                part.sh_slice_type, part.num_ref_idx_active = SliceType.P, (len(references), 0)
                part.ref_pic_lists = reference_list(poc, references), RefPicList()
            rbsp = write_slice_header(replace(part, **own), own_kind, layout) + SLICE_DATA
            units.append(NalUnit(own_kind, rbsp, 0, temporal_id))
        return units

    def idr(self, **changes):
        """The parameter sets and a first picture."""
        return self.sets + self.picture(NalType.IDR_N_LP, 0, **changes)

    def trailing(self, poc, references=(), **changes):
        return self.picture(NalType.TRAIL, poc, references, **changes)


class Forger(Writer):
    """A writer that puts any given values into the bits, and goes on as if it had not."""

    def __init__(self, **values):
        super().__init__()
        self._values = values

    def u(self, name, value, bits):
        super().u(name, self._values.get(name, value), bits)
        return value

    def ue(self, name, value, low, high):
        super().ue(name, self._values.get(name, value), 0, 1 << 32)
        return value

    def se(self, name, value, low, high):
        super().se(name, self._values.get(name, value), -(1 << 31), 1 << 31)
        return value


def nal_units(stream):
    return [NalUnit.from_bytes(unit.data) for unit in split_byte_stream([stream])]


def joined(units):
    return b"".join(map(to_byte_stream, units))


class Plan(NamedTuple):
    decoded: list
    output: list
    notes: list


class _KeptNotes(StreamNotes):
    def __init__(self, kept):
        super().__init__(None)
        self.remark, self.fault = kept.extend, kept.append


def planned(stream, plan=None):
    """Plans a stream, or a list of units. Each planned picture is its own handle."""
    plan = plan or Plan([], [], [])
    notes = _KeptNotes(plan.notes)

    def start(picture):
        plan.decoded.append(picture)
        return picture

    units = split_byte_stream([stream if isinstance(stream, bytes) else joined(stream)])
    plan.output.extend(plan_pictures(assemble_pictures(units, notes), start, notes))
    return plan


def pocs(pictures):
    return [picture.poc for picture in pictures]


def traced(stream):
    tracer = VvcTracer()
    for source in split_byte_stream([stream]):
        unit = TracedUnit(source.offset, source.size)
        tracer.read(source.data, unit)
        yield unit


def ffmpeg_traced(stream):
    """For each NAL unit, the name, bits and value of its elements by position."""
    level, units = av.logging.get_level(), []
    av.logging.set_level(av.logging.INFO)
    try:
        with av.logging.Capture() as logs:
            BitStreamFilterContext("trace_headers", "vvc").filter(av.Packet(stream))
    finally:
        av.logging.set_level(level)
    for _, _, line in logs:
        if match := re.match(r"(\d+) +(\w+)\S* +([01]+) = (-?\d+)", line):
            if match[2] == "forbidden_zero_bit":
                units.append({})
            units[-1][int(match[1])] = match[2], match[3], int(match[4])
    return units
