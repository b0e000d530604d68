"""A program's VVC stream goes through viewlab's decoder, which knows each picture's bits."""

import sys

import pytest

import viewlab
from helpers.conformance import listed_streams
from viewlab.codecs.outside.stream_size import counted_bits


def test_the_pictures_get_their_types_and_bits(tmp_path):
    listed = listed_streams() or pytest.skip("VIEWLAB_DATA names no folder with vvc/expected.csv")
    stream, source = listed["CodingToolsSets_B"]["path"], tmp_path / "source.y4m"
    viewlab.decode_to_file(stream, source)
    copy = f"import sys, shutil; shutil.copy({str(stream)!r}, sys.argv[2])"
    command = [sys.executable, "-S", "-c", copy, "{input}", "{stream}", "{qp}"]
    encoder = {"kind": "command", "codec": "vvc", "command": command}
    result = viewlab.encode(source, tmp_path / "s.vvc", settings={"encoder": encoder})
    decoded = list(viewlab.decode(stream))
    assert [of.md5 for of in result.pictures] == [of.frame.digest() for of in decoded]
    assert result.pictures[0].slice_type == "I"
    assert sum(picture.bits for picture in result.pictures) == counted_bits(stream, "vvc")
