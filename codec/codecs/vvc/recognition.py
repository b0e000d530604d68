"""Tells a bare VVC stream from those of HEVC and H.264, which have the same start codes."""

import re
from collections.abc import Callable
from itertools import islice

from viewlab.codecs.common.annexb import split_byte_stream
from viewlab.codecs.common.picture_hash import DECODED_PICTURE_HASH
from viewlab.codecs.common.sei import read_sei
from viewlab.codecs.vvc.syntax.aps import read_aps, write_aps
from viewlab.codecs.vvc.syntax.nal import NalType, NalUnit
from viewlab.codecs.vvc.syntax.picture_hash import read_picture_hash
from viewlab.codecs.vvc.syntax.pps import read_pps, write_pps
from viewlab.codecs.vvc.syntax.sps_coding import read_sps, write_sps
from viewlab.support.errors import StreamError

# A start code, the header of an SPS of layer 0, and an id below 8. To HEVC this would be a slice
# of layer 15 that is not its picture's first.
_USUAL_OPENING = re.compile(rb"\0{2,}\x01\x00\x79[\x00-\x7f]")
_MAX_UNITS = 256


def _holds_hash(rbsp: bytes) -> bool:
    message = read_sei(rbsp)[0]
    return message.payload_type == DECODED_PICTURE_HASH and bool(read_picture_hash(message).digests)


def _holds_adaptation(rbsp: bytes) -> bool:
    aps = read_aps(rbsp)
    return aps.extension_data is None and write_aps(aps) == rbsp


# Any NAL unit header of VVC could be one of HEVC too, so only a unit's contents can show which.
_PROOFS: dict[int, Callable[[bytes], bool]] = {
    NalType.SPS: lambda rbsp: write_sps(read_sps(rbsp)) == rbsp,
    NalType.PPS: lambda rbsp: write_pps(read_pps(rbsp)) == rbsp,
    NalType.PREFIX_APS: _holds_adaptation,
    NalType.SUFFIX_APS: _holds_adaptation,
    NalType.SUFFIX_SEI: _holds_hash,
}


def is_vvc(opening: bytes) -> bool:
    """Whether a unit proves the stream to be VVC, before any has a header that VVC's cannot be."""
    if _USUAL_OPENING.match(opening):
        return True
    try:
        for source in islice(split_byte_stream([opening]), _MAX_UNITS):
            unit = NalUnit.from_bytes(source.data)
            if unit.nuh_reserved_zero_bit:  # as in every parameter set of HEVC
                return False
            if _is_proof(unit):
                return True
    except StreamError:
        return False
    return False


def _is_proof(unit: NalUnit) -> bool:
    try:
        return unit.nal_unit_type in _PROOFS and _PROOFS[unit.nal_unit_type](unit.rbsp)
    except StreamError:
        return False
