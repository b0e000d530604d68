"""NAL units: their types and two-byte header (7.3.1, 7.4.2)."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Self

from viewlab.codecs.common.annexb import START_CODE, escape, unescape
from viewlab.codecs.common.coder import check_range
from viewlab.support.errors import StreamError

MAX_SUB_LAYERS = 7
MAX_LAYER_ID = 55
# The elements of the header, with their bits.
NAL_HEADER = {
    "forbidden_zero_bit": 1,
    "nuh_reserved_zero_bit": 1,
    "nuh_layer_id": 6,
    "nal_unit_type": 5,
    "nuh_temporal_id_plus1": 3,
}


class NalType(IntEnum):
    """The NAL unit types of table 5, without the reserved and unspecified values."""

    TRAIL = 0
    STSA = 1
    RADL = 2
    RASL = 3
    IDR_W_RADL = 7
    IDR_N_LP = 8
    CRA = 9
    GDR = 10
    OPI = 12
    DCI = 13
    VPS = 14
    SPS = 15
    PPS = 16
    PREFIX_APS = 17
    SUFFIX_APS = 18
    PICTURE_HEADER = 19
    ACCESS_UNIT_DELIMITER = 20
    END_OF_SEQUENCE = 21
    END_OF_BITSTREAM = 22
    PREFIX_SEI = 23
    SUFFIX_SEI = 24
    FILLER_DATA = 25


IDR_TYPES = frozenset({NalType.IDR_W_RADL, NalType.IDR_N_LP})
IRAP_TYPES = IDR_TYPES | {NalType.CRA}
RANDOM_ACCESS_TYPES = IRAP_TYPES | {NalType.GDR}
LEADING_TYPES = frozenset({NalType.RADL, NalType.RASL})
SLICE_TYPES = RANDOM_ACCESS_TYPES | LEADING_TYPES | {NalType.TRAIL, NalType.STSA}
APS_TYPES = frozenset({NalType.PREFIX_APS, NalType.SUFFIX_APS})
PARAMETER_SET_TYPES = APS_TYPES | {NalType.VPS, NalType.SPS, NalType.PPS}
_WITH_ZERO_BYTE = PARAMETER_SET_TYPES | {NalType.OPI, NalType.DCI}
_DEFINED_TYPES = frozenset(NalType)


def is_dispensable(data: bytes) -> bool:
    """Whether a unit, however damaged, is empty or of a type that no picture depends on."""
    kind = data[1] >> 3 if len(data) > 1 else NalType.FILLER_DATA
    return kind in (NalType.DCI, NalType.ACCESS_UNIT_DELIMITER) or kind >= NalType.PREFIX_SEI


@dataclass(frozen=True, slots=True)
class NalUnit:
    nal_unit_type: int
    rbsp: bytes = b""
    nuh_layer_id: int = 0
    temporal_id: int = 0
    nuh_reserved_zero_bit: int = 0

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        if len(data) < 2:
            raise StreamError("the data is cut short in a NAL unit header")
        first, second = data[:2]
        check_range("forbidden_zero_bit", first >> 7, 0, 0)
        temporal_id = check_range("nuh_temporal_id_plus1", second & 7, 1, MAX_SUB_LAYERS) - 1
        return cls(second >> 3, unescape(data[2:]), first & 63, temporal_id, first >> 6)

    @property
    def is_reserved(self) -> bool:
        """Whether the unit is left to later versions or to applications, and so is ignored."""
        return (
            self.nal_unit_type not in _DEFINED_TYPES
            or self.nuh_layer_id > MAX_LAYER_ID
            or self.nuh_reserved_zero_bit != 0
        )

    def to_bytes(self) -> bytes:
        """The unit's bytes, without a start code."""
        first = self.nuh_reserved_zero_bit << 6 | self.nuh_layer_id
        return bytes([first, self.nal_unit_type << 3 | self.temporal_id + 1]) + escape(self.rbsp)


def to_byte_stream(unit: NalUnit, *, starts_access_unit: bool = False) -> bytes:
    """The unit behind the shortest start code that B.2.2 allows."""
    needs_zero_byte = starts_access_unit or unit.nal_unit_type in _WITH_ZERO_BYTE
    return b"\0" * needs_zero_byte + START_CODE + unit.to_bytes()
