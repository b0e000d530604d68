"""NAL units: their types and two-byte header (7.3.1, 7.4.2)."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Self

from viewlab.codecs.common.annexb import START_CODE, escape, unescape
from viewlab.codecs.common.coder import check_range
from viewlab.support.errors import StreamError

MAX_SUB_LAYERS = 7


class NalType(IntEnum):
    """The NAL unit types of table 7-1, without the reserved and unspecified values."""

    TRAIL_N = 0
    TRAIL_R = 1
    TSA_N = 2
    TSA_R = 3
    STSA_N = 4
    STSA_R = 5
    RADL_N = 6
    RADL_R = 7
    RASL_N = 8
    RASL_R = 9
    BLA_W_LP = 16
    BLA_W_RADL = 17
    BLA_N_LP = 18
    IDR_W_RADL = 19
    IDR_N_LP = 20
    CRA = 21
    VPS = 32
    SPS = 33
    PPS = 34
    ACCESS_UNIT_DELIMITER = 35
    END_OF_SEQUENCE = 36
    END_OF_BITSTREAM = 37
    FILLER_DATA = 38
    PREFIX_SEI = 39
    SUFFIX_SEI = 40


def is_irap(nal_unit_type: int) -> bool:
    return NalType.BLA_W_LP <= nal_unit_type <= NalType.CRA


def is_idr(nal_unit_type: int) -> bool:
    return nal_unit_type in (NalType.IDR_W_RADL, NalType.IDR_N_LP)


def is_rasl(nal_unit_type: int) -> bool:
    return nal_unit_type in (NalType.RASL_N, NalType.RASL_R)


def is_slice(nal_unit_type: int) -> bool:
    return nal_unit_type <= NalType.RASL_R or is_irap(nal_unit_type)


def is_parameter_set(nal_unit_type: int) -> bool:
    return NalType.VPS <= nal_unit_type <= NalType.PPS


def is_dispensable(data: bytes) -> bool:
    """Whether a unit, however damaged, is empty or of a type that no picture depends on."""
    kind = data[0] >> 1 & 63 if data else NalType.FILLER_DATA
    return kind == NalType.ACCESS_UNIT_DELIMITER or kind >= NalType.FILLER_DATA


@dataclass(frozen=True, slots=True)
class NalUnit:
    nal_unit_type: int
    rbsp: bytes = b""
    nuh_layer_id: int = 0
    temporal_id: int = 0

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        if len(data) < 2:
            raise StreamError("the data is cut short in a NAL unit header")
        header = int.from_bytes(data[:2])
        check_range("forbidden_zero_bit", header >> 15, 0, 0)
        temporal_id = check_range("nuh_temporal_id_plus1", header & 7, 1, MAX_SUB_LAYERS) - 1
        return cls(header >> 9, unescape(data[2:]), (header >> 3) & 63, temporal_id)

    def to_bytes(self) -> bytes:
        """The unit's bytes, without a start code."""
        header = self.nal_unit_type << 9 | self.nuh_layer_id << 3 | self.temporal_id + 1
        return header.to_bytes(2) + escape(self.rbsp)


def to_byte_stream(unit: NalUnit, *, starts_access_unit: bool = False) -> bytes:
    """The unit behind the shortest start code that B.2.2 allows."""
    needs_zero_byte = starts_access_unit or is_parameter_set(unit.nal_unit_type)
    return b"\0" * needs_zero_byte + START_CODE + unit.to_bytes()
