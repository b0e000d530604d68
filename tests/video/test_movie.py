import csv
import hashlib
from fractions import Fraction

import av
import numpy as np
import pytest

from helpers.clips import digests, write_movie
from viewlab import decode, encode
from viewlab.support.errors import InputError
from viewlab.video.ffmpeg import SIZE_LIMIT
from viewlab.video.sequence import open_sequence


@pytest.fixture(scope="module")
def frames():
    return list(open_sequence("courtyard-small", size="100x36").first(6).frames())


@pytest.fixture
def pictures(frames):
    planar = [np.frombuffer(frame.to_bytes(), np.uint8).reshape(-1, 100) for frame in frames]
    return [av.VideoFrame.from_ndarray(samples, "yuv420p") for samples in planar]


@pytest.mark.parametrize(
    ("name", "codec", "pixel_format", "options"),
    [
        ("a.mp4", "libx264", "yuv420p", {"qp": "0"}),
        ("a.h264", "libx264", "yuv420p", {"qp": "0"}),
        ("a.mkv", "ffv1", "yuv420p", {}),
        ("a.nut", "rawvideo", "nv12", {}),
    ],
)
def test_a_lossless_movie_gives_back_its_exact_planes(
    tmp_path, frames, pictures, name, codec, pixel_format, options
):
    write_movie(tmp_path / name, pictures, codec, pixel_format, **options)
    sequence = open_sequence(tmp_path / name)
    assert (sequence.frame_count, sequence.format.fps, len(sequence.views)) == (6, 24, 1)
    assert digests(sequence.frames()) == digests(frames)
    assert digests(sequence.views[0].texture.select(1, 2).frames()) == digests(frames[1::2])


@pytest.mark.filterwarnings("error")
def test_a_movie_opens_without_a_warning_and_with_plain_fractions(tmp_path, pictures):
    write_movie(tmp_path / "a.mkv", pictures, "libx265", "yuv420p")
    rates = [open_sequence(tmp_path / "a.mkv").format.fps, next(decode(tmp_path / "a.mkv")).fps]
    assert [(type(rate), rate) for rate in rates] == 2 * [(Fraction, 24)]


@pytest.mark.parametrize("name", ["a.hevc", "a.mp4"])
def test_one_view_with_depth_gives_its_texture(tmp_path, name):
    """FFmpeg 9.1 takes the depth for alpha, and cannot decode it as that."""
    scene, stream = tmp_path / "scene.yaml", tmp_path / "a.hevc"
    scene.write_text("size: 128x128\nfps: 30\nframes: 5\nscene: {name: courtyard, depth: true}\n")
    encode(scene, stream, condition="low-delay", settings={"multiview": {"depth": True}})
    with av.open(stream) as source, av.open(tmp_path / "a.mp4", "w") as movie:
        track = movie.add_stream_from_template(source.streams.video[0])
        for time, packet in enumerate(of for of in source.demux() if of.size):
            packet.stream, packet.time_base = track, Fraction(1, 30)
            packet.pts, packet.dts, packet.duration = time, time, 1
            movie.mux(packet)
    texture = [picture.frame for picture in decode(stream) if picture.layer == "texture0"]
    assert digests(open_sequence(tmp_path / name, fps=30).frames()) == digests(texture)


def test_an_rgb_movie_is_converted_as_an_image_is(tmp_path):
    red = av.VideoFrame.from_ndarray(np.full((4, 4, 3), (255, 0, 0), np.uint8), "rgb24")
    write_movie(tmp_path / "a.mov", [red], "png", "rgb24")
    (frame,) = open_sequence(tmp_path / "a.mov").frames()
    assert [plane[0, 0] for plane in frame.planes] == [63, 102, 240]


@pytest.mark.parametrize("name", ["mp4ff_two_views.mp4", "htm_two_views.hevc", "hm_main10.hevc"])
def test_every_view_of_a_stream_has_its_known_hash(data_dir, name):
    with (data_dir / "streams/expected.csv").open() as file:
        expected = [row["md5"] for row in csv.DictReader(file) if row["file"] == name]
    views = open_sequence(data_dir / "streams" / name, fps=30).views
    planar = [b"".join(frame.to_bytes() for frame in view.texture.frames()) for view in views]
    assert [hashlib.md5(data).hexdigest() for data in planar] == expected


@pytest.mark.parametrize("entries", [1, 2])
def test_a_descriptor_gets_both_views_of_a_stereo_movie(data_dir, tmp_path, entries):
    movie = data_dir / "streams/mp4ff_two_views.mp4"
    (tmp_path / "a.yaml").write_text("views:\n" + entries * f"- texture: {movie}\n")
    assert open_sequence(tmp_path / "a.yaml").content_hash() == open_sequence(movie).content_hash()


def test_a_bare_stream_without_timing_gets_no_default_rate(data_dir):
    with pytest.raises(InputError, match="frame rate is unknown"):
        open_sequence(data_dir / "streams/hm_intra.hevc")


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv", "a.avi"])
def test_a_movie_that_is_cut_short_is_refused(tmp_path, pictures, name):
    path = tmp_path / name
    index_first = {"movflags": "faststart"} if name == "a.mp4" else {}
    write_movie(path, pictures, "libx264", "yuv420p", index_first, qp="0")
    path.write_bytes(path.read_bytes()[:-2000])
    with pytest.raises(InputError, match=f"{name}: is cut short"):
        open_sequence(path)


def test_a_matroska_file_of_unstated_length_is_whole(tmp_path, pictures):
    write_movie(tmp_path / "a.mkv", pictures, "ffv1", "yuv420p", {"live": "1"})
    assert open_sequence(tmp_path / "a.mkv").frame_count == 6


def test_a_title_that_is_not_utf_8_does_no_harm(tmp_path, pictures):
    path = tmp_path / "a.mp4"
    write_movie(path, pictures, "libx264", "yuv420p")
    path.write_bytes(path.read_bytes().replace(b"VideoHandler", b"Vid\xe9oHandler"))
    assert open_sequence(path).frame_count == 6


def test_a_file_that_is_no_video_is_named(tmp_path):
    (tmp_path / "a.mp4").write_bytes(bytes(100))
    with pytest.raises(InputError, match=r"a\.mp4: cannot be read as video"):
        open_sequence(tmp_path / "a.mp4")


@pytest.mark.parametrize(
    ("name", "codec", "pixel_format"), [("a.h264", "libx264", "yuv420p"), ("a.mkv", "ffv1", "gray")]
)
def test_ffmpeg_decodes_no_picture_past_the_limit(
    tmp_path, monkeypatch, pictures, name, codec, pixel_format
):
    write_movie(tmp_path / name, pictures, codec, pixel_format)
    monkeypatch.setitem(SIZE_LIMIT, "max_pixels", "1000")
    with pytest.raises(InputError, match=f"{name}: cannot be read as video"):
        open_sequence(tmp_path / name)


def test_a_picture_that_grows_past_the_limit_is_named(tmp_path, pictures):
    wide = av.VideoFrame.from_ndarray(np.zeros((16, 16400), np.uint8), "gray")
    write_movie(tmp_path / "a.mjpeg", pictures[:1], "mjpeg", "yuvj420p")
    write_movie(tmp_path / "b.mjpeg", [wide], "mjpeg", "yuvj420p")
    path = tmp_path / "both.mjpeg"
    path.write_bytes(b"".join((tmp_path / f"{stem}.mjpeg").read_bytes() for stem in "aaab"))
    with pytest.raises(InputError, match=r"both.mjpeg: frame 3: the picture size 16400x16"):
        list(open_sequence(path, fps=25).frames())
