"""What changes the samples' meaning, their rate or their choice is honoured, or named in a line."""

import struct
from fractions import Fraction
from itertools import accumulate

import av
import numpy as np
import pytest
from PIL import Image, ImageOps

import viewlab
from helpers.clips import digests, write_random_clip
from helpers.foreign_streams import ffmpeg_frames, joined, nal_units, rewritten, x265_stream
from viewlab.codecs.common.sei import SeiMessage, write_sei
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit
from viewlab.codecs.hevc.syntax.timing import Hrd, SubLayerHrd

STREAM = x265_stream("bframes=0", frames=7)
ONE = 1 << 16


def movie(path, ticks=(4,) * 6, *, first=0, tracks=1, stream=STREAM):
    """The pictures of `stream`, with gaps of so many 120ths of a second."""
    (bare := path.with_suffix(".hevc")).write_bytes(stream)
    with av.open(bare, options={"framerate": "30"}) as source, av.open(path, "w") as out:
        outputs = [out.add_stream_from_template(source.streams.video[0]) for _ in range(tracks)]
        packets = [packet for packet in source.demux() if packet.size]
        for packet, time in zip(packets, accumulate([first, *ticks]), strict=True):
            for track in outputs:
                copy = av.Packet(bytes(packet))
                copy.stream, copy.time_base = track, Fraction(1, 120)
                copy.pts = copy.dts = time
                copy.duration, copy.is_keyframe = 4, packet.is_keyframe
                out.mux(copy)
    return path


def with_matrix(path, a, b, c, d):
    """In the track's header, which has the last of the file's two matrices."""
    identity, wanted = (
        struct.pack(">9i", *(ONE * of for of in (w, x, 0, y, z, 0, 0, 0)), 1 << 30)
        for w, x, y, z in ((1, 0, 0, 1), (a, b, c, d))
    )
    before, _, after = path.read_bytes().rpartition(identity)
    path.write_bytes(before + wanted + after)
    return path


def untimed():
    return joined(rewritten(nal_units(STREAM), sps=lambda sps: setattr(sps, "vui", None)))


@pytest.mark.parametrize("name", ["a.mp4", "a.mov", "a.ts"])
@pytest.mark.parametrize(("ticks", "fps"), [((3, 5, 4, 4, 3, 5), 30), ((4, 4, 16, 4, 4, 4), 20)])
def test_unevenly_timed_pictures_run_at_their_mean_rate(tmp_path, name, ticks, fps, caplog):
    path = movie(tmp_path / name, ticks)
    assert viewlab.open_sequence(path).format.fps == fps
    assert next(viewlab.decode(path)).fps == fps
    line = f"{path}: its pictures are unevenly timed, so their mean rate of {fps} fps is used"
    assert caplog.messages == [line, line]
    assert viewlab.open_sequence(path, fps=50).format.fps == 50
    assert len(caplog.messages) == 2


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv", "a.ts"])
def test_rounded_time_stamps_are_even(tmp_path, name, caplog):
    path = movie(tmp_path / name, stream=untimed())
    rates = [viewlab.open_sequence(path).format.fps, next(viewlab.decode(path)).fps]
    assert {round(rate) for rate in rates} == {30}  # so few milliseconds also fit 29.97
    assert not caplog.messages


