"""Files that FFmpeg wrote, taken by the commands as they are."""

import json
import os
from pathlib import Path

import av
import numpy as np
import pytest

import viewlab
from helpers.clips import write_movie

WIDTH, HEIGHT = 18, 10
# Each plane of a test picture is flat, so its value survives any change of sampling.
VALUES = (90, 60, 200, 255)


def flat_picture(pixel_format, size=(WIDTH, HEIGHT)):
    picture = av.VideoFrame(*size, pixel_format)
    bits = picture.format.components[0].bits
    for plane, value in zip(picture.planes, VALUES, strict=False):
        np.frombuffer(memoryview(plane), "u1" if bits == 8 else "<u2")[:] = value << bits - 8
    return picture


def coded_values(command, name, options=""):
    """The notes, and each plane's mean in the reconstruction, on the 8-bit scale."""
    status, out, err = command(f"encode '{name}' -o o.hevc --qp 0 --recon o.y4m --json {options}")
    assert status == 0, err
    frame = next(viewlab.open_sequence("o.y4m").frames())
    scale = 1 << json.loads(out)["bit_depth"] - 8
    return err, tuple(round(plane.mean() / scale) for plane in frame.planes)


@pytest.mark.parametrize(
    ("pixel_format", "note"),
    [
        ("yuv420p", ""),
        ("yuv420p10le", ""),
        ("yuvj420p", "full range"),
        ("yuv411p", "4:1:1 to 4:2:0"),
        ("yuv422p", "4:2:2 to 4:2:0"),
        ("yuv444p10le", "4:4:4 to 4:2:0"),
        ("yuva444p", "dropped alpha"),
        ("yuv420p9le", "10 bits"),
        ("yuv422p12le", "10 bits"),
        ("yuv420p14le", "10 bits"),
        ("yuv444p16le", "10 bits"),
        ("gray", "4:0:0 to 4:2:0"),
        ("gray12le", "10 bits"),
    ],
)
def test_each_colour_tag_of_y4m_is_coded_with_a_line_on_any_change(command, pixel_format, note):
    write_movie("a.y4m", 2 * [flat_picture(pixel_format)], "wrapped_avframe", pixel_format)
    notes, values = coded_values(command, "a.y4m")
    assert values == ((90, 128, 128) if "gray" in pixel_format else VALUES[:3])
    assert note in notes if note else not notes


@pytest.mark.parametrize("pixel_format", ["yuv420p", "yuv422p", "yuv444p"])
@pytest.mark.parametrize(("name", "codec"), [("a.y4m", "wrapped_avframe"), ("a.mkv", "ffv1")])
def test_an_odd_size_is_padded_with_a_line(command, name, codec, pixel_format):
    write_movie(name, 2 * [flat_picture(pixel_format, (17, 9))], codec, pixel_format)
    notes, values = coded_values(command, name)
    assert values == VALUES[:3]
    assert "padded 17x9 to 18x10" in notes


@pytest.mark.parametrize(
    "stem",
    ["a b", "100%d", "{0}", "concat:a|b", "pipe:0", "subfile,a", "映像", os.fsdecode(b"\xe9")],
)
def test_any_name_is_that_of_a_file(command, stem):
    picture = flat_picture("gray")
    write_movie("a.mkv", [picture], "ffv1", "gray")
    write_movie("a.png", [picture], "png", "gray", {"update": "1"})
    write_movie("a.dpx", [picture], "dpx", "gray", {"update": "1"})
    for suffix in (".mkv", ".png", ".dpx"):
        name = Path(f"a{suffix}").rename(stem + suffix)
        assert coded_values(command, name, "--fps 25")[1] == (90, 128, 128)
    Path("o.hevc").rename(f"{stem}.hevc")
    assert command(f"decode '{stem}.hevc' -o '{stem}.y4m'").status == 0
    assert Path(f"{stem}.y4m").read_bytes() == Path("o.y4m").read_bytes()
