"""Dropping layers leaves the others' pictures as they were, or is refused."""

from dataclasses import replace

import pytest

import viewlab
from helpers.coding import encode, settings_of
from helpers.foreign_streams import ffmpeg_frames, nal_units, x265_stream
from helpers.layered_streams import TEXTURE_FIRST, digests, layered_stream
from helpers.views import made_up_views
from viewlab.cli import main
from viewlab.codecs.hevc.syntax.layers import LayerInfo
from viewlab.codecs.hevc.syntax.research_tools import ResearchTools
from viewlab.codecs.hevc.syntax.vps import read_vps


@pytest.fixture
def extract(tmp_path):
    def extracted(stream, layers):
        (tmp_path / "in.hevc").write_bytes(stream)
        viewlab.extract(tmp_path / "in.hevc", tmp_path / "out.hevc", layers)
        return (tmp_path / "out.hevc").read_bytes()

    return extracted


def assert_ffmpeg_decodes_both(stream, first, second):
    frames = [frame.digest() for frame in ffmpeg_frames(stream, all_views=True)]
    assert (frames[::2], frames[1::2]) == (first, second)


@pytest.mark.parametrize("second", ["texture1", "texture2"])
def test_ffmpeg_decodes_two_of_three_views(data_dir, extract, second):
    stream = (data_dir / "streams" / "htm_three_views.hevc").read_bytes()
    whole, pair = digests(stream), extract(stream, ["texture0", second])
    assert digests(pair) == {name: whole[name] for name in ("texture0", second)}
    assert_ffmpeg_decodes_both(pair, whole["texture0"], whole[second])


def test_ffmpeg_decodes_both_views_once_the_depth_is_dropped(extract):
    whole = digests(stream := layered_stream())
    texture = extract(stream, "texture0, texture1")
    assert_ffmpeg_decodes_both(texture, whole["texture0"], whole["texture1"])


@pytest.mark.parametrize(
    "layers", ["texture0,depth0", "depth1,depth0,texture0", "texture0,texture1"]
)
def test_the_kept_layers_decode_to_the_same_pictures(extract, layers):
    whole = digests(stream := layered_stream())
    assert digests(extract(stream, layers)) == {name: whole[name] for name in layers.split(",")}


def encoded(**tools):
    settings = settings_of("jct3v", tools=tools)
    return encode(made_up_views(2, 64, 32, 9, "noise"), settings)[0]


def test_ffmpeg_decodes_the_texture_of_our_standard_stream(extract):
    whole = digests(stream := encoded())
    assert len(whole) == 4
    texture = extract(stream, "texture0,texture1")
    assert_ffmpeg_decodes_both(texture, whole["texture0"], whole["texture1"])


def test_the_texture_tools_need_no_depth(extract):
    users = {"inter_view_motion": True, "residual_prediction": True, "illumination": True}
    whole = digests(stream := encoded(disparity="nbdv", ddv=True, **users))
    kept = ["texture0", "texture1"]
    assert digests(extract(stream, kept)) == {name: whole[name] for name in kept}


def test_synthesis_prediction_needs_the_base_views_depth_alone(extract):
    whole = digests(stream := encoded(disparity="nbdv", synthesis_prediction=True))
    assert digests(extract(stream, "texture0,depth0,texture1"))["texture1"] == whole["texture1"]
    with pytest.raises(viewlab.InputError, match="cannot drop depth0: texture1 needs it"):
        extract(stream, "texture0,texture1")


def test_the_base_layer_alone_is_plain_hevc(extract):
    base = extract(layered_stream(), "texture0")
    assert base == layered_stream(TEXTURE_FIRST[:1])
    assert not read_vps(nal_units(base)[0].rbsp).vps_extension_flag


def test_keeping_everything_changes_no_byte(extract):
    assert extract(x265_stream(), "texture0") == x265_stream()
    assert extract(layered_stream(), [layer.name for layer in TEXTURE_FIRST]) == layered_stream()


FROM_OWN_DEPTH = ResearchTools(frozenset({"inter_view_motion"}), "depth")
DEPTH_FIRST = (
    *TEXTURE_FIRST[:2],
    replace(TEXTURE_FIRST[3], layer_id=2),
    LayerInfo(3, 1, False, (0,), FROM_OWN_DEPTH),
)


@pytest.mark.parametrize(
    ("layers", "message"),
    [
        ("texture0,texture1", "cannot drop depth1: texture1 needs it for its research tools"),
        ("texture0,depth1", "cannot drop depth0: depth1 needs it for its inter-view prediction"),
        ("depth0", "cannot drop texture0"),
        ("depth2", "no layer 'depth2'; the stream holds texture0, depth0, depth1, texture1"),
        (",", "no layer is named"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(tmp_path, capsys, layers, message):
    (stream := tmp_path / "in.hevc").write_bytes(layered_stream(DEPTH_FIRST))
    with pytest.raises(SystemExit) as stop:
        main(["extract", str(stream), "-o", str(tmp_path / "out.hevc"), "--layers", layers])
    assert stop.value.code == 2
    [line] = capsys.readouterr().err.splitlines()
    assert line.startswith(f"viewlab: {stream}: ")
    assert message in line
    assert list(tmp_path.iterdir()) == [stream]


def test_the_input_is_not_overwritten(tmp_path):
    (stream := tmp_path / "in.hevc").write_bytes(layered_stream())
    with pytest.raises(viewlab.InputError, match="also an input"):
        viewlab.extract(stream, stream, "texture0")
