import av
import imageio.v3 as imageio
import numpy as np
import pytest
from PIL import Image

from viewlab.support.errors import InputError
from viewlab.video.sequence import open_sequence

GREY = np.zeros((2, 2), np.uint8)
DEEP = 0x12F4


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
    ("codec", "pixel_format", "is_colour"),
    [
        ("png", "gray16be", False),
        ("png", "ya16be", False),
        ("png", "rgb48be", True),
        ("png", "rgba64be", True),
        ("tiff", "gray16le", False),
        ("tiff", "rgb48le", True),
        ("pgm", "gray16be", False),
        ("ppm", "rgb48be", True),
    ],
)
def test_a_16_bit_image_keeps_its_low_bits(tmp_path, codec, pixel_format, is_colour):
    encoder = av.CodecContext.create(codec, "w")
    encoder.width, encoder.height, encoder.pix_fmt = 2, 2, pixel_format
    picture = av.VideoFrame(2, 2, pixel_format)
    np.frombuffer(memoryview(picture.planes[0]), ">u2" if "be" in pixel_format else "<u2")[:] = DEEP
    (tmp_path / f"a.{codec}").write_bytes(bytes(encoder.encode(picture)[0]))
    (frame,) = open_sequence(tmp_path / f"a.{codec}", fps=25).frames()
    luma = round(256 * (16 + 219 * DEEP / 65535)) if is_colour else DEEP
    assert (frame.bit_depth, frame.planes[0][0, 0]) == (16, luma)


@pytest.mark.parametrize(
    ("mode", "luma", "has_alpha"),
    [("1", 255, False), ("LA", 255, True), ("P", 235, False), ("RGBA", 235, True)],
)
def test_white_in_each_kind_of_png(tmp_path, caplog, mode, luma, has_alpha):
    Image.new("RGB", (2, 2), "white").convert(mode).save(tmp_path / "a.png")
    (frame,) = open_sequence(tmp_path / "a.png", fps=25).frames()
    assert [plane[0, 0] for plane in frame.planes] == [luma, 128, 128]
    assert ("dropped alpha" in caplog.text) == has_alpha


@pytest.mark.parametrize("size", [(16385, 2), (16384, 8193), (99999, 99999)])
def test_a_size_beyond_the_limits_is_refused_from_the_header_alone(tmp_path, size):
    (tmp_path / "a.pgm").write_bytes(b"P5 %d %d 255\n" % size)
    with pytest.raises(InputError, match=r"a\.pgm: .* outside the limit"):
        open_sequence(tmp_path / "a.pgm", fps=25)


def test_each_row_of_a_tall_colour_image_is_converted(tmp_path):
    rows = np.arange(200, dtype=np.uint8)
    imageio.imwrite(tmp_path / "a.png", np.broadcast_to(rows[:, None, None], (200, 2, 3)))
    (frame,) = open_sequence(tmp_path / "a.png", fps=25).frames()
    assert frame.planes[0][:, 0].tolist() == [round(16 + 219 * row / 255) for row in range(200)]


def test_the_last_field_of_a_pattern_is_the_number(tmp_path):
    (tmp_path / "my%20dog_7.png").write_bytes(imageio.imwrite("<bytes>", GREY, extension=".png"))
    assert open_sequence(tmp_path / "my%20dog_%d.png", fps=25).frame_count == 1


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


@pytest.mark.parametrize("name", ["stack.tif", "animated.png"])
def test_further_pictures_in_an_image_file_get_a_line(tmp_path, caplog, name):
    first, *others = (Image.fromarray(GREY + value) for value in (7, 8, 9))
    first.save(tmp_path / name, save_all=True, append_images=others)
    (frame,) = open_sequence(tmp_path / name, fps=25).frames()
    assert frame.planes[0][0, 0] == 7
    assert f"read only the first of the 3 pictures in {name}" in caplog.text
