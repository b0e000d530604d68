import numpy as np
import pytest

from helpers.foreign_streams import ffmpeg_frames, nal_units, x265_stream
from viewlab.codecs.common.picture_hash import HashType, PictureHash
from viewlab.codecs.common.sei import SeiMessage, read_sei
from viewlab.codecs.hevc.syntax.picture_hash import read_picture_hash, write_picture_hash


@pytest.mark.parametrize("hash_type", HashType)
@pytest.mark.parametrize("pixel_format", ["yuv420p", "yuv420p10le", "gray"])
def test_hashes_equal_those_of_x265(hash_type, pixel_format):
    # x265's chroma CRC covers only the last CTU row.
    size = (272, 64 if hash_type == HashType.CRC else 264)
    stream = x265_stream(
        f"hash={hash_type + 1}:ctu=64", frames=1, size=size, pixel_format=pixel_format
    )
    [frame], [message] = ffmpeg_frames(stream), read_sei(nal_units(stream)[-1].rbsp)
    ours = PictureHash.of(frame.planes, frame.bit_depth, hash_type)
    assert read_picture_hash(message, len(frame.planes)) == ours
    assert write_picture_hash(ours) == message


def test_the_crc_is_the_catalogued_augmented_ccitt():
    plane = np.frombuffer(b"123456789", np.uint8).reshape(3, 3)
    assert PictureHash.of([plane], 8, HashType.CRC).digests == [b"\xe5\xcc"]


@pytest.mark.parametrize("hash_type", HashType)
def test_eight_bit_samples_hash_alike_in_a_padded_16_bit_plane(hash_type):
    padded = np.random.default_rng(0).integers(0, 256, (16, 24), np.uint16)[4:12, 4:20]
    packed = padded.astype(np.uint8)
    assert PictureHash.of([padded], 8, hash_type) == PictureHash.of([packed], 8, hash_type)


def test_a_reserved_hash_type_has_nothing_to_check():
    assert read_picture_hash(SeiMessage(payload=b"\7abc"), 3).digests == []
