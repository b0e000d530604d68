"""Variants that are folders of other encoders' streams or logs."""

import re
import shutil
from pathlib import Path

import pytest

import viewlab
from helpers.anchors import ANCHORS, copy_anchors, logs, run, stored, streams
from helpers.experiments import QPS, read_rows, write_experiment
from helpers.reports import blank_plots

LOGGED_DIGIT = 0.5e-4


@pytest.fixture
def lab(tmp_path, no_report):
    return copy_anchors(tmp_path)


def edit(path, old, new):
    text = path.read_text()
    assert re.search(old, text)
    path.write_text(re.sub(old, new, text))


def failure_of(results):
    (failure,) = results.failures
    return str(failure)


def note_of(results, variant):
    return next(iter(results.comparisons[variant][0].cells.values())).note


def test_the_table_from_real_logs_equals_the_one_from_their_streams(lab):
    settings = {"metrics": "psnr_yuv"}
    logged = run(lab, {"hm": logs("hm"), "vvenc": logs("vvenc")}, settings=settings)
    measured = run(lab, {"hm": streams("hm"), "vvenc": streams("vvenc")}, settings=settings)
    assert len(logged.points) == 8
    for first, second in zip(logged.points, measured.points, strict=True):
        assert first.result.kbps == pytest.approx(second.result.kbps, abs=LOGGED_DIGIT)
        wanted = pytest.approx(second.result.total.quality, abs=LOGGED_DIGIT)
        assert first.result.total.quality == wanted
        assert first.result.bit_depth == second.result.bit_depth
    for measure in ("y", "u", "v", "psnr_yuv"):
        wanted = pytest.approx(measured.bd_rate("vvenc", measure=measure), abs=0.01)
        assert logged.bd_rate("vvenc", measure=measure) == wanted
    assert [row.name for row in logged.comparisons["vvenc"]] == ["tiny", "T", "average"]
    assert [Path(of.stream).suffix for of in measured.points[3:5]] == [".hevc", ".vvc"]
    assert measured.variants["vvenc"]["encoder"]["codec"] == "vvc"
    assert viewlab.load_results(lab / "out") == measured


def test_times_come_from_the_logs_of_encoders_and_decoders(lab):
    def time_in(name):
        return float(re.search(r"Total Time: +([\d.]+)", (lab / name).read_text())[1])

    variants = {
        "logs": stored("logs", "hm", "log", "decoder.log"),
        "timed": stored("streams", "hm", "bin", "log", "decoder.log"),
        "bare": streams("hm"),
    }
    results = run(lab, variants)
    wanted = [
        (time_in(f"hm/tiny_qp{qp}.log"), time_in(f"hm/tiny_qp{qp}.decoder.log")) for qp in QPS
    ]
    times = [(of.result.encode_seconds, of.result.decode_seconds) for of in results.points]
    assert times[:8] == wanted * 2
    timed, bare = (results.comparisons[name][-1] for name in ("timed", "bare"))
    assert (timed.encode_time, timed.decode_time, bare.encode_time) == (1, 1, None)
    assert bare.decode_time > 0
    assert read_rows(lab / "out/points.csv")[-1]["encode_seconds"] == ""


def test_a_decoders_log_may_follow_the_encoders(lab):
    for qp in QPS:
        with (lab / f"hm/tiny_qp{qp}.log").open("a") as log:
            log.write((lab / f"hm/tiny_qp{qp}.decoder.log").read_text())
    joined = run(lab, {"hm": logs("hm")}).points
    shutil.copytree(ANCHORS, lab, dirs_exist_ok=True)
    assert joined == run(lab, {"hm": stored("logs", "hm", "log", "decoder.log")}).points


def test_htm_has_its_layers_under_any_condition_and_its_logs_lack_start_codes(lab):
    results = run(lab, {"streams": streams("htm"), "logs": logs("htm")})
    for measured, logged in zip(results.points[:4], results.points[4:], strict=True):
        assert list(logged.result.layers) == ["texture0", "depth0", "texture1", "depth1"]
        for name, layer in measured.result.layers.items():
            own = logged.result.layers[name]
            assert own.quality == pytest.approx(layer.quality, abs=LOGGED_DIGIT)
            # Three slices and up to three parameter sets, with four bytes each, in 0.1 s.
            assert 0 < layer.kbps - own.kbps <= 6 * 32 / 100 + 1e-9
        assert measured.result.total.quality["synthesized_psnr_y"] > 25
    cells = results.comparisons["logs"][0].cells
    assert "leave start codes out" in cells["total"].note
    assert cells["synthesized"].note == "the logs of logs do not give it"


