"""Recognising a bare stream, a container's record, and extraction."""

import io
from dataclasses import replace
from pathlib import Path

import av
import pytest

from helpers.foreign_streams import x265_stream
from helpers.vvc_headers import HeaderMaker, conformance_rows, joined, small_sps
from viewlab.codecs.common.annexb import split_byte_stream
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.vvc.configuration import read_configuration
from viewlab.codecs.vvc.extract import extract_layers
from viewlab.codecs.vvc.recognition import is_vvc
from viewlab.support.errors import InputError

PEEKED_BYTES = 4096


def openings(stream):
    return [stream[unit.offset :][:PEEKED_BYTES] for unit in split_byte_stream([stream])]


def test_every_conformance_stream_is_recognised(data_dir):
    for row in conformance_rows(data_dir):
        assert is_vvc(row["path"].read_bytes()[:PEEKED_BYTES]), row["file"]


def test_a_stream_is_recognised_wherever_it_is_cut(data_dir):
    assert all(map(is_vvc, openings((data_dir / "vvc" / "GDR_A_ERICSSON_2.bit").read_bytes())))


def test_no_cut_of_an_hevc_stream_is_taken_for_vvc():
    layered = sorted((Path(__file__).parents[1] / "hevc" / "annex_i" / "streams").glob("*.hevc"))
    assert layered
    for stream in (x265_stream("hash=1:slices=2:wpp=1:aud=1"), *map(Path.read_bytes, layered)):
        assert not any(map(is_vvc, openings(stream)))


@pytest.mark.parametrize(
    "opening", ["", "0000000167640028acd9", "000001097000000001274d4028", "00000106"]
)
def test_h264_is_not_taken_for_vvc(opening):
    assert not is_vvc(bytes.fromhex(opening))


@pytest.mark.parametrize("name", ["DCI_A_Tencent_3", "OPI_A_Nokia_1", "SPS_A_Bytedance_1"])
def test_the_record_that_ffmpeg_writes_gives_the_parameter_sets(data_dir, name):
    path, movie = data_dir / "vvc" / f"{name}.bit", io.BytesIO()
    with av.open(path, format="vvc") as source, av.open(movie, "w", format="mp4") as target:
        track = target.add_stream_from_template(source.streams.video[0], opaque=True)
        packet = next(source.demux())
        packet.stream, packet.pts, packet.dts = track, 0, 0
        target.mux(packet)
    movie.seek(0)
    with av.open(movie) as container:
        length_size, units = read_configuration(container.streams.video[0].codec_context.extradata)
    assert length_size == 4
    assert {15, 16} <= {unit[1] >> 3 for unit in units}
    assert set(units) <= {unit.data for unit in split_byte_stream([path.read_bytes()])}


def extracted(stream, kept):
    return b"".join(extract_layers(lambda: split_byte_stream([stream]), kept, StreamNotes("it")))


def test_extraction_keeps_the_lowest_layer():
    maker = HeaderMaker(small_sps(sps_video_parameter_set_id=1))
    first, second = maker.idr(), maker.trailing(1, [0])
    above = [replace(unit, nuh_layer_id=1) for unit in first]
    assert extracted(joined(first + above + second), ["texture0"]) == joined(first + second)


def test_extraction_names_the_only_layer():
    with pytest.raises(InputError, match="no layer 'depth0'; the stream holds texture0"):
        extracted(joined(HeaderMaker().idr()), ["depth0"])
