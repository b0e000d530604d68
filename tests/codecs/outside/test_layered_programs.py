"""Programs that code several layers, and decoders that are not viewlab's."""

import json
import re
import sys

import pytest
import yaml

import viewlab
from helpers.anchors import ANCHORS, copy_anchors, run, streams
from helpers.clips import write_random_clip
from helpers.manual import PAGES
from viewlab.settings.overlays import Overlay
from viewlab.settings.resolve import resolve_settings
from viewlab.video.camera_file import CameraFile
from viewlab.video.sequence import source_clips

pytestmark = pytest.mark.usefixtures("no_report")

TINY, STREAM = ANCHORS / "tiny.yaml", ANCHORS / "htm/tiny_qp32.bit"
LAYERS = ["texture0", "depth0", "texture1", "depth1"]
# It keeps what it is given, and answers with the stream that HTM made of the same.
ENCODER = """
import json, shutil, sys
kept, answer, stream, *given = sys.argv[1:]
shutil.copytree(".", kept)
json.dump(given, open(f"{kept}/arguments.json", "w"))
shutil.copy(answer, stream)
"""
# It numbers its files as HTM's decoder does, and gives depth grey chroma.
DECODER = """
import sys, viewlab
stream, decoded = sys.argv[1:]
files = {}
for picture in viewlab.decode(stream):
    name = decoded.replace(".yuv", f"_{len(files)}.yuv")
    file = files[picture.layer] = files.get(picture.layer) or open(name, "wb")
    planes = [plane.tobytes() for plane in picture.frame.planes]
    file.write(b"".join(planes).ljust(len(planes[0]) * 3 // 2, b"\\x80"))
for file in files.values():
    file.close()
"""


def encode(folder, *placeholders, sequence=TINY, condition="3d-hevc"):
    (folder / "encoder.py").write_text(ENCODER)
    command = [sys.executable, folder / "encoder.py", folder / "kept", STREAM, "{stream}"]
    encoder = {"kind": "command", "command": [*map(str, command), *placeholders]}
    return viewlab.encode(
        sequence, folder / "s.bit", condition=condition, qp=30, settings={"encoder": encoder}
    )


def test_a_program_gets_each_layer_the_cameras_and_both_qps(tmp_path):
    layers = [f"{{{layer}}}" for layer in LAYERS]
    result = encode(tmp_path, "{qp} {depth_qp}", "{view_ids}", "{cameras}", *layers)
    kept, sequence = tmp_path / "kept", viewlab.open_sequence(TINY)
    assert json.loads((kept / "arguments.json").read_text())[:2] == ["30 39", "1 0"]
    for layer, clip in source_clips(sequence).items():
        given = viewlab.open_sequence(kept / f"{layer}.yuv", size="128x64", fps=30)
        for written, source in zip(given.frames(), clip.frames(), strict=True):
            assert (written.planes[0] == source.planes[0]).all()
    cameras = CameraFile(kept / "cameras.cfg")
    for view, number in zip(sequence.views, (1, 0), strict=True):
        assert cameras.track(number, range(3)).cameras == (view.camera,) * 3
    assert list(result.layers) == LAYERS
    assert result.kbps == pytest.approx(8 * STREAM.stat().st_size / 100)
    assert result.total.quality["synthesized_psnr_y"] > 25


@pytest.mark.parametrize(
    ("placeholders", "keys", "cause"),
    [
        ("{input} {texture1} {depth0}", {}, "lacks {depth1}, though that layer is to be coded"),
        ("{input} {texture1}", {"condition": "all-intra"}, "has {texture1}, but the coded layers"),
        (
            "{input} {cameras}",
            {"condition": "all-intra", "sequence": "flat.y4m"},
            "{cameras} needs cameras, but view 0 has none",
        ),
        ("{input} {texture01}", {}, "unknown placeholder"),
    ],
)
def test_arguments_must_fit_the_layers(tmp_path, monkeypatch, placeholders, keys, cause):
    monkeypatch.chdir(tmp_path)
    write_random_clip(tmp_path / "flat.y4m")
    with pytest.raises(viewlab.InputError, match=re.escape(cause)):
        encode(tmp_path, "{qp}", placeholders, **keys)


def test_a_stream_with_other_layers_than_were_asked_for_fails(tmp_path):
    with pytest.raises(viewlab.CheckError, match=r"holds \w+, which multiview.views"):
        encode(tmp_path, "{qp}", "{input}", condition="all-intra")


def test_another_decoder_gives_each_layers_rate_and_quality_as_viewlabs_does(tmp_path):
    (copy_anchors(tmp_path) / "decoder.py").write_text(DECODER)
    decode = [sys.executable, "decoder.py", "{stream}", "{decoded}"]
    variants = {"own": streams("htm"), "other": streams("htm", decode=decode)}
    own, other = (of.result for of in run(tmp_path, variants, condition="3d-hevc", qp=[32]).points)
    assert other.layers == own.layers
    assert other.total.quality == pytest.approx(own.total.quality, abs=0.01)


def test_the_measures_on_the_sphere_work_with_any_decoder(tmp_path):
    (tmp_path / "ball.yaml").write_text(
        "{scene: courtyard, projection: erp, size: 64x32, fps: 30, frames: 2}"
    )
    command = [sys.executable, "-m", "viewlab", "decode", "{stream}", "-o", "{decoded}"]
    keys = {"sequences": ["ball.yaml"], "frames": 2, "qp": [37], "condition": "jvet-360"}
    (coded,) = run(tmp_path, {"own": {}}, **keys).points
    encoder = {"kind": "streams", "files": f"out/{coded.stream}", "decode": command}
    results = run(tmp_path, {"own": {}, "other": {"encoder": encoder}}, out="other", **keys)
    other = results.points[1].result
    assert other.total == coded.result.total
    assert "e2e_ws_psnr_y" in other.total.quality
    assert "has no bits by CTU" in results.comparisons["other"][0].cells["boundary_y"].note


def test_the_manuals_recipe_for_htm_is_accepted():
    text = re.findall("```yaml\n(.*?)```", PAGES["outside-encoders.md"], re.DOTALL)[2]
    recipe = yaml.safe_load(text)
    settings = resolve_settings(recipe["condition"], Overlay(recipe["variants"]["htm"], "htm"))
    assert (settings.encoder.kind, settings.encoder.codec) == ("command", "3d-hevc")
