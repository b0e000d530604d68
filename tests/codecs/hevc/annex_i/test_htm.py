"""3D-HEVC against HTM: its streams in our decoder, and ours in its decoder."""

import os
from collections import Counter
from pathlib import Path

import pytest

import viewlab
from helpers.annex_i import (
    HTM_DECODER,
    decoded_md5s,
    drawn_case,
    htm_md5s,
    layer_md5s,
    listed_md5s,
)
from helpers.coding import encode
from helpers.conformance import RUNS_ALL
from viewlab.settings.tools import tools_in

STORED = Path(__file__).parent / "streams"
SWEEP = range(int(os.environ.get("VIEWLAB_SWEEP", 8)))
# JCT-3V's sequences at their full size. `make conformance` takes them all.
LARGE_GROUPS = ["ctc_kendo", "ctc_p", "ctc_u", "ctc_g"] * RUNS_ALL


@pytest.mark.parametrize("group", ["step", "ctc_b", *LARGE_GROUPS, None])
def test_each_layer_of_htms_streams_has_its_md5(data_dir, group):
    listed = listed_md5s(data_dir / "3d")
    others = [name for name in listed if not name.startswith(("step", "ctc_"))]
    names = [name for name in listed if name.startswith(group)] if group else others
    assert names
    for name in names:
        assert decoded_md5s(data_dir / "3d" / name) == listed[name], name


@pytest.mark.parametrize("seed", SWEEP)
def test_our_decoder_rebuilds_our_pictures(seed):
    stream, pictures = encode(*drawn_case(seed))
    coded = layer_md5s((picture.layer, picture.reconstruction) for picture in pictures)
    assert decoded_md5s(stream) == coded


@pytest.mark.skipif(not HTM_DECODER, reason="VIEWLAB_HTM_DECODER names no decoder")
@pytest.mark.parametrize("seed", SWEEP)
def test_htm_rebuilds_our_pictures(seed):
    stream, pictures = encode(*drawn_case(seed))
    coded = layer_md5s((picture.layer, picture.reconstruction) for picture in pictures)
    assert htm_md5s(stream, pictures) == coded


def test_our_stored_streams_decode_as_they_did_in_htm():
    listed = listed_md5s(STORED)
    assert {path.name: decoded_md5s(path) for path in STORED.glob("*.hevc")} == listed


def test_the_stored_streams_use_every_tool():
    tools = [of.name for of in tools_in("3d-hevc") if of.block_level and of.kind == "standard"]
    used = Counter(
        tool
        for path in STORED.glob("*.hevc")
        for picture in viewlab.inspect(path)
        for tool in tools
        if picture.layer != "texture0" and len(picture.blocks_using(tool))
    )
    assert set(used) == set(tools)
