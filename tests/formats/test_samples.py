"""Files that earlier releases wrote, which every later one must open.

The samples and the figures here are never recorded again. See docs/formats.md.
"""

import hashlib
import json
import re
import shutil
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

import viewlab
from helpers.manual import ROOT
from helpers.reports import blank_plots
from viewlab.analysis.regression.manifest import RegressionSet
from viewlab.analysis.subjective.key import Key
from viewlab.codecs.common import extension_parts
from viewlab.codecs.vvc.syntax import extension as vvc_extension
from viewlab.kernels.common.steering import FEATURE_NAMES
from viewlab.lab.execution import cache
from viewlab.settings.plugins.split_model import SCORE_STEPS, SplitTrees, load_split_model
from viewlab.settings.tools import TOOLS
from viewlab.studies.hybrid import side_stream

SAMPLES = Path(__file__).parent / "samples"
STREAMS = sorted(SAMPLES.glob("extension-*/*.hevc"))
VVC_STREAMS = sorted(SAMPLES.glob("vvc-extension-*/*.vvc"))
LOOP_FILTER = SAMPLES / "extension-2" / "smoothing.py"  # which is never edited
BROADCASTS = sorted(side.parent for side in SAMPLES.glob("side-stream-*/*/side.cra"))
VERSIONS = {
    "extension": extension_parts.VERSION,
    "vvc-extension": extension_parts.VERSION,
    "side-stream": side_stream.VERSION,
    "results": viewlab.Results.FORMAT_VERSION,
    "regression": RegressionSet.FORMAT_VERSION,
    "split-model": SplitTrees.FORMAT_VERSION,
    "cache": cache.CacheEntry.FORMAT_VERSION,
    "subjective-key": Key.FORMAT_VERSION,
}


def name_of(sample):
    return sample.relative_to(SAMPLES).as_posix()


def expected(sample):
    return json.loads((sample.parent / "expected.json").read_text())[sample.name]


def md5_of(pictures):
    planes = (plane for picture in pictures for plane in picture.frame.planes)
    return hashlib.md5(b"".join(plane.astype("<u2").tobytes() for plane in planes)).hexdigest()


def test_every_version_has_samples_and_the_manual_gives_the_current_one():
    page = (ROOT / "docs" / "formats.md").read_text(encoding="utf-8")
    listed = re.findall(r"\| (\d+) \| `([a-z-]+)-\1` \|", page)
    assert {name: int(version) for version, name in listed} == VERSIONS
    assert {folder.name for folder in SAMPLES.iterdir() if any(folder.glob("*"))} == {
        f"{name}-{version + 1}" for name, current in VERSIONS.items() for version in range(current)
    }


@pytest.mark.parametrize("stream", STREAMS + VVC_STREAMS, ids=name_of)
def test_a_stream_gives_its_pictures_and_cameras(stream):
    by_layer = defaultdict(list)
    for picture in viewlab.decode(stream, python=LOOP_FILTER):
        by_layer[picture.layer].append(picture)
    assert by_layer.keys() == expected(stream).keys()
    for layer, stored in expected(stream).items():
        assert md5_of(by_layer[layer]) == stored["md5"]
        for name, value in stored.get("camera", {}).items():
            assert getattr(by_layer[layer][-1].camera, name) == value


@pytest.mark.parametrize(
    "tool", [of for of in TOOLS if of.kind == "research" and of.signalled], ids=lambda of: of.name
)
def test_every_signalled_research_tool_is_used_by_a_stream(tool, inspected):
    if tool.block_level:
        assert any(len(picture.blocks_using(tool.name)) for picture in inspected)
        return
    signalled = {
        element.value
        for stream in STREAMS
        for unit in viewlab.trace_headers(stream, pictures=[0], python=LOOP_FILTER)
        for element in unit.elements
        if element.name == tool.name
    }
    assert signalled >= (set(range(len(tool.choices))) or {1})


@pytest.mark.parametrize("tool", vvc_extension.RESEARCH_TOOLS)
def test_every_research_tool_of_vvc_is_used_by_a_stream(tool):
    pictures = (
        picture for stream in VVC_STREAMS for picture in viewlab.inspect(stream, python=LOOP_FILTER)
    )
    assert any(len(picture.blocks_using(tool)) for picture in pictures)


