"""The decoded picture hash SEI message (D.2.20)."""

from viewlab.codecs.common.coder import Coder, Fields, Reader, Writer
from viewlab.codecs.common.picture_hash import DECODED_PICTURE_HASH, PictureHash, code_digests
from viewlab.codecs.common.sei import SeiMessage


def read_picture_hash(message: SeiMessage, plane_count: int) -> PictureHash:
    picture_hash = PictureHash()
    _code_picture_hash(Reader(message.payload), picture_hash, plane_count)
    return picture_hash


def write_picture_hash(picture_hash: PictureHash) -> SeiMessage:
    """The message for a suffix SEI NAL unit."""
    writer = Writer()
    _code_picture_hash(writer, picture_hash, len(picture_hash.digests))
    return SeiMessage(DECODED_PICTURE_HASH, writer.to_bytes())


def _code_picture_hash(coder: Coder, picture_hash: PictureHash, plane_count: int) -> None:
    Fields(coder, picture_hash).u("hash_type", 8)
    code_digests(coder, picture_hash, plane_count, "picture_")
