"""A loop filter in Python, in the encoder and in the decoder."""

import pickle
import shutil
import subprocess
import sys

import numpy as np
import pytest

import viewlab
from helpers.experiments import write_experiment
from helpers.learning import encode, in_each_codec, scene, tool_file
from viewlab.codecs.common.coder import Reader, Writer
from viewlab.codecs.common.user_filter.syntax import code_switches

ARRAYS = [
    "coding_units",
    "prediction_units",
    "transform_units",
    "chroma_units",
    "ctu_bits",
    "ctu_sao",
]

# It knows the source, so it is sure to gain where it is honest, and to lose where it inverts.
ORACLE = """
    from pathlib import Path
    import os, pickle

    SOURCE = np.load(Path(__file__).with_name("source.npy"))

    @viewlab.loop_filter
    def oracle(frame, picture, honest=64):
        if log := os.environ.get("SEEN"):
            with open(log, "ab") as file:
                pickle.dump((frame, picture), file)
        luma = frame.planes[0]
        if picture.layer == "texture0":
            source = SOURCE[picture.index].astype(int) << frame.bit_depth - 8
            luma[:, :honest] = (luma + source)[:, :honest] // 2
        luma[:, honest:] ^= 64
        return frame
"""


def oracle(folder, codec, size="104x72", frames=5, **params):
    source = viewlab.open_sequence(scene(folder, codec, size, frames))
    np.save(folder / "source.npy", [frame.planes[0] for frame in source.frames()])
    files = [str(tool_file(folder, ORACLE))]
    choice = {"name": "oracle", "params": params}
    return {"ctu_size": 64, "python": {"files": files, "loop_filter": choice}}


def faulty(folder, body):
    text = f"calls = []\n@viewlab.loop_filter\ndef faulty(frame, picture):\n    {body}"
    return {"python": {"files": [str(tool_file(folder, text))], "loop_filter": "faulty"}}


def calls_in(log):
    with log.open("rb") as file:
        while file.peek():
            yield pickle.load(file)


@in_each_codec
def test_it_is_switched_by_ctu_and_later_pictures_predict_from_it(tmp_path, codec):
    plain = encode(tmp_path, codec, {"ctu_size": 64}, name="plain.bin", size="100x70")[1]
    stream, result = encode(tmp_path, codec, oracle(tmp_path, codec, "100x70"), size="100x70")
    assert result.layers["texture0"].quality["psnr_y"] > plain.layers["texture0"].quality["psnr_y"]
    assert 0 < result.tool_usage["loop_filter"] <= 0.64
    pictures = list(viewlab.inspect(stream, samples=True, python=tmp_path / "tools.py"))
    for picture in (of for of in pictures if of.layer == "texture0"):
        changed = picture.samples["before_loop_filter"][0] != picture.samples["decoded"][0]
        assert changed[:64, :64].any()
        assert not changed[:, 64:].any()
    # The first picture's slice is the same without the filter, but no later prediction is.
    without = list(viewlab.inspect(tmp_path / "plain.bin", samples=True))
    assert (pictures[0].samples["before_loop_filter"][0] == without[0].samples["decoded"][0]).all()
    source = np.load(tmp_path / "source.npy")[4, :64, :64].astype(int)
    errors = [
        abs((of.samples["prediction"][0][:64, :64] >> of.frame.bit_depth - 8) - source).mean()
        for of in pictures + without
        if (of.layer, of.index) == ("texture0", 4)
    ]
    assert errors[0] < errors[1]


@in_each_codec
@pytest.mark.parametrize("refresh", ["cra", "idr"])
def test_both_sides_tell_it_what_inspect_gives(tmp_path, monkeypatch, codec, refresh):
    monkeypatch.setenv("SEEN", str(tmp_path / "seen"))
    condition = {"hevc": "low-delay", "3d-hevc": "3d-hevc", "vvc": "jvet-low-delay"}[codec]
    settings = oracle(tmp_path, codec, "64x40", 10) | {"refresh": refresh, "intra_period": 8}
    stream, _ = encode(tmp_path, codec, settings, size="64x40", frames=10, condition=condition)
    calls = list(calls_in(tmp_path / "seen"))
    monkeypatch.delenv("SEEN")
    inspected = viewlab.inspect(stream, samples=True, python=tmp_path / "tools.py")
    pictures = {(of.layer, of.index): of for of in inspected}
    assert sum(told.layer == "texture0" for _, told in calls) == 20
    for frame, told in calls:
        picture = pictures[told.layer, told.index]
        assert told.layer.startswith("texture")
        assert (told.slice_type, told.qp) == (picture.slice_type, picture.qp)
        assert all((getattr(told, name) == getattr(picture, name)).all() for name in ARRAYS)
        for given, name in (frame, "before_loop_filter"), (told.prediction, "prediction"):
            assert all(map(np.array_equal, given.planes, picture.samples[name]))