def test_a_cut_stream_has_only_the_layers_that_are_left(lab):
    for qp in QPS:
        viewlab.extract(lab / f"htm/tiny_qp{qp}.bit", lab / f"hm/tiny_qp{qp}.bin", "texture0")
    results = run(lab, {"whole": streams("htm"), "base": streams("hm")})
    assert list(results.points[-1].result.layers) == ["texture0"]
    whole, base = (of.result.layers["texture0"].quality for of in results.points[3::4])
    assert base == whole


def test_a_coded_variant_is_held_against_a_stored_anchor_whatever_the_conditions_tools(lab):
    variants = {"hm": logs("hm"), "vvenc": streams("vvenc"), "own": {}}
    results = run(lab, variants, condition="jvet-low-delay")
    assert results.failures == []
    assert [point.variant for point in results.points[::4]] == list(variants)
    assert -50 < results.bd_rate("own") < 50


@pytest.mark.parametrize("name", ["tiny", "elsewhere/tiny_128x64_30.yuv"])
def test_logs_need_neither_pictures_nor_a_descriptor(lab, name):
    results = run(lab, {"hm": logs("hm"), "vvenc": logs("vvenc")}, sequences=[name])
    (sequence,) = results.sequences
    assert (sequence.width, sequence.height, sequence.fps, sequence.frames) == (128, 64, "30", 3)
    assert results.bd_rate("vvenc") is not None


def test_a_shipped_descriptor_gives_the_class_and_the_parts_of_a_name(lab, monkeypatch):
    monkeypatch.delenv("VIEWLAB_DATA", raising=False)
    (lab / "C").mkdir()
    for qp in QPS:
        text = (lab / f"hm/tiny_qp{qp}.log").read_text().replace("128x64 30Hz", "832x480 60Hz")
        (lab / f"C/BQMall_832x480_60_[ra]_{qp}_job17.txt").write_text(text)
    files = "{class}/{sequence}_{width}x{height}_{fps}_[ra]_{qp}_*.txt"
    variants = {"hm": {"encoder": {"kind": "logs", "files": files}}}
    results = run(lab, variants, sequences=["BQMall"])
    assert (results.sequences[0].sequence_class, len(results.points)) == ("C", 4)
    shutil.copy(lab / "hm/tiny_qp22.log", lab / "C/BQMall_832x480_60_[ra]_22_job18.txt")
    assert "could be any of" in failure_of(run(lab, variants, sequences=["BQMall"]))


def test_one_log_may_hold_every_qp(lab):
    text = "".join((lab / f"hm/tiny_qp{qp}.log").read_text() for qp in reversed(QPS))
    (lab / "all.log").write_text(text, encoding="utf-16", newline="\r\n")
    results = run(lab, {"hm": logs("hm"), "all": {"encoder": {"kind": "logs", "files": "all.log"}}})
    assert [of.result for of in results.points[:4]] == [of.result for of in results.points[4:]]


def test_the_sphere_figures_of_a_log_fill_the_360_degree_table(lab):
    log = Path(__file__).parents[2] / "metrics/logs/vtm_360.log"
    variants = {"vtm": {"encoder": {"kind": "logs", "files": str(log)}}}
    (point,) = run(lab, variants, sequences=["any"], qp=[37], condition="jvet-360").points
    quality = point.result.total.quality
    assert (quality["e2e_ws_psnr_y"], quality["codec_ws_psnr_v"]) == (28.4985, 33.7179)


