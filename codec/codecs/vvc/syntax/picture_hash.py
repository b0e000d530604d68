"""The decoded picture hash SEI message (H.274 8.8)."""

from viewlab.codecs.common.coder import Coder, Reader, Writer
from viewlab.codecs.common.picture_hash import DECODED_PICTURE_HASH, PictureHash, code_digests
from viewlab.codecs.common.sei import SeiMessage


def read_picture_hash(message: SeiMessage) -> PictureHash:
    picture_hash = PictureHash()
    _code_picture_hash(Reader(message.payload), picture_hash)
    return picture_hash


def write_picture_hash(picture_hash: PictureHash) -> SeiMessage:
    """The message for a suffix SEI NAL unit."""
    writer = Writer()
    _code_picture_hash(writer, picture_hash)
    return SeiMessage(DECODED_PICTURE_HASH, writer.to_bytes())


def _code_picture_hash(coder: Coder, picture_hash: PictureHash) -> None:
    picture_hash.hash_type = coder.u("dph_sei_hash_type", picture_hash.hash_type, 8)
    is_single = coder.flag("dph_sei_single_component_flag", len(picture_hash.digests) == 1)
    coder.u("dph_sei_reserved_zero_7bits", 0, 7)
    code_digests(coder, picture_hash, 1 if is_single else 3, "dph_sei_picture_")
