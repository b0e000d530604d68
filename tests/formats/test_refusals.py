"""Stored files that are newer or damaged get one line, and leave nothing behind."""

import json
import os
import re
import shutil
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest

import viewlab
from helpers.reports import blank_plots
from viewlab.cli import main
from viewlab.codecs.common import extension_parts
from viewlab.studies.hybrid import side_stream
from viewlab.support.stored import MAX_BYTES

SAMPLES = Path(__file__).parent / "samples"
ABSENT = object()
POINT = "points/0/result"


def edit(path, key, value):
    """`key` has slashes between its parts."""
    content = json.loads(path.read_text())
    *parents, last = (int(part) if part.isdigit() else part for part in key.split("/"))
    if value is ABSENT:
        del reduce(getitem, parents, content)[last]
    else:
        reduce(getitem, parents, content)[last] = value
    path.write_text(json.dumps(content))


def results_copy(folder, name="single-view"):
    return Path(shutil.copy(SAMPLES / "results-1" / f"{name}.json", folder / "results.json"))


@pytest.fixture
def manifest(tmp_path):
    return shutil.copytree(SAMPLES / "regression-1", tmp_path / "set") / "regression.json"


def assert_refused(path, cause):
    folder, before = path.parent, sorted(path.parent.rglob("*"))
    use = {
        "results.json": lambda: viewlab.write_report(folder, folder / "out"),
        "regression.json": lambda: viewlab.check_regression(folder, jobs=1),
        "key.json": lambda: viewlab.score_subjective_test(folder, []),
    }
    with pytest.raises(viewlab.InputError, match=rf"\A\S*{path.name}: .*{cause}.*\Z"):
        use[path.name]()
    assert sorted(folder.rglob("*")) == before


@pytest.fixture(params=["results", "regression", "key"])
def document(request, tmp_path):
    if request.param == "key":
        return Path(shutil.copy(SAMPLES / "subjective-key-1" / "key.json", tmp_path))
    if request.param == "regression":
        return request.getfixturevalue("manifest")
    return results_copy(tmp_path)


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("format_version", 99, r"version is 99, .* up to \d+; a newer viewlab is needed"),
        ("format_version", 0, "format_version must be"),
        ("format_version", True, "format_version must be"),
        ("format_version", ABSENT, "format_version must be"),
        ("format", "viewlab cache entry", "not a viewlab"),
    ],
)
def test_a_newer_or_other_document(document, key, value, cause):
    edit(document, key, value)
    assert_refused(document, cause)