@pytest.mark.parametrize("kind", [logs, streams])
@blank_plots()
def test_missing_points_are_named_and_the_rest_is_reported(tmp_path, command, kind):
    copy_anchors(tmp_path)
    for file in tmp_path.glob("vvenc/*qp[23]7*"):
        file.unlink()
    variants = {"hm": kind("hm"), "vvenc": kind("vvenc"), "again": kind("hm")}
    write_experiment(tmp_path, sequences=["tiny.yaml"], variants=variants)
    planned = command("run experiment.yaml --dry-run").out
    assert re.search(r"vvenc, tiny, QP 27: \S+tiny_qp27\S+ no such file", planned)
    assert re.search(r"hm, tiny, QP 22: to read from \S+tiny_qp22", planned)
    status, out, errors = command("run experiment.yaml --out out --jobs 1")
    assert status == 1
    assert "vvenc lacks 2 of its points" in errors
    assert re.findall(r"Missing: vvenc, tiny, QP (\d+)", out) == ["27", "37"]
    results = viewlab.load_results("out")
    assert note_of(results, "vvenc") == "vvenc lacks QP 27, QP 37"
    assert results.bd_rate("again") == 0


@blank_plots()
def test_figures_from_logs_are_labelled_everywhere(tmp_path, command):
    copy_anchors(tmp_path)
    variants = {"hm": logs("hm"), "vvenc": streams("vvenc")}
    write_experiment(tmp_path, sequences=["tiny.yaml"], variants=variants)
    texts = [command("run experiment.yaml --out out --jobs 1").out]
    files = [*tmp_path.glob("out/tables/*"), *tmp_path.glob("out/figures/*.tex"), "out/report.html"]
    for text in texts + [Path(file).read_text() for file in files]:
        assert "The figures of hm come from logs" in text
    assert {row["note"] for row in read_rows(tmp_path / "out/bdrate.csv")} == {
        "uses figures from logs"
    }
    rows = read_rows(tmp_path / "out/points.csv")
    assert {(row["variant"], bool(row["log"]), bool(row["stream"])) for row in rows} == {
        ("hm", True, False),
        ("vvenc", False, True),
    }
    assert "has only logs" in command("subjective prepare out -o test").err


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("128x64", "64x64", "is of 64x64 pictures, but tiny has 128x64"),
        (r"3( +a )", r"4\1", "sums up 4 pictures, but the run compares 3 of tiny"),
        (r"(?s)SUMMARY.*", "", "is unfinished"),
        (r"(?s).+", "Segmentation fault\n", "is no log of HM"),
        (r"( a +)[\d.]+", r"\g<1>0.0000", "sums up no bits"),
        ("U-PSNR", "U-Other", "has other layers or figures than the first point"),
    ],
)
def test_an_unfit_log_fails_its_point_alone(lab, old, new, cause):
    edit(lab / "hm/tiny_qp32.log", old, new)
    results = run(lab, {"hm": logs("hm"), "vvenc": streams("vvenc")})
    assert re.fullmatch(f"hm, tiny, QP 32: .*{cause}.*", failure_of(results))
    assert len(viewlab.load_results(lab / "out").points) == 7


def test_a_rate_that_was_logged_at_another_frame_rate_is_scaled(lab):
    edit(lab / "tiny.yaml", "fps: 30", "fps: 60")
    results = run(lab, {"streams": streams("hm"), "logs": logs("hm")})
    assert results.bd_rate("logs") == pytest.approx(0, abs=0.01)
    assert "logged at 30 fps are scaled to 60" in note_of(results, "logs")


def test_logs_that_are_of_another_encode_are_doubted(lab):
    shutil.copy(lab / "vvenc/tiny_qp32.log", lab / "hm/tiny_qp32.log")
    edit(lab / "vvenc/tiny_qp27.log", r"(QP +: )27", r"\g<1>28")
    results = run(lab, {"vvenc": logs("vvenc"), "hm": stored("streams", "hm", "bin", "log")})
    assert "tiny_qp27.log stands for QP 27, but says QP 28" in note_of(results, "hm")
    assert re.search(r"tiny_qp32.log says [\d.]+ dB, not", note_of(results, "hm"))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"frames": 2}, "picture 2 has no counterpart in tiny, of which the run takes 2"),
        ({"sequences": ["longer.yaml"]}, "holds 3 pictures, not 4"),
        ({"sequences": ["wider.yaml"]}, "it is 128x64, not 144x64"),
    ],
)
def test_a_stream_of_other_pictures_is_named_by_its_own_path(lab, keys, cause):
    text = (lab / "tiny.yaml").read_text() + "name: tiny\n"
    (lab / "longer.yaml").write_text(text.replace("frames: 3", "frames: 4"))
    (lab / "wider.yaml").write_text(text.replace("128x64", "144x64"))
    failure = failure_of(run(lab, {"hm": streams("hm")}, qp=[37], **keys))
    assert f"{lab}/hm/tiny_qp37.bin: " in failure
    assert cause in failure