@pytest.mark.parametrize(
    ("matrix", "shown", "words"),
    [
        ((-1, 0, 0, -1), lambda plane: np.rot90(plane, 2), "turned by 180 degrees"),
        # As a phone tags a portrait: its first row becomes the last column.
        ((0, 1, -1, 0), lambda plane: np.rot90(plane, -1), "turned clockwise by 90 degrees"),
        ((0, -1, 1, 0), np.rot90, "turned anticlockwise by 90 degrees"),
        ((-1, 0, 0, 1), np.fliplr, "mirrored"),
        ((1, 0, 0, -1), np.flipud, "mirrored"),
        ((1, 1, -1, 1), lambda plane: plane, "odd angle, which is not applied"),
    ],
)
def test_a_movie_is_turned_as_it_is_tagged(tmp_path, matrix, shown, words, caplog):
    path = with_matrix(movie(tmp_path / "a.mp4", stream=untimed()), *matrix)
    expected = (viewlab.Frame(tuple(map(shown, of.planes))) for of in ffmpeg_frames(STREAM))
    assert digests(viewlab.open_sequence(path).frames()) == digests(expected)
    assert digests(of.frame for of in viewlab.decode(path)) == digests(ffmpeg_frames(STREAM))
    read, decoded = caplog.messages
    assert words in read
    assert decoded == f"{path}: is tagged as turned or mirrored, which is not applied"


@pytest.mark.parametrize("tag", range(1, 9))
@pytest.mark.parametrize("name", ["a.png", "a.jpg", "a.tif"])
def test_an_image_is_turned_as_pillow_shows_it(tmp_path, name, tag):
    exif = Image.Exif()
    exif[0x0112] = tag
    samples = np.random.default_rng(0).integers(0, 256, (8, 16), np.uint8)
    Image.fromarray(samples).save(tmp_path / name, exif=exif)
    with (tmp_path / name).open("rb") as file, Image.open(file) as image:
        expected = np.asarray(ImageOps.exif_transpose(image))
    (frame,) = viewlab.open_sequence(tmp_path / name, fps=1).frames()
    assert np.array_equal(frame.planes[0], expected)


@pytest.mark.parametrize(
    ("options", "words", "y4m_tag"),
    [
        ("range=full", "full range", "XCOLORRANGE=FULL"),
        ("interlace=tff", "each field is read as a picture of its own", "I?"),
        ("sar=14", "not square (4:3)", "A4:3"),
        ("transfer=smpte2084:colorprim=bt2020", "its colours are HDR (PQ), BT.2020", "Ip"),
        ("transfer=arib-std-b67", "HDR (HLG)", "Ip"),
        ("colormatrix=smpte170m", "its colours are BT.601", "Ip"),
    ],
)
def test_every_command_names_what_the_samples_mean(command, tmp_path, options, words, y4m_tag):
    (tmp_path / "a.hevc").write_bytes(x265_stream(f"bframes=0:{options}", frames=7))
    movie(tmp_path / "b.mp4", stream=(tmp_path / "a.hevc").read_bytes())
    lines = [
        "inspect @",
        "extract @ -o c.hevc --layers texture0",
        "metrics @ @",
        "decode @ -o a.y4m",
    ]
    for line in lines:
        for name in ("a.hevc", "b.mp4"):
            outcome = command(line.replace("@", name))
            assert (outcome.status, outcome.err.count(words)) == (0, 1)
    assert y4m_tag in (tmp_path / "a.y4m").read_bytes().partition(b"\n")[0].decode().split()


@pytest.mark.parametrize(
    ("kind", "payload", "words"),
    [
        (45, "818100000000", "two views packed into one"),
        (47, "10000080", "turned or mirrored"),
        (19, "0100", "film grain"),
        (147, "12", "HDR (HLG)"),
        (45, "d0", None),
        (47, "00000080", None),
        (19, "c0", None),
    ],
)
def test_decoding_names_the_messages_that_change_the_shown_picture(kind, payload, words, caplog):
    units = nal_units(STREAM)
    units.insert(
        3, NalUnit(NalType.PREFIX_SEI, write_sei([SeiMessage(kind, bytes.fromhex(payload))]))
    )
    list(viewlab.decode(joined(units)))
    assert [words in line for line in caplog.messages] == [True] * bool(words)


def test_a_display_window_and_a_change_of_rate_are_named(caplog):
    other = x265_stream("display-window=2,0,0,0", fps=50)
    assert {picture.fps for picture in viewlab.decode(STREAM + other)} == {25, 50}
    (line,) = caplog.messages
    assert "default display window is not applied; its rate changes to 50 fps" in line