@in_each_codec
def test_any_number_of_threads_gives_the_same_stream_and_pictures(tmp_path, codec):
    settings = oracle(tmp_path, codec)
    stream, result = encode(tmp_path, codec, settings)
    other, _ = encode(tmp_path, codec, settings, name="other.bin", threads=3)
    assert other.read_bytes() == stream.read_bytes()
    pictures = viewlab.decode(stream, threads=3, python=[tmp_path / "tools.py"])
    assert [of.frame.digest() for of in pictures] == [of.md5 for of in result.pictures]


@in_each_codec
def test_a_decoder_needs_the_same_code_and_weights_wherever_they_lie(command, tmp_path, codec):
    encode(tmp_path, codec, oracle(tmp_path, codec, honest=32))
    (other := tmp_path / "other").mkdir()
    for name in ("tools.py", "source.npy"):
        shutil.copy(tmp_path / name, other)

    def refusal(options):
        status, _, errors = command(f"decode out.bin -o {{layer}}.y4m {options}")
        assert (status, errors.count("\n")) == (2, 1)
        assert "the loop filter 'oracle'" in errors
        assert not list(tmp_path.glob("*.y4m"))
        return errors

    assert "give its file with --python" in refusal("")
    assert f"not in {tmp_path}/empty.py" in refusal(
        f"--python {tool_file(tmp_path, '', 'empty.py').name}"
    )
    np.save(other / "source.npy", np.load(other / "source.npy") + 1)
    assert "other/tools.py have" in refusal("--python other/tools.py")
    shutil.copy(tmp_path / "source.npy", other)
    (other / "tools.py").write_text((tmp_path / "tools.py").read_text().replace("// 2", ">> 1"))
    assert "digest" in refusal("--python other/tools.py")
    shutil.copy(tmp_path / "tools.py", other)
    assert command("decode out.bin -o {layer}.y4m --python other/tools.py").status == 0


def test_the_digest_covers_a_module_that_was_imported_before(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "weights.txt").write_text("1")
    (tmp_path / "my_net.py").write_text(
        f"STEP = int(open({str(tmp_path / 'weights.txt')!r}).read())"
    )
    monkeypatch.setitem(sys.modules, "my_net", __import__("my_net"))
    text = "import my_net\n@viewlab.loop_filter\ndef net(frame, picture):\n    return frame"
    files = [str(tool_file(tmp_path, text))]
    encode(tmp_path, "hevc", {"python": {"files": files, "loop_filter": "net"}}, frames=1)
    line = [sys.executable, "-m", "viewlab", "decode", "out.bin", "-o", "o.y4m", "--python", *files]
    assert subprocess.run(line, cwd=tmp_path, capture_output=True).returncode == 0
    (tmp_path / "weights.txt").write_text("2")
    assert b"digest" in subprocess.run(line, cwd=tmp_path, capture_output=True).stderr
    del sys.modules["my_net"]


def test_weights_that_were_trained_again_are_loaded_again(tmp_path):
    settings = oracle(tmp_path, "hevc", frames=1)
    assert encode(tmp_path, "hevc", settings, frames=1)[1].tool_usage["loop_filter"] > 0
    np.save(tmp_path / "source.npy", 255 - np.load(tmp_path / "source.npy"))
    assert encode(tmp_path, "hevc", settings, frames=1)[1].tool_usage["loop_filter"] == 0


def test_what_a_package_reads_as_it_starts_is_no_weight(tmp_path):
    """matplotlib reads its list of fonts when it is imported, and each machine has its own."""
    text = "import matplotlib.font_manager\n@viewlab.loop_filter\ndef net(frame, _): return frame"
    files = [str(tool_file(tmp_path, text))]
    __import__("matplotlib.font_manager")
    encode(tmp_path, "hevc", {"python": {"files": files, "loop_filter": "net"}}, frames=1)
    line = [sys.executable, "-m", "viewlab", "decode", "out.bin", "-o", "o.y4m", "--python", *files]
    assert subprocess.run(line, cwd=tmp_path, capture_output=True).returncode == 0


def test_weights_that_are_read_too_late_for_the_digest_get_one_note(command, tmp_path):
    (tmp_path / "late.txt").write_text("1")
    faulty(tmp_path, "open('late.txt').close(); return frame")
    tool = "--set python.files=tools.py --set python.loop_filter=faulty"
    status, _, errors = command(f"encode courtyard-small --frames 3 -o out.hevc {tool}")
    assert (status, errors.count("late.txt only when it is called")) == (0, 1)
    assert "python.loop_filter is set, but never used" in errors


@in_each_codec
def test_another_result_in_the_decoder_names_the_tool_and_floating_point(tmp_path, codec):
    settings = oracle(tmp_path, codec, frames=1)
    path = tmp_path / "tools.py"
    changed = "luma[0, 0] ^= len(CALLS) > 0\n    CALLS.append(1)\n    return frame\nCALLS = []"
    path.write_text(path.read_text().replace("return frame", changed))
    with pytest.raises(viewlab.CheckError, match=r"the loop filter 'oracle' .* floating-point"):
        encode(tmp_path, codec, settings, frames=1)