def test_a_document_that_is_cut_short_or_no_object(document):
    whole = document.read_bytes()
    for content in (b"", whole[: len(whole) // 2], b"\xff" + whole, b"[]", b'{"a":' * 100_000):
        document.write_bytes(content)
        assert_refused(document, "not (valid JSON|a viewlab)")


@pytest.mark.parametrize("make", [lambda path: path.symlink_to("/dev/zero"), os.mkfifo])
def test_a_document_that_may_never_end(document, make):
    document.unlink()
    make(document)
    assert_refused(document, "not a regular file")


def test_a_huge_document(document):
    os.truncate(document, MAX_BYTES + 1)
    assert_refused(document, "larger than the 2 GiB limit")


def test_a_large_file_of_another_kind_is_refused_by_its_start(document):
    document.write_bytes(b"YUV4MPEG2")
    os.truncate(document, MAX_BYTES)
    assert_refused(document, "not a viewlab")


def assert_command_refuses(arguments, line, folder, capsys):
    before = sorted(folder.rglob("*"))
    with pytest.raises(SystemExit, match="2"):
        main([*map(str, arguments)])
    assert re.fullmatch(f"viewlab: {line}\n", capsys.readouterr().err)
    assert sorted(folder.rglob("*")) == before


@pytest.mark.parametrize(
    "settings",
    [{"tools.hmvp": True}, {"multiview": {"views": 2, "depth": False}, "tools.illumination": True}],
    ids=["base-layer", "dependent-layer"],
)
def test_a_stream_with_a_newer_extension(settings, tmp_path, monkeypatch, capsys):
    stream, known = tmp_path / "newer.hevc", extension_parts.VERSION
    with monkeypatch.context() as patch:
        patch.setattr(extension_parts, "PLAIN_VERSION", known + 1)
        patch.setattr(extension_parts, "VERSION", known + 1)
        patch.setattr(extension_parts, "code_named_filter", lambda *_: None)
        viewlab.encode("courtyard-3view", stream, frames=1, settings=settings)
    line = rf"\S*newer\.hevc: .*version {known + 1} .* version {known}\b.*"
    for command in (["decode", stream, "-o", tmp_path / "{layer}.yuv"], ["inspect", stream]):
        assert_command_refuses(command, line, tmp_path, capsys)


def test_a_newer_side_stream(tmp_path, capsys):
    side = shutil.copytree(SAMPLES / "side-stream-1" / "plain", tmp_path / "newer") / "side.cra"
    side.write_bytes(side.read_bytes().replace(b"CRA\1", b"CRA" + bytes([99])))
    line = rf"\S*side\.cra: .*version is 99, .* up to {side_stream.VERSION}\b.*"
    command = ["hybrid", "decode", side.parent, "-o", tmp_path / "right.yuv"]
    assert_command_refuses(command, line, tmp_path, capsys)


@pytest.mark.parametrize(
    ("name", "key", "value", "cause"),
    [
        ("single-view", "points", ABSENT, "'points' is missing"),
        ("single-view", "variants", {}, "lists no variant"),
        ("single-view", "variants/anchor/multiview", 3, r"variants\.anchor: multiview"),
        ("single-view", "variants/anchor/metrics/0/name", ABSENT, r"variants\.anchor: .*missing"),
        ("single-view", "sequences", [], "not both listed"),
        ("single-view", "rate_points", {}, "lacks the sequence 'tiny'"),
        ("single-view", "comparisons/no-rdoq", [], "must be the average"),
        ("single-view", "comparisons/no-rdoq/1/cells/u", ABSENT, "same measures"),
        ("single-view", "points/0/stream", "../other.hevc", "not within"),
        ("single-view", "repeated_points/0/stream", "/other.hevc", "not within"),
        ("single-view", f"{POINT}/total/kbps", "fast", "expected a number"),
        ("single-view", f"{POINT}/total/kbps", float("nan"), "finite"),
        ("single-view", f"{POINT}/total/quality/ssim", ABSENT, "other layers or figures"),
        ("single-view", f"{POINT}/layers", {}, "such as texture0"),
        ("single-view", f"{POINT}/pictures/0/layer", "texture", "does not list"),
        ("single-view", f"{POINT}/pictures/0/quality", {}, "lacks psnr_y"),
        ("multiview", "points/0/point", 0, "above 0"),
        ("multiview", f"{POINT}/layers/texture1/quality", {"psnr_y": 1}, "lacks compensated"),
        ("hybrid", f"{POINT}/layers/right", ABSENT, "left, right, side"),
        ("hybrid", f"{POINT}/total/quality/flicker", ABSENT, "lacks flicker"),
        ("hybrid", "points/0/layer_streams/left", "C:left.m2v", "not within"),
    ],
)
def test_damaged_results(tmp_path, name, key, value, cause):
    edit(path := results_copy(tmp_path, name), key, value)
    assert_refused(path, cause)


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("cases", 3, "expected a list"),
        ("sources", {}, "not among the sources"),
        ("sources/courtyard-small/locations", ["a\0"], "locations"),
        ("cases/0/pictures", ABSENT, "missing"),
        ("cases/0/measured/kbps", 0, "above 0"),
        ("cases/0/stream", "streams/../../other.hevc", "stream"),
        ("decode_only/0/stream", "/other.hevc", "stream"),
        ("cases/0/settings/qp", "low", r"cases\[0\]: qp: expected a whole number"),
        ("cases/0/settings/tools/wraparound_mvp", True, "needs tools.wraparound_mc"),
        ("cases/0/settings/tools/later", False, "unknown key 'tools.later'"),
    ],
)
def test_a_damaged_regression_set(manifest, key, value, cause):
    edit(manifest, key, value)
    assert_refused(manifest, cause)


def test_recording_never_replaces_a_newer_set(manifest):
    edit(manifest, "format_version", 99)
    for source in ("demo", manifest.parent / "decode-only"):
        with pytest.raises(viewlab.InputError, match="a newer viewlab is needed"):
            viewlab.record_regression(source, manifest.parent, jobs=1)


def test_recording_does_not_take_an_endless_manifest_for_an_absent_one(manifest):
    manifest.unlink()
    manifest.symlink_to("/dev/zero")
    with pytest.raises(viewlab.InputError, match="not a regular file"):
        viewlab.record_regression(manifest.parent / "decode-only", manifest.parent, jobs=1)


@blank_plots()
def test_results_may_have_more_keys_or_fewer_settings_than_this_release(tmp_path):
    path = results_copy(tmp_path)
    for key in ("later", f"{POINT}/later", "variants/no-rdoq/intensity/later"):
        edit(path, key, "a new value")
    for section in ("intensity", "multiview", "sphere", "hybrid", "tools", "metrics"):
        edit(path, f"variants/anchor/{section}", ABSENT)
    viewlab.write_report(path)
    assert "a new value" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_set_from_before_a_setting_existed_checks_the_same(manifest):
    before = viewlab.check_regression(manifest.parent, jobs=1)
    for key in ("tools/affine", "intensity", "seed"):
        edit(manifest, f"cases/0/settings/{key}", ABSENT)
    assert viewlab.check_regression(manifest.parent, jobs=1) == before
