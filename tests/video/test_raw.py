import pytest

from helpers.clips import digests, write_random_clip
from viewlab.support.errors import InputError
from viewlab.video.sequence import open_sequence


def test_the_format_comes_from_the_name(tmp_path):
    path = tmp_path / "clip_16x8_50fps_10bit.yuv"
    frames = write_random_clip(path, bit_depth=10)
    sequence = open_sequence(path)
    assert (sequence.name, sequence.format.fps) == ("clip", 50)
    assert digests(sequence.frames()) == digests(frames)


def test_options_go_before_the_name(tmp_path):
    path = tmp_path / "clip_32x32_50fps_10bit.yuv"
    frames = write_random_clip(path)
    sequence = open_sequence(path, size=(16, 8), fps=24, bit_depth=8)
    assert sequence.format.fps == 24
    assert digests(sequence.frames()) == digests(frames)


@pytest.mark.parametrize(
    ("name", "true_depth", "cause"),
    [
        ("clip.yuv", 8, "picture size of raw video is unknown"),
        ("clip_16x8.yuv", 8, "frame rate is unknown"),
        ("clip_16x10_25.yuv", 8, "768 bytes is no whole number of 16x10 8-bit 4:2:0 frames"),
        ("clip_16x8_25_nv12.yuv", 8, "its name says nv12"),
        ("clip_16x8_25.yuv", 10, "two bytes each"),
        ("clip_16x8_25_10bit.yuv", 8, "frame 0: .* too large for 10 bits"),
    ],
)
def test_a_file_that_does_not_fit_its_format_is_never_read(tmp_path, name, true_depth, cause):
    write_random_clip(tmp_path / name, count=4, bit_depth=true_depth)
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        digests(open_sequence(tmp_path / name).frames())


def test_a_file_that_shrinks_after_opening_is_noticed(tmp_path):
    path = tmp_path / "clip_16x8_25.yuv"
    write_random_clip(path)
    sequence = open_sequence(path)
    write_random_clip(path, count=2)
    with pytest.raises(InputError, match="shorter"):
        digests(sequence.frames())
