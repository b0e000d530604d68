"""The side stream's packets, one for each picture. docs/side-stream.md defines them."""

import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import astuple, dataclass
from fractions import Fraction

from viewlab.codecs.fixed_rate import FIXED_RATE_SUFFIXES
from viewlab.settings.hybrid import HybridSettings
from viewlab.support.errors import StreamError
from viewlab.video.frame import VideoFormat

VERSION = 1
CODECS = tuple(FIXED_RATE_SUFFIXES)

_SIGNATURE = b"CRA"
_MARKER = _SIGNATURE + bytes([VERSION])
_HEADER = struct.Struct(">4s?III")
_DESCRIPTION = struct.Struct(">HHIII?BB")
_CRC = struct.Struct(">I")
_MAX_REREADS = 64  # of the whole file, while looking for packets in damaged data


@dataclass(frozen=True)
class Description:
    """What a receiver needs to know when it tunes in."""

    width: int
    height: int
    fps: Fraction
    frame_count: int
    has_detail: bool
    left_codec: str
    right_codec: str

    @classmethod
    def of(cls, format: VideoFormat, frame_count: int, settings: HybridSettings) -> "Description":
        codecs = settings.left_codec, settings.right_codec
        return cls(format.width, format.height, format.fps, frame_count, settings.detail, *codecs)

    def to_bytes(self) -> bytes:
        width, height, fps, count, has_detail, *codecs = astuple(self)
        rate = fps.as_integer_ratio()
        return _DESCRIPTION.pack(
            width, height, *rate, count, has_detail, *map(CODECS.index, codecs)
        )

    @classmethod
    def from_bytes(cls, data: bytes) -> "Description":
        width, height, ticks, seconds, count, has_detail, left, right = _DESCRIPTION.unpack(data)
        if 0 in (width, height, ticks, seconds, count) or max(left, right) >= len(CODECS):
            raise ValueError("not a description")
        fps = Fraction(ticks, seconds)
        return cls(width, height, fps, count, has_detail, CODECS[left], CODECS[right])


@dataclass(frozen=True)
class Packet:
    """One picture's packet. It is a refresh point if it has a description."""

    index: int
    description: Description | None
    picture_checksum: int
    coded_field: bytes

    def to_bytes(self) -> bytes:
        opening = self.description.to_bytes() if self.description else b""
        body = opening + self.coded_field
        header = _HEADER.pack(_MARKER, bool(opening), self.index, self.picture_checksum, len(body))
        return header + body + _CRC.pack(zlib.crc32(header + body))


def packet_bits(coded_field: bytes, *, is_refresh: bool) -> int:
    return 8 * (_HEADER.size + is_refresh * _DESCRIPTION.size + len(coded_field) + _CRC.size)


def intact_packets(data: bytes) -> list[Packet]:
    """The packets that are not damaged. Raises StreamError for a later version's stream."""
    packets = list(_scan(data))
    version = data[len(_SIGNATURE) : len(_MARKER)]
    if not packets and data.startswith(_SIGNATURE) and version > bytes([VERSION]):
        raise StreamError(
            f"its format version is {version[0]}, and this viewlab reads up to {VERSION}; "
            "upgrade viewlab"
        )
    return packets


def _scan(data: bytes) -> Iterator[Packet]:
    position, allowance = 0, _MAX_REREADS * len(data)
    while allowance > 0 and 0 <= (start := data.find(_MARKER, position)) < len(data) - _HEADER.size:
        end = start + _HEADER.size + _HEADER.unpack_from(data, start)[-1] + _CRC.size
        position = start + 1
        if end <= len(data):
            allowance -= end - start
            if packet := _parse(data[start:end]):
                position = end
                yield packet


def _parse(data: bytes) -> Packet | None:
    covered = data[: -_CRC.size]
    if data[-_CRC.size :] == _CRC.pack(zlib.crc32(covered)):
        _, is_refresh, index, picture_checksum, _ = _HEADER.unpack_from(data)
        body, opening = covered[_HEADER.size :], is_refresh * _DESCRIPTION.size
        with suppress(ValueError, struct.error):
            description = Description.from_bytes(body[:opening]) if is_refresh else None
            return Packet(index, description, picture_checksum, body[opening:])
    return None
