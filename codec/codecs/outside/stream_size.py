"""Counts the bits of a stream that viewlab does not decode."""

import mmap
import re
from itertools import chain, pairwise
from pathlib import Path

from viewlab.support.files import file_errors

_START_CODE = re.compile(b"\x00?\x00\x00\x01")
_PICTURE_HASH = 132
_MAX_HASH_UNIT_BYTES = 128
# Where the two-byte NAL unit header has its type, and the type of a suffix SEI.
_SUFFIX_SEI = {"hevc": (9, 0x3F, 40), "vvc": (3, 0x1F, 24)}


def counted_bits(stream: Path, codec: str) -> int:
    """The file's bits, but for HEVC's and VVC's NAL units that hold a picture hash alone."""
    with (
        file_errors(stream),
        stream.open("rb") as file,
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data,
    ):
        size = len(data)
        if codec in _SUFFIX_SEI:
            codes = [match.span() for match in _START_CODE.finditer(data)]
            for (start, body), (end, _) in pairwise(chain(codes, [(size, size)])):
                if end - body <= _MAX_HASH_UNIT_BYTES and _is_hash(data[body:end], codec):
                    size -= end - start
    return 8 * size


def _is_hash(unit: bytes, codec: str) -> bool:
    shift, mask, suffix_sei = _SUFFIX_SEI[codec]
    payload = unit[2:].replace(b"\x00\x00\x03", b"\x00\x00").rstrip(b"\x00")
    return (
        int.from_bytes(unit[:2]) >> shift & mask == suffix_sei
        and len(payload) > 2
        and (payload[0], payload[1]) == (_PICTURE_HASH, len(payload) - 3)
    )
