from dataclasses import replace

import pytest

import viewlab
from helpers.experiments import curve_points, read_rows, results_of
from viewlab.cli import main
from viewlab.lab.comparison.runs import Difference, compare_results
from viewlab.results.figures import PictureResult


def hashed(points, md5="same"):
    pictures = (PictureResult("texture0", 0, "I", 30, 8, {"psnr_y": 30}, md5),)
    return [replace(point, result=replace(point.result, pictures=pictures)) for point in points]


@pytest.fixture
def runs():
    anchor = hashed(curve_points("anchor", "a"))
    before = results_of(anchor + hashed(curve_points("tool", "a")) + curve_points("gone", "a"))
    changed = hashed(curve_points("tool", "a", scale=0.8, seconds=(3, 3, 3, 3)), "other")
    after = results_of(anchor + changed, settings={"tool": {"preset": "reference"}})
    inputs = [replace(after.sequences[0], input_hash="new")]
    return before, after.model_copy(update={"versions": {"numpy": "9"}, "sequences": inputs})


def test_each_shared_variant_is_measured_against_its_earlier_self(runs):
    comparison = compare_results(*runs)
    bd_rates = {name: of.bd_rate("after") for name, of in comparison.variants.items()}
    assert bd_rates == pytest.approx({"anchor": 0, "tool": -20})
    assert comparison.variants["tool"].comparisons["after"][-1].encode_time == pytest.approx(3)
    assert [pair.same_pictures for pair in comparison.streams] == [True] * 4 + [False] * 4


def test_settings_inputs_and_versions_that_differ_are_listed(runs):
    assert compare_results(*runs).differences == [
        Difference("version of numpy", None, "9"),
        Difference("variant tool: preset", "fast", "reference"),
        Difference("variant gone", "present", None),
        Difference("sequence a: input_hash", "0", "new"),
    ]


def test_streams_without_hashes_are_not_called_identical():
    results = results_of(curve_points("anchor", "a"))
    assert {pair.same_pictures for pair in compare_results(results, results).streams} == {None}


def test_only_shared_rate_points_are_compared():
    points = curve_points("anchor", "a")
    comparison = compare_results(results_of(points), results_of(points[1:]))
    cell = comparison.variants["anchor"].comparisons["after"][0].cells["y"]
    assert (cell.bd_rate, cell.note) == (None, "needs 4 rate points, has 3")


def test_runs_with_nothing_in_common_are_refused_by_name(tmp_path):
    for name in "ab":
        results_of(curve_points("anchor", name)).save(tmp_path / f"{name}.json")
    with pytest.raises(viewlab.InputError, match=r"a\.json and .*b\.json: the runs have no encode"):
        viewlab.compare_runs(tmp_path / "a.json", tmp_path / "b.json")


def test_the_command_prints_the_comparison_and_writes_its_tables(runs, tmp_path, capsys):
    paths = [str(tmp_path / name) for name in ("before.json", "after.json")]
    for results, path in zip(runs, paths, strict=True):
        results.save(path)
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["report", *paths, "--out", str(tmp_path / "out")])
    assert "4 of 8 streams decode to identical pictures" in capsys.readouterr().out
    row = read_rows(tmp_path / "out/tables/change-tool-after-against-before.csv")[0]
    assert (row["Y"], row["Enc time"]) == ("-20.00%", "300%")
