from dataclasses import astuple

import pytest

from viewlab.video.name_tags import NameTags, other_pixel_format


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
        ("camera_64x48_yuvj422p", ("64x48", None, None, "4:2:2")),
        ("foreman_cif", (None, None, None, None)),
    ],
)
def test_names_give_size_rate_depth_and_sampling(stem, tags):
    assert astuple(NameTags.parse(stem)) == tags
    assert other_pixel_format(stem) is None


@pytest.mark.parametrize(
    "tag",
    [
        "nv12",
        "NV21",
        "yv12",
        "uyvy422",
        "yuy2",
        "p010",
        "p010le",
        "rgb24",
        "bgra",
        "gbrp10le",
        "yuva420p",
        "yuv440p",
        "yuv420p10be",
        "gray16be",
    ],
)
def test_a_pixel_format_that_is_not_read_is_found(tag):
    assert other_pixel_format(f"clip_64x48_{tag}_25fps") == tag


@pytest.mark.parametrize("stem", ["rgb_64x48", "p010_64x48", "env12_64x48", "clip_64x48_10b"])
def test_a_word_that_may_mean_something_else_is_no_pixel_format(stem):
    assert other_pixel_format(stem) is None
