import json
from dataclasses import replace

import numpy as np
import pytest

import viewlab
from helpers.experiments import curve_points, results_of, write_experiment
from helpers.reports import blank_plots, write_page_of
from viewlab.lab.execution.detail_choice import with_detailed_pictures, with_shown_details
from viewlab.lab.execution.jobs import plan_jobs
from viewlab.lab.experiment.definition import load_experiment
from viewlab.lab.report.side_by_side import picture_pairs


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    with blank_plots():
        viewlab.run_experiment(write_experiment(folder, frames=2, qp=[32, 37]), folder, jobs=1)
    return folder


@pytest.fixture(scope="module")
def results(folder):
    return viewlab.load_results(folder / "results.json")


@pytest.fixture(scope="module")
def detail(results):
    return results.points[0].result.detail


def detailed(variant, detail, sequence="clip"):
    points = curve_points(variant, sequence)
    return [replace(point, result=replace(point.result, detail=detail)) for point in points]


def pair_of(old, new):
    (pair,) = picture_pairs(results_of(detailed("anchor", old) + detailed("test", new)))
    return pair


def test_the_ctu_figures_are_those_of_the_stream(folder, results, detail):
    _, picture = viewlab.decode(folder / results.points[0].stream)
    _, source = viewlab.open_sequence("courtyard-small").first(2).frames()
    errors = (source.planes[0].astype(float) - picture.frame.planes[0]) ** 2
    expected = [
        10 * np.log10(255**2 / errors[y : y + 64, x : x + 64].mean())
        for y in range(0, source.height, 64)
        for x in range(0, source.width, 64)
    ]
    assert detail.ctu_psnr_y == pytest.approx(expected, abs=0.006)
    assert detail.ctu_bits == picture.ctu_bits.ravel().tolist()
    assert detail.psnr_y == pytest.approx(results.points[0].result.pictures[1].quality["psnr_y"])


@blank_plots()
def test_the_page_follows_from_the_stored_results(folder, results, tmp_path):
    write_page_of(results, tmp_path / "again.html")
    page = (tmp_path / "again.html").read_text(encoding="utf-8")
    assert page.count('alt="The partition in') == 2
    assert page == (folder / "report.html").read_text(encoding="utf-8")


def test_results_with_a_missing_ctu_are_refused(folder, tmp_path):
    data = json.loads((folder / "results.json").read_text())
    data["points"][0]["result"]["detail"]["ctu_bits"].pop()
    (tmp_path / "results.json").write_text(json.dumps(data))
    with pytest.raises(viewlab.InputError, match="CTUs"):
        viewlab.load_results(tmp_path / "results.json")


def test_of_many_ctus_those_that_differ_most_are_listed(detail):
    old = replace(detail, width=640, height=640, ctu_bits=[50] * 100, ctu_psnr_y=[30.0] * 100)
    pair = pair_of(old, replace(old, ctu_bits=[50] * 23 + [10] + [51] * 76))
    assert len(pair.marks) == 12
    assert pair.marks[0] == (192, 128)
    assert [entry.text for entry in pair.table.lines[0].entries[:3]] == ["50", "10", "-40"]
    assert pair_of(old, replace(old, ctu_psnr_y=[30.0] * 99 + [31.0])).marks == [(576, 576)]


def test_different_grids_are_compared_as_whole_pictures(detail):
    other = replace(detail, width=64, height=64, ctu_bits=[1], ctu_psnr_y=[30.0])
    assert [line.kind for line in pair_of(detail, other).table.lines] == ["average"]


def test_a_large_run_keeps_the_first_pairs_at_the_middle_point(detail, tmp_path, monkeypatch):
    monkeypatch.setattr("viewlab.lab.execution.detail_choice._MAX_PAIRS", 2)
    variants = {f"v{number}": {} for number in range(4)}
    experiment = load_experiment(write_experiment(tmp_path, variants=variants), {})
    points = [point for name in variants for point in detailed(name, detail, "courtyard-small")]
    kept = [point for point in with_shown_details(points, experiment) if point.result.detail]
    assert [(point.variant, point.point) for point in kept] == [(f"v{n}", 27) for n in range(3)]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"frames": 1}, ("texture0", 0)),
        ({"frames": 9}, ("texture0", 4)),
        ({"frames": 9, "condition": "all-intra"}, ("texture0", 4)),
        ({"frames": 3, "condition": "jct3v", "sequences": ["courtyard-3view"]}, ("texture1", 2)),
    ],
)
def test_all_jobs_detail_the_same_picture(tmp_path, keys, expected):
    experiment = load_experiment(write_experiment(tmp_path, **keys), {})
    jobs = with_detailed_pictures(plan_jobs(experiment), experiment)
    assert {job.detailed_picture for job in jobs} == {expected}


def test_the_caption_gives_the_pictures_own_qp(tmp_path):
    viewlab.run_experiment(write_experiment(tmp_path, frames=5, qp=[32]), tmp_path, jobs=1)
    # The fourth picture is in temporal layer 2, for which HM's table gives 38.
    assert "B picture at QP 38, rate point 32" in (tmp_path / "report.html").read_text()