@pytest.mark.parametrize("stream", [SAMPLES / "extension-1" / "motion-tools.hevc", *VVC_STREAMS])
def test_ffmpeg_does_not_misread_a_stream_with_research_tools_as_a_sequence(stream):
    with pytest.raises(viewlab.InputError, match="if it has research tools, use `viewlab decode`"):
        viewlab.open_sequence(stream)


@pytest.fixture(scope="module")
def inspected():
    return [
        picture for stream in STREAMS for picture in viewlab.inspect(stream, python=LOOP_FILTER)
    ]


def test_the_streams_have_three_views_with_depth_and_deep_dependent_views(inspected):
    layers = {(picture.layer, picture.frame.bit_depth) for picture in inspected}
    assert layers >= {("texture2", 8), ("depth2", 8), ("texture1", 10)}


@pytest.mark.parametrize("folder", BROADCASTS, ids=name_of)
def test_a_broadcast_gives_its_right_view(folder, tmp_path, caplog):
    viewlab.hybrid_decode(folder, output := tmp_path / "right.yuv")
    assert hashlib.md5(output.read_bytes()).hexdigest() == expected(folder)["md5"]
    assert not caplog.messages


@pytest.mark.parametrize(
    ("name", "kbps", "psnr_y", "shown"),
    [
        ("single-view", 175.68, 41.3728, "mean of 2 repeats"),
        ("multiview", 150.8, 40.6897, "Second view, compensated"),
        ("sphere", 46.08, 34.5108, "E2E WS Y"),
        ("hybrid", 239.84, 31.3548, "The modes of picture"),
    ],
)
@blank_plots()
def test_results_give_their_figures_and_a_report(tmp_path, name, kbps, psnr_y, shown):
    sample = SAMPLES / "results-1" / f"{name}.json"
    first = viewlab.write_report(sample, tmp_path).points[0].result
    assert (first.kbps, first.psnr_y) == pytest.approx((kbps, psnr_y), abs=1e-4)
    assert shown in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(pair.same_rate for pair in viewlab.compare_runs(sample, tmp_path).streams)


def test_results_give_their_bd_rate():
    results = viewlab.load_results(SAMPLES / "results-1" / "single-view.json")
    assert results.bd_rate("no-rdoq") == pytest.approx(2.6782, abs=1e-4)


def test_a_regression_set_is_checked_and_still_decodes():
    report = viewlab.check_regression(SAMPLES / "regression-1", jobs=1)
    assert len(report.cases) == 2
    # A later encoder may choose other bytes, and a later scene have other pictures.
    assert {found.kind for found in report.regressions} <= {"encoding", "source"}


def test_a_cache_entry_is_read_only_by_the_build_that_it_is_filed_under(tmp_path, monkeypatch):
    folder = viewlab.cache_info().folder / ("a" * 64)
    folder.mkdir(parents=True)
    shutil.copy(SAMPLES / "cache-1" / "entry.zip", folder / "key.zip")
    stream = tmp_path / "stream.hevc"
    assert cache.JobCache().restore("key", [stream], is_piece=False) is None
    assert viewlab.cache_info().stale_entries == 1
    monkeypatch.setattr(cache, "build_id", lambda: folder.name)
    result = cache.JobCache().restore("key", [stream], is_piece=False).output.result
    assert (result.kbps, result.psnr_y) == pytest.approx((177.6, 41.2089), abs=1e-4)
    assert [picture.frame.digest() for picture in viewlab.decode(stream)] == [
        picture.md5 for picture in result.pictures
    ]


def test_a_split_model_gives_its_scores():
    trees = load_split_model(str(SAMPLES / "split-model-1" / "model.json"))
    features = np.zeros((2, len(FEATURE_NAMES)), np.int32)
    features[1, [FEATURE_NAMES.index(name) for name in ("cost", "width")]] = 801, 32
    assert list(trees.for_search(0.5).scores(features) / SCORE_STEPS) == [-1.25, 1.5]


def test_a_subjective_key_scores_a_sheet(tmp_path):
    key = Path(shutil.copy(SAMPLES / "subjective-key-1" / "key.json", tmp_path))
    rows = [
        f"{trial['name']},{'90,60' if trial['reference'] == 'A' else '60,90'}"
        for trial in json.loads(key.read_text())["trials"]
    ]
    (tmp_path / "sheet.csv").write_text("\n".join(["trial,A,B", *rows]))
    scores = viewlab.score_subjective_test(tmp_path, [tmp_path / "sheet.csv"])
    assert [opinion.mos for opinion in scores.opinions] == [70] * 8
