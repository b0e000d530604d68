import av
import imageio.v3 as imageio
import numpy as np
import pytest

from viewlab.errors import InputError
from viewlab.video.sequence import open_sequence

GREY = np.zeros((2, 2), np.uint8)


def test_images_come_in_the_order_of_their_numbers_whatever_the_padding(tmp_path):
    for number in (8, 9, 10, 11):
        imageio.imwrite(tmp_path / f"left_{number}.png", GREY + number)
    sequence = open_sequence(tmp_path / "left_%04d.png", fps=25)
    assert (sequence.name, len(sequence.input_paths)) == ("left", 4)
    assert [frame.planes[0][0, 0] for frame in sequence.frames()] == [8, 9, 10, 11]


@pytest.mark.parametrize(
    ("rgb", "yuv"),
    [
        ((0, 0, 0), [16, 128, 128]),
        ((255, 255, 255, 255), [235, 128, 128]),
        ((255, 0, 0), [63, 102, 240]),
        ((0, 255, 0), [173, 42, 26]),
        ((0, 0, 255), [32, 240, 118]),
    ],
)
def test_rgb_gives_the_bt709_colour_bar_values(tmp_path, caplog, rgb, yuv):
    imageio.imwrite(tmp_path / "a.png", np.full((2, 2, len(rgb)), rgb, np.uint8))
    (frame,) = open_sequence(tmp_path / "a.png", fps=25).frames()
    assert [plane[0, 0] for plane in frame.planes] == yuv
    assert "BT.709, limited range" in caplog.text


@pytest.mark.parametrize(
    ("pixel_format", "shape", "luma"),
    [
        ("gray16be", (2, 2), 0x12F4),
        ("rgb48be", (2, 2, 3), round(256 * (16 + 219 * 0x12F4 / 65535))),
    ],
)
def test_16_bit_png_keeps_its_low_bits(tmp_path, pixel_format, shape, luma):
    encoder = av.CodecContext.create("png", "w")
    encoder.width, encoder.height, encoder.pix_fmt = 2, 2, pixel_format
    picture = av.VideoFrame.from_ndarray(np.full(shape, 0x12F4, np.uint16), pixel_format)
    (tmp_path / "a.png").write_bytes(bytes(encoder.encode(picture)[0]))
    (frame,) = open_sequence(tmp_path / "a.png", fps=25).frames()
    assert (frame.bit_depth, frame.planes[0][0, 0]) == (16, luma)


@pytest.mark.parametrize(
    ("images", "cause"),
    [
        ({}, "no image matches"),
        ({"1": GREY, "3": GREY}, "1.png and 3.png have a gap"),
        ({"1": GREY, "01": GREY}, "have the same number"),
        ({"1": GREY, "2": GREY.repeat(2, 1)}, "2.png: is 4x2 .* the first picture is 2x2"),
    ],
)
def test_images_that_make_no_sequence_are_refused(tmp_path, images, cause):
    for name, image in images.items():
        imageio.imwrite(tmp_path / f"{name}.png", image)
    with pytest.raises(InputError, match=cause):
        open_sequence(tmp_path / "%d.png", fps=25).content_hash()


def test_a_damaged_image_is_named(tmp_path):
    (tmp_path / "a.png").write_bytes(imageio.imwrite("<bytes>", GREY, extension=".png")[:40])
    with pytest.raises(InputError, match=r"a\.png: damaged"):
        open_sequence(tmp_path / "a.png", fps=25)