def test_a_picture_may_last_several_ticks(tmp_path):
    def edit(sps):
        sps.vui.hrd = Hrd(sub_layers=[SubLayerHrd(True, True, elemental_duration_in_tc_minus1=1)])

    (path := tmp_path / "a.hevc").write_bytes(joined(rewritten(nal_units(STREAM), sps=edit)))
    assert next(viewlab.decode(path)).fps == viewlab.open_sequence(path).format.fps == 12.5


def test_a_change_of_range_within_a_movie_is_named(tmp_path, caplog):
    (tmp_path / "a.hevc").write_bytes(STREAM + x265_stream("range=full"))
    list(viewlab.open_sequence(tmp_path / "a.hevc").frames())
    assert "changes within the clip, and is then: full range" in caplog.text


def test_an_edit_list_is_followed_or_named(tmp_path, caplog):
    path = movie(tmp_path / "a.mp4", first=-8, stream=untimed())
    assert digests(viewlab.open_sequence(path).frames()) == digests(ffmpeg_frames(STREAM)[2:])
    assert len(list(viewlab.decode(path))) == 7
    assert caplog.messages == [
        f"{path}: its edit list, which shows 5 of its 7 pictures, is not applied"
    ]


def test_coded_pictures_that_give_no_frame_are_counted(tmp_path, caplog):
    units = nal_units(x265_stream("bframes=3:keyint=4:open-gop=1"))
    kinds = [unit.nal_unit_type for unit in units]
    (path := tmp_path / "a.hevc").write_bytes(joined(units[:3] + units[kinds.index(NalType.CRA) :]))
    assert viewlab.open_sequence(path).frame_count == 5
    assert caplog.messages == [f"{path}: 3 of its 8 coded pictures give no frame"]


def test_further_tracks_are_named(tmp_path, caplog):
    path = movie(tmp_path / "a.mkv", tracks=2, stream=untimed())
    viewlab.open_sequence(path)
    list(viewlab.decode(path))
    assert caplog.messages == 2 * [f"{path}: has 2 video tracks, of which only track 0 is read"]


def test_cropping_by_the_container_is_named(tmp_path, caplog):
    path = movie(tmp_path / "a.mp4", stream=untimed())
    data = bytearray(path.read_bytes())
    aperture = struct.pack(">I4s8i", 40, b"clap", 80, 1, 48, 1, 0, 1, 0, 1)
    for box in (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", b"hev1"):
        size = int.from_bytes(data[(start := data.rindex(box) - 4) : start + 4])
        data[start : start + 4] = (size + len(aperture)).to_bytes(4)
    path.write_bytes(data[: start + size] + aperture + data[start + size :])
    viewlab.open_sequence(path)
    assert caplog.messages == [f"{path}: its container asks for cropping, which is not applied"]


@pytest.mark.parametrize(
    ("views", "words"), [(2, "holds two views"), (3, "of its 3 layers FFmpeg")]
)
def test_the_views_that_are_read_are_named(tmp_path, views, words, caplog):
    scene = viewlab.open_sequence("courtyard-3view", size="32x32")
    settings = {"preset": "fast", "multiview": {"views": views, "depth": False}}
    viewlab.encode(scene, tmp_path / "a.hevc", condition="jct3v", frames=1, settings=settings)
    viewlab.measure(tmp_path / "a.hevc", scene.first(1))
    assert words in caplog.messages[0]
    assert caplog.messages[-1] == "courtyard-3view: only the first of its 3 views is measured"


def test_the_tags_of_y4m_are_named(tmp_path, caplog):
    write_random_clip(path := tmp_path / "a.y4m")
    path.write_bytes(path.read_bytes().replace(b"A1:1 C420jpeg", b"A16:15 C420paldv"))
    viewlab.open_sequence(path)
    (line,) = caplog.messages
    assert "not square (16:15)" in line
    assert "sited neither left nor centre" in line
