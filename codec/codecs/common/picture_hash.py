"""The MD5, CRC or checksum of each plane of a decoded picture (H.265 D.3.20, H.274 8.8)."""

import binascii
import hashlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Self

import numpy as np

from viewlab.codecs.common.coder import Coder
from viewlab.support.errors import CheckError
from viewlab.video.frame import Plane

DECODED_PICTURE_HASH = 132

# The standard starts from 0xFFFF and appends 16 zero bits. This start has the same effect.
_CRC_START = 0x1D0F


class HashType(IntEnum):
    MD5 = 0
    CRC = 1
    CHECKSUM = 2


_DIGEST_BYTES: dict[int, int] = {HashType.MD5: 16, HashType.CRC: 2, HashType.CHECKSUM: 4}


@dataclass(slots=True)
class PictureHash:
    hash_type: int = HashType.MD5
    digests: list[bytes] = field(default_factory=list)  # by plane; none if the type is reserved

    @classmethod
    def of(cls, planes: Sequence[Plane], bit_depth: int, hash_type: int = HashType.MD5) -> Self:
        """The hash of a whole decoded picture, before cropping."""
        return cls(hash_type, [plane_digest(plane, bit_depth, hash_type) for plane in planes])


def code_digests(coder: Coder, picture_hash: PictureHash, plane_count: int, prefix: str) -> None:
    """Codes the digests, unless their type is reserved. The elements' names begin with `prefix`."""
    if size := _DIGEST_BYTES.get(picture_hash.hash_type):
        name = prefix + HashType(picture_hash.hash_type).name.lower()
        digests = coder.repeat(name, picture_hash.digests, plane_count, bytes)
        picture_hash.digests = [coder.byte_string(name, digest, size) for digest in digests]


def plane_digest(plane: Plane, bit_depth: int, hash_type: int) -> bytes:
    samples = np.ascontiguousarray(plane, "u1" if bit_depth == 8 else "<u2")
    if hash_type == HashType.MD5:
        return hashlib.md5(samples.data, usedforsecurity=False).digest()
    if hash_type == HashType.CRC:
        return binascii.crc_hqx(samples.data, _CRC_START).to_bytes(2)
    height, width = samples.shape
    y, x = np.ogrid[:height, :width]
    mask = (x ^ x >> 8).astype(np.uint8) ^ (y ^ y >> 8).astype(np.uint8)
    sample_bytes = samples.view(np.uint8).reshape(height, width, -1)
    return int((sample_bytes ^ mask[..., np.newaxis]).sum(dtype=np.uint32)).to_bytes(4)


def check_hashes(
    hashes: Iterable[PictureHash],
    planes: Sequence[Plane],
    bit_depths: Sequence[int],
    excuses: Callable[[int, int, bytes], bool] = lambda *_: False,
) -> None:
    """Raises CheckError for a wrong digest, unless `excuses(hash_type, component, digest)`."""
    # A hash that is sent again is not computed again.
    for kind, digests in dict.fromkeys((each.hash_type, tuple(each.digests)) for each in hashes):
        for component, (plane, theirs) in enumerate(zip(planes, digests, strict=False)):
            ours = plane_digest(plane, bit_depths[component], kind)
            if ours != theirs and not excuses(kind, component, theirs):
                raise CheckError(
                    f"the {HashType(kind).name} of plane {'YUV'[component]} is {ours.hex()}, "
                    f"but the stream says {theirs.hex()}"
                )
