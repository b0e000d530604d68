"""Every header of the conformance streams is written back to the bytes that it came from."""

from helpers.vvc_headers import conformance_rows
from viewlab.codecs.common.annexb import split_byte_stream
from viewlab.codecs.common.picture_hash import DECODED_PICTURE_HASH
from viewlab.codecs.common.sei import read_sei
from viewlab.codecs.vvc.syntax.aps import read_aps, write_aps
from viewlab.codecs.vvc.syntax.nal import SLICE_TYPES, NalType, NalUnit
from viewlab.codecs.vvc.syntax.parameter_sets import ParameterSets
from viewlab.codecs.vvc.syntax.picture_hash import read_picture_hash, write_picture_hash
from viewlab.codecs.vvc.syntax.picture_header import read_picture_header, write_picture_header
from viewlab.codecs.vvc.syntax.pps import read_pps, write_pps
from viewlab.codecs.vvc.syntax.slice_header import read_slice, write_slice_header
from viewlab.codecs.vvc.syntax.sps_coding import read_sps, write_sps
from viewlab.codecs.vvc.syntax.vps import read_vps, write_vps

SETS = {
    NalType.VPS: (read_vps, write_vps),
    NalType.SPS: (read_sps, write_sps),
    NalType.PPS: (read_pps, write_pps),
    NalType.PREFIX_APS: (read_aps, write_aps),
    NalType.SUFFIX_APS: (read_aps, write_aps),
}


def assert_written_back(stream):
    sets, picture_header = ParameterSets(), None
    for source in split_byte_stream([stream]):
        unit = NalUnit.from_bytes(source.data)
        kind = unit.nal_unit_type
        if kind in SETS:
            read, write = SETS[kind]
            assert (
                NalUnit(kind, write(read(unit.rbsp)), 0, unit.temporal_id).to_bytes() == source.data
            )
            sets.add(unit)
        elif kind == NalType.PICTURE_HEADER:
            picture_header = read_picture_header(unit.rbsp, sets.activate)
            assert write_picture_header(picture_header, picture_header.layout) == unit.rbsp
        elif kind in SLICE_TYPES:
            header, data = read_slice(unit, sets.activate, picture_header)
            assert write_slice_header(header, kind, header.layout) + data == unit.rbsp
        elif kind == NalType.SUFFIX_SEI:
            for message in read_sei(unit.rbsp):
                if message.payload_type == DECODED_PICTURE_HASH:
                    assert write_picture_hash(read_picture_hash(message)) == message


def test_the_conformance_streams_are_written_back(data_dir):
    for row in conformance_rows(data_dir):
        assert_written_back(row["path"].read_bytes())
