"""A stream in a container gives the pictures of the bare stream."""

import io
from fractions import Fraction
from itertools import islice

import av
import pytest

import viewlab
from helpers.foreign_streams import joined, nal_units, rewritten, to_frame, x265_stream
from viewlab.codecs.streams import decode, read_units
from viewlab.support.errors import StreamError


def muxed(path, stream, fps=25, **options):
    """`stream` has no B pictures, so its packets are in display order."""
    with (
        av.open(io.BytesIO(stream), format="hevc") as bare,
        av.open(path, "w", options=options) as out,
    ):
        track = out.add_stream_from_template(bare.streams.video[0])
        track.time_base = 1 / Fraction(fps)
        for index, packet in enumerate(each for each in bare.demux() if each.size):
            packet.stream, packet.time_base = track, 1 / Fraction(fps)
            packet.pts, packet.dts, packet.duration = index, index, 1
            out.mux(packet)
    return path


def digests(stream):
    return [picture.frame.digest() for picture in decode(stream)]


@pytest.fixture
def stream():
    return x265_stream("bframes=0:hash=1:slices=2")


@pytest.mark.parametrize("suffix", ["mp4", "mov", "mkv", "ts"])
def test_a_container_is_known_by_its_content(tmp_path, stream, suffix):
    path = muxed(tmp_path / f"clip.{suffix}", stream).rename(tmp_path / "clip.hevc")
    assert digests(path) == digests(path.read_bytes()) == digests(stream)


def test_units_lie_where_an_annex_b_copy_has_them(tmp_path, stream):
    path = muxed(tmp_path / "clip.mp4", stream)
    viewlab.extract(path, tmp_path / "copy.hevc", "texture0")
    copy = [unit[:3] for unit in read_units(tmp_path / "copy.hevc")]
    assert [unit[:3] for unit in read_units(path)] == copy


def test_the_container_gives_the_frame_rate_only_if_the_stream_does_not(tmp_path, stream):
    def without_vui(sps):
        sps.vui = None

    untimed, fps = joined(rewritten(nal_units(stream), sps=without_vui)), Fraction(30000, 1001)
    assert next(decode(muxed(tmp_path / "a.mp4", untimed, fps))).fps == fps
    assert next(decode(muxed(tmp_path / "b.mp4", stream, fps))).fps == 25


@pytest.mark.parametrize(
    ("name", "encoder", "codec"),
    [("a.mp4", "libx264", "h264"), ("a.h264", "libx264", "h264"), ("a.m2v", "mpeg2video", "mpeg2")],
)
def test_another_codec_is_refused_by_name(tmp_path, name, encoder, codec):
    with av.open(tmp_path / name, "w") as out:
        track = out.add_stream(encoder, 25, width=64, height=64)
        out.mux(track.encode(av.VideoFrame(64, 64)) + track.encode(None))
    with pytest.raises(StreamError, match=f"{name}: its video is {codec}.*, not HEVC"):
        digests(tmp_path / name)


def test_a_movie_cut_anywhere_is_refused(tmp_path, stream):
    path = muxed(tmp_path / "clip.mp4", stream, movflags="faststart")
    with av.open(path) as container:
        last_sample = max(packet.pos for packet in container.demux() if packet.size)
    data = path.read_bytes()
    for length in [last_sample, *range(10, len(data), len(data) // 15)]:
        with pytest.raises(StreamError):
            digests(data[:length])


def test_both_views_of_an_apple_movie_begin_as_in_ffmpeg(data_dir):
    path = data_dir / "square_1080p.mov"
    with av.open(path) as container:
        container.streams.video[0].codec_context.options = {"view_ids": "-1"}
        expected = [to_frame(each).digest() for each in islice(container.decode(video=0), 4)]
    pictures = list(islice(decode(path), 4))
    assert [picture.frame.digest() for picture in pictures] == expected
    assert [(p.layer, p.fps) for p in pictures[:2]] == [("texture0", 60), ("texture1", 60)]


def test_a_playlist_opens_no_other_file(tmp_path, stream, monkeypatch):
    monkeypatch.chdir(tmp_path)
    muxed(tmp_path / "clip.mp4", stream)
    (playlist := tmp_path / "list.mp4").write_text("ffconcat version 1.0\nfile clip.mp4\n")
    with pytest.raises(StreamError, match=r"list\.mp4: "):
        digests(playlist)
    with pytest.raises(viewlab.InputError, match=r"list\.mp4: is a playlist"):
        viewlab.open_sequence(playlist)
