"""VVC is found by its content: in containers, in pipes, and wherever a bare stream was cut."""

import sys

import pytest

import viewlab
from helpers.clips import pipe_of
from helpers.conformance import output_md5
from helpers.foreign_streams import x265_stream
from helpers.vvc_headers import HeaderMaker, joined
from helpers.vvc_movies import muxed
from viewlab.codecs.common.annexb import split_byte_stream
from viewlab.codecs.common.source import opened_stream
from viewlab.codecs.streams import DECODERS
from viewlab.video.ffmpeg_codecs import encode_frames

CONTAINERS = ("mp4", "mpegts", "matroska")


def codec_of(stream):
    with opened_stream(stream, DECODERS) as (decoder, units):
        return decoder.name, [unit.data for unit in units]


@pytest.mark.parametrize("container", CONTAINERS)
@pytest.mark.parametrize("name", ["DCI_A", "GDR_A", "PHSH_B", "RPR_B", "SUFAPS_A"])
def test_a_container_gives_the_published_pictures(conformance, name, container):
    row = conformance[name]
    assert output_md5(muxed(row["path"].read_bytes(), container)) == row["md5"]


@pytest.mark.parametrize("container", [*CONTAINERS, None])
def test_neither_the_suffix_nor_a_pipe_matters(conformance, container, tmp_path, monkeypatch):
    row = conformance["CodingToolsSets_B"]
    bare = row["path"].read_bytes()
    data = muxed(bare, container) if container else bare
    for name in ("clip", "clip.hevc", "clip.mp4", "clip.bit"):
        (tmp_path / name).write_bytes(data)
        assert output_md5(tmp_path / name) == row["md5"]
    with pipe_of(data) as pipe:
        monkeypatch.setattr(sys, "stdin", pipe)
        assert output_md5("-") == row["md5"]


def test_the_container_gives_the_rate_that_the_stream_lacks(conformance):
    bare = conformance["DCI_A"]["path"].read_bytes()
    assert [next(viewlab.decode(of)).fps for of in (bare, muxed(bare, "mp4"))] == [None, 25]


@pytest.mark.parametrize("container", CONTAINERS)
def test_a_container_that_is_cut_short_gives_one_line(conformance, container):
    movie = muxed(conformance["GDR_A"]["path"].read_bytes(), container)
    with pytest.raises(viewlab.StreamError, match=r"^the stream: .*$"):
        list(viewlab.decode(movie[: movie.index(b"\0\x79") + 600]))


@pytest.mark.parametrize("is_piped", [False, True])
def test_a_stream_is_recognised_by_an_sps_far_from_its_start(is_piped, monkeypatch):
    maker = HeaderMaker()
    units = [unit for poc in range(1, 900) for unit in maker.trailing(poc)] + maker.idr()
    with pipe_of(joined(units)) as pipe:
        monkeypatch.setattr(sys, "stdin", pipe)
        found = codec_of("-" if is_piped else joined(units))
    assert found == ("vvc", [unit.to_bytes() for unit in units])


def test_a_cut_stream_named_bit_is_not_taken_for_speech(tmp_path):
    maker = HeaderMaker()
    (path := tmp_path / "cut.bit").write_bytes(joined(maker.trailing(1) * 9))
    with pytest.raises(viewlab.StreamError, match=r"it holds no .* picture"):
        list(viewlab.decode(path))


def test_no_cut_of_an_hevc_stream_goes_to_the_vvc_decoder():
    stream = x265_stream("hash=1:slices=2:wpp=1:keyint=4:repeat-headers=1")
    assert {codec_of(stream[unit.offset :])[0] for unit in split_byte_stream([stream])} == {"hevc"}


def test_h264_and_garbage_are_named_as_such():
    clip = viewlab.open_sequence("courtyard-small").first(2)
    h264 = b"".join(encode_frames("libx264", {}, clip.format, clip.frames()))
    with pytest.raises(viewlab.StreamError, match="its video is h264, not HEVC or VVC"):
        list(viewlab.decode(h264))
    with pytest.raises(viewlab.StreamError, match="does not begin with a start code"):
        list(viewlab.decode(b"no stream at all\n" * 99))
