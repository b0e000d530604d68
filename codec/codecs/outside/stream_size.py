"""Counts the bits of a stream that viewlab does not decode."""

import mmap
import re
from collections import Counter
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
    return sum(bits_by_layer_id(stream, codec).values())


def bits_by_layer_id(stream: Path, codec: str) -> dict[int, int]:
    """The counted bits by rising `nuh_layer_id`. Only HEVC's layers are told apart."""
    with (
        file_errors(stream),
        stream.open("rb") as file,
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data,
    ):
        sizes = Counter({0: len(data)})
        codes = [of.span() for of in _START_CODE.finditer(data)] if codec in _SUFFIX_SEI else []
        for (start, body), (end, _) in pairwise(chain(codes, [(len(data), len(data))])):
            sizes[0] -= end - start
            if end - body > _MAX_HASH_UNIT_BYTES or not _is_hash(data[body:end], codec):
                header = int.from_bytes(data[body : body + 2])
                sizes[header >> 3 & 0x3F if codec == "hevc" else 0] += end - start
    return {layer_id: 8 * size for layer_id, size in sorted(sizes.items())}


def _is_hash(unit: bytes, codec: str) -> bool:
    shift, mask, suffix_sei = _SUFFIX_SEI[codec]
    payload = unit[2:].replace(b"\x00\x00\x03", b"\x00\x00").rstrip(b"\x00")
    return (
        int.from_bytes(unit[:2]) >> shift & mask == suffix_sei
        and len(payload) > 2
        and (payload[0], payload[1]) == (_PICTURE_HASH, len(payload) - 3)
    )
