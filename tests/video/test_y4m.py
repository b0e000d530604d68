from fractions import Fraction

import av
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers.clips import digests, write_random_clip
from viewlab.support.errors import InputError
from viewlab.video.sequence import open_sequence

PICTURE = bytes(range(12))
VALID = b"YUV4MPEG2 W4 H2 F25:1 C420jpeg\n" + 2 * (b"FRAME\n" + PICTURE)


def open_bytes(folder, data, **options):
    path = folder / "clip.y4m"
    path.write_bytes(data)
    return open_sequence(path, **options)


@pytest.mark.parametrize(
    ("bit_depth", "has_chroma", "pixel_format"),
    [(8, True, "yuv420p"), (10, True, "yuv420p10le"), (8, False, "gray"), (10, False, "gray10le")],
)
def test_ffmpeg_and_our_reader_get_back_what_was_written(
    tmp_path, bit_depth, has_chroma, pixel_format
):
    path = tmp_path / "vidéo 1.y4m"
    frames = write_random_clip(path, fps="30000/1001", bit_depth=bit_depth, has_chroma=has_chroma)
    with av.open(path) as container:
        assert container.streams.video[0].average_rate == Fraction(30000, 1001)
        packets = [bytes(packet) for packet in container.demux() if packet.size]
        assert container.streams.video[0].codec_context.format.name == pixel_format
    assert packets == [frame.to_bytes() for frame in frames]
    for written, read in zip(frames, open_sequence(path).frames(), strict=True):
        assert all(map(np.array_equal, written.planes, read.planes))


@pytest.mark.parametrize(
    "header",
    [
        b"W4 H2 F15:1 Ip A128:117",
        b"C420mpeg2 F30:2 H2 W4 XYSCSS=420MPEG2 XCOLORRANGE=LIMITED",
        b"W4  H2 F15:1 I? C420paldv\r",
    ],
)
def test_tags_come_in_any_order_and_the_default_is_8_bit_420(tmp_path, header):
    data = b"YUV4MPEG2 " + header + b"\nFRAME Ip Xnote\n" + PICTURE + b"FRAME\n" + PICTURE
    sequence = open_bytes(tmp_path, data)
    assert (str(sequence.format), sequence.format.fps) == ("4x2 8-bit 4:2:0", 15)
    assert [frame.to_bytes() for frame in sequence.frames()] == [PICTURE, PICTURE]


def test_a_classic_qcif_header_has_no_colour_tag(tmp_path):
    header = b"YUV4MPEG2 W176 H144 F15:1 Ip A128:117\nFRAME\n"
    sequence = open_bytes(tmp_path, header + bytes(176 * 144 * 3 // 2))
    assert (str(sequence.format), sequence.frame_count) == ("176x144 8-bit 4:2:0", 1)


@pytest.mark.parametrize(
    ("tag", "chroma", "expected"),
    [
        (b"C444", [10, 20, 0, 0, 30, 41, 0, 3], [25, 1]),
        (b"C422", [10, 0, 21, 4], [16, 2]),
        (b"XYSCSS=422", [10, 0, 21, 4], [16, 2]),
        (b"C411", [10, 20], [15, 15]),
        (b"Cmono", [], [128, 128]),
    ],
)
def test_other_samplings_become_420_with_a_note(tmp_path, caplog, tag, chroma, expected):
    data = b"YUV4MPEG2 W4 H2 F25:1 " + tag + b"\nFRAME\n" + PICTURE[:8] + 2 * bytes(chroma)
    (frame,) = open_bytes(tmp_path, data).frames()
    assert frame.to_bytes() == PICTURE[:8] + 2 * bytes(expected)
    assert "to 4:2:0" in caplog.text


@pytest.mark.parametrize(
    ("tag", "note"), [(b"It", "interlaced"), (b"XCOLORRANGE=FULL XOTHER=1", "full range")]
)
def test_fields_and_full_range_are_read_as_they_are_with_a_note(tmp_path, caplog, tag, note):
    sequence = open_bytes(tmp_path, VALID.replace(b"C420jpeg", tag))
    assert [frame.to_bytes() for frame in sequence.frames()] == [PICTURE, PICTURE]
    assert note in caplog.text


def test_the_largest_picture_is_accepted(tmp_path):
    with (tmp_path / "a.y4m").open("wb") as file:
        file.write(b"YUV4MPEG2 W16384 H8192 F25:1\nFRAME\n")
        file.truncate(file.tell() + 16384 * 8192 * 3 // 2)
    assert str(open_sequence(tmp_path / "a.y4m").format) == "16384x8192 8-bit 4:2:0"


def test_an_odd_size_is_padded_with_a_note(tmp_path, caplog):
    (frame,) = open_bytes(tmp_path, b"YUV4MPEG2 W3 H1 F25:1\nFRAME\n" + PICTURE[:7]).frames()
    assert [plane.tolist() for plane in frame.planes] == [2 * [[0, 1, 2, 2]], [[3, 4]], [[5, 6]]]
    assert "padded 3x1 to 4x2" in caplog.text


def test_a_stated_rate_replaces_the_header_but_a_stated_format_cannot(tmp_path, caplog):
    sequence = open_bytes(tmp_path, VALID, fps=50, bit_depth=10)
    assert (sequence.format.fps, sequence.format.bit_depth) == (50, 8)
    assert "its own 8 bits" in caplog.text
    with pytest.raises(InputError, match="not of the size given"):
        open_bytes(tmp_path, VALID, size="8x8")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (PICTURE, "does not begin with"),
        (VALID[:-1], "cut short in frame 1"),
        (VALID.replace(b"W4", b"W2"), "no FRAME line where frame 1"),
        (VALID.replace(b"W4", b"W-4"), "W tag"),
        (VALID.replace(b"F25:1", b"F0:0"), "frame rate is unknown"),
        (VALID.replace(b"F25:1", b"F25:0"), "F tag"),
        (VALID.replace(b"420jpeg", b"410"), "'410' is not supported"),
        (VALID.replace(b"W4", b"W4" + 4096 * b" "), "longer than 4096 bytes"),
        (b"YUV4MPEG2 W4 H2 F25:1\n", "no frames"),
        (b"YUV4MPEG2 W99999 H99999 F25:1\n", "outside the limits"),
        (b"YUV4MPEG2 W4 H2 F25:1 C420p10\nFRAME\n" + 2 * PICTURE, "frame 0: .* too large for 10"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(tmp_path, data, cause):
    with pytest.raises(InputError, match=f"clip.y4m: .*{cause}"):
        digests(open_bytes(tmp_path, data).frames())


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.integers(0, len(VALID)), st.integers(0, 3), st.text("0129 :\nWFC\xff", max_size=4))
def test_an_edited_file_is_read_whole_or_refused(tmp_path_factory, position, removed, inserted):
    data = VALID[:position] + inserted.encode("latin-1") + VALID[position + removed :]
    try:
        sequence = open_bytes(tmp_path_factory.getbasetemp(), data)
    except InputError:
        return
    assert [str(frame) for frame in sequence.frames()] == sequence.frame_count * [
        str(sequence.format)
    ]
