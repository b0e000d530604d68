"""`--anchor-from`, and the options that pick variants and cases."""

import json
from dataclasses import replace

import pytest

import viewlab
from helpers.experiments import streams, write_experiment
from helpers.learning import CONDITIONS, in_each_codec, scene
from helpers.reports import blank_plots
from viewlab.codecs.common.own_codec import OwnCodec
from viewlab.codecs.hevc.encoder import picture_job


@pytest.fixture
def run(tmp_path, no_report):
    def run(out, **options):
        experiment = tmp_path / "experiment.yaml"
        return viewlab.run_experiment(experiment, tmp_path / out, jobs=1, cache=False, **options)

    return run


@pytest.fixture
def encodes(monkeypatch):
    """The settings of each whole encode."""
    seen, encode = [], OwnCodec.encode

    def counted(codec, *arguments, **options):
        seen.append(codec.settings)
        return encode(codec, *arguments, **options)

    monkeypatch.setattr(OwnCodec, "encode", counted)
    return seen


@in_each_codec
def test_the_anchor_is_measured_again_but_not_coded(tmp_path, run, encodes, codec):
    sequences = [str(scene(tmp_path, codec, "64x32"))]
    write_experiment(tmp_path, condition=CONDITIONS[codec], sequences=sequences, qp=[30, 35])
    first = run("first")
    encodes.clear()
    second = run("second", anchor_from=tmp_path / "first")
    assert [settings.tools.is_on("sao") for settings in encodes] == [False, False]
    assert streams(tmp_path / "second") == streams(tmp_path / "first")
    for then, now in zip(first.points[:2], second.points[:2], strict=True):
        assert now.reused_from == str(tmp_path / "first")
        assert replace(now.result, decode_seconds=0) == replace(then.result, decode_seconds=0)


def test_the_table_says_so_even_if_the_run_replaces_the_earlier_one(command, tmp_path):
    write_experiment(tmp_path)
    with blank_plots():
        assert command("run experiment.yaml --out out --only anchor --jobs 1").status == 0
        assert "QP 22: to reuse" in command("run experiment.yaml --anchor-from out --dry-run").out
        status, out, _ = command("run experiment.yaml --out out --anchor-from out --jobs 1")
    note = "4 of the 8 encodes are the anchor&#39;s from out"
    assert (status, note.replace("&#39;", "'") in out) == (0, True)
    assert note in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert not list((tmp_path / "out").rglob("*.earlier"))


def test_new_points_are_coded_and_new_metrics_measured(tmp_path, run):
    write_experiment(tmp_path, qp=[32], variants={"old": {}})
    run("first")
    write_experiment(tmp_path, qp=[32, 37], variants={"new": {"metrics": ["ssim"]}})
    points = run("second", anchor_from=tmp_path / "first").points
    assert [bool(point.reused_from) for point in points] == [True, False]
    assert all("ssim" in point.result.total.quality for point in points)


@pytest.mark.parametrize("keys", [{"kbps": [100, 200]}, {"settings": {"encoder.kind": "x265"}}])
def test_an_encode_that_has_no_short_sample_is_coded_whole_once(tmp_path, run, keys):
    write_experiment(tmp_path, variants={"anchor": {}}, **keys)
    run("first")
    assert all(point.reused_from for point in run("second", anchor_from=tmp_path / "first").points)


def test_a_changed_encoder_is_found_before_any_job_runs(tmp_path, run, encodes, monkeypatch):
    write_experiment(tmp_path)
    run("first", only="anchor")
    encodes.clear()
    kernel = picture_job.PictureEncoder

    def rebuilt(*arguments, lambda_q16, **options):
        return kernel(*arguments, lambda_q16=2 * lambda_q16, **options)

    monkeypatch.setattr(picture_job, "PictureEncoder", rebuilt)
    with pytest.raises(
        viewlab.CheckError, match=r"qp27\.hevc: this build codes texture0 picture 0"
    ):
        run("second", anchor_from=tmp_path / "first")
    assert not encodes
    assert not (tmp_path / "second").exists()


def test_a_stream_that_was_replaced_fails_its_job(tmp_path, run):
    write_experiment(tmp_path, variants={"anchor": {}})
    run("first")
    folder = tmp_path / "first" / "streams" / "anchor"
    (folder / "courtyard-small_qp37.hevc").write_bytes(
        (folder / "courtyard-small_qp32.hevc").read_bytes()
    )
    with pytest.raises(viewlab.CheckError, match=r"1 of 4 jobs .* are not the earlier run's"):
        run("second", anchor_from=tmp_path / "first")


@pytest.mark.parametrize(
    ("overrides", "cause"),
    [
        ({"tools.rdoq": False}, r"other settings: tools\.rdoq was True, and is False"),
        ({"frames": 2}, "has no encode of these pictures"),
        ({"keep": "decisions"}, "cannot be reused with keep: decisions"),
    ],
)
def test_another_anchor_is_refused(tmp_path, run, overrides, cause):
    write_experiment(tmp_path, qp=[37])
    run("first")
    with pytest.raises(viewlab.InputError, match=f"results.json: .*{cause}"):
        run("second", anchor_from=tmp_path / "first", overrides=overrides)


def test_a_setting_that_the_earlier_build_lacked_is_no_bar(tmp_path, run):
    write_experiment(tmp_path, qp=[37])
    run("first")
    stored = json.loads((path := tmp_path / "first" / "results.json").read_text())
    del stored["variants"]["anchor"]["tools"]["ddv"]
    path.write_text(json.dumps(stored))
    assert run("second", anchor_from=path).points[0].reused_from


def test_only_runs_the_anchor_and_the_named_variants(tmp_path, run):
    variants = {"anchor": {}, "a": {"seed": 1}, "b": {"seed": 2}, "c": {"seed": 3}}
    comparisons = [{"variant": "c", "against": name} for name in "ab"]
    write_experiment(tmp_path, qp=[37], variants=variants, comparisons=comparisons)
    results = run("out", only=["c", "a"])
    assert (
        [point.variant for point in results.points] == list(results.variants) == ["anchor", *"ac"]
    )
    assert list(results.comparisons) == ["a", "c", "c against a"]
    with pytest.raises(viewlab.InputError, match="has no variant 'anchr'; did you mean 'anchor'"):
        run("out", only="anchr")


def test_a_regression_check_picks_cases(command, tmp_path):
    viewlab.record_regression(write_experiment(tmp_path, qp=[32, 37]), tmp_path / "set", jobs=1)

    def cases(*only):
        return viewlab.check_regression(tmp_path / "set", jobs=1, only=only).cases

    assert cases("no-sao") == tuple(f"no-sao, courtyard-small, QP {qp}" for qp in (32, 37))
    assert len(cases("qp 37")) == 2
    assert len(cases("anchor*32", "no-sao, courtyard-small, QP 37")) == 2
    status, _, errors = command("regress check set --only sao")
    assert (status, errors.count("\n")) == (2, 1)
    assert "no case matches 'sao'" in errors
