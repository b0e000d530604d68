from dataclasses import astuple
from fractions import Fraction

import pytest

from viewlab.video.hints import NameTags, parse_fps


@pytest.mark.parametrize(
    ("stem", "tags"),
    [
        ("clip_416x240_50fps_10bit", ("416x240", "50", "10", None)),
        ("BasketballPass_416x240_50", ("416x240", "50", None, None)),
        ("NebutaFestival_2560x1600_60_10bit_crop", ("2560x1600", "60", "10", None)),
        ("Harbor_8192x4096_30fps_8bit_420_erp", ("8192x4096", "30", "8", "4:2:0")),
        ("Kimono_1920x1080_24_10bit_444", ("1920x1080", "24", "10", "4:4:4")),
        ("a-1280X720p59.94-yuv422p10le", ("1280X720", "59.94", "10", "4:2:2")),
        ("depth_64x48_gray16le", ("64x48", None, "16", "4:0:0")),
        ("take_400_64x48_60Hz", ("64x48", "60", None, None)),
        ("clip_64x48_420", ("64x48", None, None, "4:2:0")),
        ("clip_64x48_10_bit", ("64x48", None, "10", None)),
        ("clip_64x48_03", ("64x48", None, None, None)),
        ("foreman_cif", (None, None, None, None)),
    ],
)
def test_names_give_size_rate_depth_and_sampling(stem, tags):
    assert astuple(NameTags.parse(stem)) == tags


@pytest.mark.parametrize("value", [29.97, "29.97", "30000/1001", "30000:1001", 30000 / 1001])
def test_every_spelling_of_an_ntsc_rate_is_exact(value):
    assert parse_fps(value) == Fraction(30000, 1001)


@pytest.mark.parametrize("value", [0, -25, "25/0", "fast", True, float("inf"), 10**12])
def test_other_values_are_no_frame_rate(value):
    with pytest.raises(ValueError, match="frame rate"):
        parse_fps(value)
