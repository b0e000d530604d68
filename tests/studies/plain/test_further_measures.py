"""VMAF, XPSNR, IV-PSNR and the 6:1:1 PSNR in encodes and in runs."""

import csv
import json
from pathlib import Path
from statistics import fmean

import pytest
import yaml

import viewlab
from helpers.impaired import measured, needs_filters
from helpers.reports import blank_plots
from viewlab.metrics.iv_psnr import iv_psnr
from viewlab.settings.plugins.tools import checked_metrics
from viewlab.settings.python import MetricChoice
from viewlab.video.synthesis import synthesized_views

pytestmark = needs_filters

METRICS = ["vmaf", "xpsnr", "iv_psnr", "psnr_yuv"]
FIGURES = ["vmaf", "xpsnr_y", "iv_psnr", "psnr_yuv"]
SETTINGS = {"preset": "fast", "metrics": METRICS}
OWN_METRICS = """
import viewlab

@viewlab.metric(lower_is_better=True)
def vmaf(reference, test, scale=1):
    return 7 * scale

@viewlab.metric
def XPSNR(reference, test):
    return 8

@viewlab.metric
def iv_psnr(reference, test):
    return 9
"""


@pytest.fixture
def pair(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scene = {"name": "courtyard", "positions": [0, 1], "depth": True}
    keys = {"size": "96x64", "fps": 50, "frames": 3, "scene": scene}
    Path("pair.yaml").write_text(yaml.safe_dump(keys))
    return viewlab.open_sequence("pair.yaml")


def decoded(stream, layer):
    return [picture.frame for picture in viewlab.decode(stream) if picture.layer == layer]


@pytest.mark.parametrize("bit_depth", [8, 10])
def test_each_view_has_the_figures_of_its_own_clip(pair, bit_depth):
    settings = SETTINGS | {"bit_depth": bit_depth}
    result = viewlab.encode(pair, "a.hevc", condition="jct3v", settings=settings)
    views = [
        measured(view.texture.frames(), decoded("a.hevc", f"texture{number}"), *METRICS, fps=50)
        for number, view in enumerate(pair.views)
    ]
    for number, expected in enumerate(views):
        assert result.layers[f"texture{number}"].quality == pytest.approx(expected, abs=1e-9)
        own = [of.quality["vmaf"] for of in result.pictures if of.layer == f"texture{number}"]
        assert fmean(own) == pytest.approx(expected["vmaf"])
    for figure in FIGURES:
        assert result.total.quality[figure] == pytest.approx(fmean(of[figure] for of in views))
    assert list(result.layers["depth0"].quality) == ["psnr_y"]


def test_synthesized_views_get_an_iv_psnr_in_colour_and_keep_their_psnr(pair):
    plain, result = (
        viewlab.encode(pair, "a.hevc", condition="jct3v", frames=1, settings=settings).total.quality
        for settings in ({"preset": "fast"}, SETTINGS)
    )
    pictures = {picture.layer: picture for picture in viewlab.decode("a.hevc")}
    sent = [
        (pictures[f"texture{view}"].frame, (depth := pictures[f"depth{view}"]).frame, depth.camera)
        for view in range(2)
    ]
    uncoded = [(next(of.texture.frames()), next(of.depth.frames()), of.camera) for of in pair.views]
    expected = fmean(map(iv_psnr, synthesized_views(uncoded), synthesized_views(sent)))
    assert result["synthesized_iv_psnr"] == pytest.approx(expected)
    assert result["synthesized_psnr_y"] == plain["synthesized_psnr_y"]
    assert "synthesized_iv_psnr" not in plain


def test_360_degree_video_is_measured_in_its_coding_format(tmp_path):
    panorama = viewlab.open_sequence("courtyard-360", size="128x64").first(2)
    settings = SETTINGS | {"sphere.projection": "cmp", "bit_depth": 8}
    result = viewlab.encode(panorama, tmp_path / "a.hevc", settings=settings)
    viewlab.convert(panorama, tmp_path / "cube.y4m", to="cmp")
    source = viewlab.open_sequence(tmp_path / "cube.y4m").frames()
    expected = measured(source, decoded(tmp_path / "a.hevc", "texture0"), *METRICS)
    assert [result.total.quality[of] for of in FIGURES] == [expected[of] for of in FIGURES]


def test_a_run_gives_each_a_bd_rate_that_its_points_give_too(pair, command):
    experiment = {"sequences": ["pair.yaml"], "condition": "jct3v", "frames": 2}
    experiment |= {"settings": SETTINGS, "variants": {"a": {}, "b": {"tools.deblocking": False}}}
    Path("e.yaml").write_text(yaml.safe_dump(experiment))
    with blank_plots():
        assert "XPSNR" in command("run e.yaml --out out --jobs 1").out
    with Path("out/bdrate.csv").open() as file:
        rates = {row["measure"]: row for row in csv.DictReader(file) if row["sequence"] == "pair"}
    header, *rows = Path("out/points.csv").read_text().splitlines(keepends=True)
    for name in "ab":
        own = (row for row in rows if row.startswith(f"{name},"))
        Path(f"{name}.csv").write_text("".join([header, *own]))
    columns = [*zip(METRICS, FIGURES, strict=True), ("synthesized_iv_psnr",) * 2]
    for asked, figure in columns:
        found = json.loads(command(f"bdrate a.csv b.csv --quality {asked} --json").out)
        assert found["quality"] == figure
        assert found["bd_rate"] == pytest.approx(float(rates[figure]["bd_rate"]), abs=1e-3)


def test_a_users_metric_of_the_same_name_wins(pair):
    Path("own.py").write_text(OWN_METRICS)
    settings = SETTINGS | {"python.files": "own.py", "metrics": "vmaf,XPSNR,iv_psnr,psnr_yuv"}
    result = viewlab.encode(pair, "a.hevc", condition="jct3v", frames=1, settings=settings)
    quality = result.total.quality
    assert [quality[name] for name in ("vmaf", "XPSNR", "iv_psnr")] == [7, 8, 9]
    assert {"xpsnr_y", "synthesized_iv_psnr", "psnr_yuv"} & quality.keys() == {"psnr_yuv"}


def test_only_a_users_metric_gets_a_direction_and_takes_params(tmp_path):
    (path := tmp_path / "own.py").write_text(OWN_METRICS)
    own = MetricChoice(name="vmaf", params={"scale": 2})
    choices = [own, MetricChoice(name="PSNR_YUV", lower_is_better=False)]
    checked = checked_metrics(choices, [str(path)])
    assert [(of.name, of.lower_is_better) for of in checked] == [("vmaf", True), ("psnr_yuv", None)]
    with pytest.raises(viewlab.InputError, match="vmaf takes nothing but its name"):
        checked_metrics([own], [])
    with pytest.raises(viewlab.InputError, match="two of them give a figure named vmaf"):
        checked_metrics([MetricChoice(name="vmaf"), MetricChoice(name="VMAF")], [])


def test_a_run_keeps_the_params_and_the_direction_of_a_users_vmaf(pair, command):
    Path("own.py").write_text(OWN_METRICS)
    metrics = [{"name": "vmaf", "params": {"scale": 2}}]
    settings = {"preset": "fast", "python.files": "own.py", "metrics": metrics}
    experiment = {"sequences": ["pair.yaml"], "frames": 1, "qp": [40], "settings": settings}
    Path("e.yaml").write_text(yaml.safe_dump(experiment | {"variants": {"a": {}}}))
    with blank_plots():
        assert command("run e.yaml --out out --jobs 1 --allow-code").status == 0
    results = viewlab.load_results("out")
    assert results.variants["a"]["metrics"][0]["lower_is_better"] is True
    assert results.points[0].result.total.quality["vmaf"] == 14