@pytest.mark.parametrize(
    "content", [b"", b"text", (ANCHORS / "hm/tiny_qp32.bin").read_bytes()[:900]]
)
def test_a_damaged_stream_fails_its_point_alone(lab, content):
    (lab / "hm/tiny_qp32.bin").write_bytes(content)
    assert f"{lab}/hm/tiny_qp32.bin: " in failure_of(run(lab, {"hm": streams("hm")}))


def test_the_cache_knows_a_stream_by_its_bytes(lab):
    first = run(lab, {"hm": streams("hm")}, qp=[32, 37])
    shutil.copy(lab / "hm/tiny_qp22.bin", lab / "hm/tiny_qp32.bin")
    second = run(lab, {"hm": streams("hm")}, qp=[32, 37])
    assert [point.from_cache for point in second.points] == [False, True]
    assert second.points[0].result.kbps > first.points[0].result.kbps


def test_a_run_does_not_write_over_the_streams_that_it_reads(lab):
    run(lab, {"hm": streams("hm")})
    with pytest.raises(viewlab.InputError, match="is also an input"):
        run(lab, {"hm": stored("streams", "out/streams/hm", "hevc")})


def kind(name, files, **settings):
    return {"encoder": {"kind": name, "files": files}, **settings}


@pytest.mark.parametrize(
    ("variant", "keys", "cause"),
    [
        (
            kind("logs", "hn/{sequence}_qp{qp}.log"),
            {},
            "none of its files .*hn/tiny_qp22.log: no such",
        ),
        (
            kind("logs", "hm/{sequence}_qp{QP}.log"),
            {},
            "unknown placeholder {QP}; did you mean 'qp'",
        ),
        (kind("logs", "hm/{sequence}_{kbps}.log"), {}, "the rate points are given as qp"),
        (kind("logs", []), {}, "needs encoder.files"),
        (kind("logs", "hm/tiny_qp{qp}.decoder.log"), {}, "is a decoder's log"),
        (kind("streams", "hm/tiny_qp22.bin"), {}, "stands for two points; put {qp}"),
        (logs("hm") | {"tools.sao": False}, {}, "acts on viewlab's own encoder"),
        (logs("hm") | {"multiview.views": 2}, {}, "multiview.views is 2, but it has 1"),
        (streams("htm") | {"multiview.depth": False}, {}, "is off, but it has depth"),
        (logs("htm") | {"intensity.offset": 9}, {}, "cannot change pictures that are coded"),
        (logs("hm"), {"keep": "arrays"}, "keep does not apply"),
        (streams("hm"), {"keep": "decisions"}, "only viewlab's own encoders"),
        (stored("logs", "hm", "log", decode=["x"]), {}, "needs encoder.kind=command or streams"),
    ],
)
def test_what_cannot_work_is_refused_before_anything_is_written(lab, variant, keys, cause):
    with pytest.raises(viewlab.InputError, match=cause):
        run(lab, {"anchor": variant}, **keys)
    assert not (lab / "out").exists()


def test_a_stored_variant_is_no_encoder(lab):
    with pytest.raises(viewlab.InputError, match="codes nothing"):
        viewlab.encode(lab / "tiny.yaml", lab / "s.hevc", settings=streams("hm"))
    run(lab, {"hm": streams("hm")})
    with pytest.raises(viewlab.InputError, match="the anchor is stored"):
        viewlab.run_experiment(lab / "experiment.yaml", lab / "new", anchor_from=lab / "out")
    hybrid = {"condition": "hybrid-3dtv", "settings": {}}
    with pytest.raises(viewlab.InputError, match="do not apply to hybrid 3DTV"):
        run(lab, {"hm": kind("logs", "hm/tiny_qp22.log")}, **hybrid)
