"""ONNX models as loop filter, post-filter and guide."""

import sys

import numpy as np
import onnx
import pytest

import viewlab
from helpers.learning import encode, in_each_codec, scene, tool_file

PLANE, PLANES = "float[1, 1, H, W]", "float[1, 2, h, w]"
SMOOTH = f"""
    ({PLANE} x) => ({PLANE} y) {{
        mean = AveragePool<kernel_shape = [3, 3], pads = [1, 1, 1, 1]>(x)
        y = Mean(x, x, x, x, x, x, x, mean)
    }}
"""
GUIDE = f"""
    ({PLANE} qp) => (float[1, 1, a, b] smallest, int64[1, 1, a, b] largest) {{
        blocks = MaxPool<kernel_shape = [8, 8], strides = [8, 8], ceil_mode = 1>(qp)
        ones = Div(blocks, blocks)
        sixteen = Constant<value_float = 16.0>()
        smallest = Mul(ones, sixteen)
        largest = Cast<to = 7>(smallest)
    }}
"""


def model(folder, graph, name="model.onnx"):
    text = f'<ir_version: 8, opset_import: ["" : 17]> net {graph}'
    onnx.save(onnx.parser.parse_model(text), folder / name)
    return str(folder / name)


@in_each_codec
def test_a_model_is_a_loop_filter_that_is_known_by_its_digest(command, tmp_path, codec):
    _, result = encode(tmp_path, codec, {"python.loop_filter": model(tmp_path, SMOOTH)}, qp=37)
    assert result.tool_usage["loop_filter"] > 0
    (tmp_path / "model.onnx").rename(tmp_path / "renamed.onnx")
    model(tmp_path, SMOOTH.replace("x, x, x,", "x,"))
    line = "decode out.bin -o {layer}.y4m --python"
    status, _, errors = command(f"{line} model.onnx")
    assert (status, errors.count("\n")) == (2, 1)
    assert "needs the loop filter 'model.onnx' with the digest" in errors
    assert command(f"{line} model.onnx --python renamed.onnx").status == 0


@in_each_codec
def test_a_model_is_a_guide(tmp_path, codec):
    settings = {"python.partition_guide": model(tmp_path, GUIDE)}
    stream, _ = encode(tmp_path, codec, settings, size="128x64", frames=2)
    for picture in (of for of in viewlab.inspect(stream) if of.layer.startswith("texture")):
        assert set(picture.coding_units[["width", "height"]].tolist()) == {(16, 16)}


@pytest.mark.parametrize("codec", ["hevc", "vvc"])
def test_each_input_is_what_the_manual_says(tmp_path, codec):
    graph = f"""
        ({PLANE} prediction, {PLANE} qp, {PLANE} intra, {PLANES} chroma, {PLANES} chroma_prediction)
        => ({PLANE} filtered_luma, {PLANES} filtered_chroma) {{
            range = Constant<value_float = 64.0>()
            share = Div(qp, range)
            filtered_luma = Mean(prediction, share, intra)
            filtered_chroma = Min(chroma, chroma_prediction)
        }}
    """
    text = """
        @viewlab.postfilter
        def twin(frame, picture):
            peak, facts = 2**frame.bit_depth - 1, np.zeros((128, 128))
            for cu in picture.coding_units:
                own = facts[cu["y"] :, cu["x"] :][: cu["height"], : cu["width"]]
                own[:] = cu["qp"] / 64 + (cu["mode"] == 0)
            luma, *chroma = picture.prediction.planes
            luma[:] = np.rint((luma + peak * facts[: frame.height, : frame.width]) / 3)
            chroma = map(np.minimum, chroma, frame.planes[1:])
            return viewlab.Frame((luma, *chroma), frame.bit_depth)
    """
    shown = []
    for choice in (model(tmp_path, graph), "twin"):
        python = {"files": [str(tool_file(tmp_path, text))], "postfilter": choice}
        settings = {"python": python, "tools.adaptive_qp": True}
        encode(tmp_path, codec, settings, size="100x70", recon=tmp_path / "shown.y4m")
        frames = viewlab.open_sequence(tmp_path / "shown.y4m").frames()
        shown.append(np.concatenate([of.ravel() for frame in frames for of in frame.planes]))
    assert abs(np.subtract(*shown, dtype=int)).max() <= 1


@pytest.mark.parametrize(
    ("kind", "graph", "cause"),
    [
        ("loop_filter", "(int32[1, 1, H, W] x) => (int32[1, 1, H, W] y) { y = Abs(x) }", "int32"),
        ("loop_filter", "(float[1, 3, H, W] x) => (float[1, 3, H, W] y) { y = Abs(x) }", "104x72"),
        ("postfilter", "(float[H, W] x) => (float[H, W] y) { y = Abs(x) }", "rank"),
        ("postfilter", "(float[1, 1, 8, 8] x) => (float[1, 1, 8, 8] y) { y = Abs(x) }", "104x72"),
        (
            "postfilter",
            f"({PLANE} x) => (float[1, 1, a, b] y) {{ y = MaxPool<kernel_shape = [3, 3]>(x) }}",
            "has the shape (1, 1, 70, 102) for a picture of 104x72, but needs (1, 1, 72, 104)",
        ),
        (
            "postfilter",
            f"({PLANE} luma, {PLANE} x) => ({PLANE} y) {{ y = Add(luma, x) }}",
            "'x' is",
        ),
        ("postfilter", f"({PLANE} x) => ({PLANE} y) {{ z = Neg(x) y = Sqrt(z) }}", "not numbers"),
        ("partition_guide", SMOOTH, "needs the two outputs smallest and largest"),
        ("qp_map", SMOOTH, "but not a qp_map"),
        ("loop_filter", None, "is no model that ONNX Runtime can load"),
    ],
)
def test_an_unfit_model_is_refused_before_any_work(command, tmp_path, kind, graph, cause):
    (tmp_path / "model.onnx").write_bytes(b"text")
    if graph:
        model(tmp_path, graph)
    (tmp_path / "run.yaml").write_text(
        f"{{sequences: {scene(tmp_path, 'hevc')}, settings: {{python.{kind}: model.onnx}}}}"
    )
    status, _, errors = command("run run.yaml")
    assert (status, errors.count("\n")) == (2, 1)
    assert "model.onnx" in errors
    assert cause in errors
    assert not (tmp_path / "results").exists()


def test_a_missing_runtime_is_named(tmp_path, monkeypatch):
    path = model(tmp_path, SMOOTH.replace("mean", "unseen"))
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    with pytest.raises(viewlab.InputError, match=r"model\.onnx: needs ONNX Runtime"):
        encode(tmp_path, "hevc", {"python.postfilter": path})