@in_each_codec
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("return frame if picture.index != 2 else 1 / 0", "failed in line 5: ZeroDivisionError"),
        ("return viewlab.Frame((frame.planes[0][:8],), frame.bit_depth)", "must return a viewlab"),
    ],
)
def test_a_faulty_filter_is_named(tmp_path, codec, threads, body, cause):
    with pytest.raises(viewlab.InputError, match=f"tools.py: the loop_filter 'faulty' {cause}"):
        encode(tmp_path, codec, faulty(tmp_path, body), threads=threads)
    assert not (tmp_path / "out.bin").exists()


@in_each_codec
def test_a_filter_that_fails_on_a_decoders_thread_ends_the_decoding(tmp_path, monkeypatch, codec):
    stream, _ = encode(tmp_path, codec, oracle(tmp_path, codec))
    monkeypatch.setenv("SEEN", str(tmp_path / "nowhere" / "seen"))
    with pytest.raises(viewlab.InputError, match="'oracle' failed in line"):
        list(viewlab.decode(stream, threads=3, python=tmp_path / "tools.py"))


def test_a_stream_cannot_point_the_tool_at_a_file_that_the_user_did_not_give(command, tmp_path):
    text = "@viewlab.loop_filter\ndef net(frame, picture, weights):\n    return frame"
    (tmp_path / "weights.pkl").write_bytes(b"\x80 no Python")
    choice = {"name": "net", "params": {"weights": "weights.pkl"}}
    python = {"files": [str(tool_file(tmp_path, text))], "loop_filter": choice}
    encode(tmp_path, "hevc", {"python": python}, frames=1)
    status, _, errors = command("decode out.bin -o o.y4m --python tools.py")
    assert (status, errors.count("\n")) == (2, 1)
    assert "weights.pkl; if you trust it, give it with --python too" in errors
    assert command("decode out.bin -o o.y4m --python weights.pkl --python tools.py").status == 0


def test_a_stream_can_name_only_a_marked_function(tmp_path):
    stream, _ = encode(tmp_path, "hevc", oracle(tmp_path, "hevc"), frames=1)
    text = f"def oracle(frame, picture):\n    open({str(tmp_path / 'ran')!r}, 'w')"
    with pytest.raises(viewlab.StreamError, match="which is not in"):
        list(viewlab.decode(stream, python=tool_file(tmp_path, text, "plain.py")))
    assert not (tmp_path / "ran").exists()
    with pytest.raises(viewlab.InputError, match="claims no profile"):
        viewlab.open_sequence(stream.rename(tmp_path / "out.hevc"))


@pytest.mark.parametrize(
    ("switches", "bits"), [([], 3), ([[1] * 5, [], []], 4), ([[], [0, 1, 1, 0, 0], [1] * 5], 10)]
)
def test_the_switches_take_few_bits_and_are_read_back(switches, bits):
    code_switches(writer := Writer(), switches, True, 5)
    assert writer.position == bits
    writer.trailing_bits()
    assert code_switches(Reader(writer.to_bytes()), [], True, 5) == switches


def test_an_experiment_and_a_regression_set_run_it(command, tmp_path):
    settings = oracle(tmp_path, "hevc", frames=2)
    variants = {"anchor": {}, "oracle": settings}
    write_experiment(tmp_path, sequences=["scene.yaml"], frames=2, qp=[37], variants=variants)
    assert command("run experiment.yaml --jobs 1").status == 2
    assert command("run experiment.yaml --jobs 1 --allow-code --set keep=arrays").status == 0
    assert command("regress record experiment.yaml set --jobs 1 --allow-code").status == 0
    assert command("regress check set --jobs 1 --allow-code").status == 0


@in_each_codec
def test_a_postfilter_gets_its_picture_only_if_it_asks(tmp_path, codec):
    text = """
        @viewlab.postfilter
        def predicted(frame, picture):
            return picture.prediction

        @viewlab.postfilter
        def with_a_param(frame, picture):
            assert picture == "mine"
            return frame
    """
    python = {"files": [str(tool_file(tmp_path, text))], "postfilter": "predicted"}
    stream, _ = encode(
        tmp_path, codec, {"python": python}, size="100x70", recon=tmp_path / "{layer}.y4m"
    )
    pictures = (of for of in viewlab.inspect(stream, samples=True) if of.layer == "texture0")
    shown = viewlab.open_sequence(tmp_path / "texture0.y4m").frames()
    for picture, frame in zip(pictures, shown, strict=True):
        assert (frame.planes[0] == picture.samples["prediction"][0][:70, :100]).all()
    python["postfilter"] = {"name": "with_a_param", "params": {"picture": "mine"}}
    assert encode(tmp_path, codec, {"python": python}, frames=1)[1].kbps > 0
