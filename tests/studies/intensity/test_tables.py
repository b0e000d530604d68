from dataclasses import replace

import pytest

from helpers.experiments import results_of
from helpers.reports import tables_of
from viewlab.lab.report.contents import contents_of
from viewlab.lab.report.terminal import print_results
from viewlab.results.figures import EncodeResult, LayerResult, PictureResult
from viewlab.results.model import Point
from viewlab.settings.intensity import IntensitySettings
from viewlab.studies.multiview.tables import prediction_tables

STEREO = {"multiview": {"views": 2, "depth": False}}
PSNR_BY_TARGET = {100: 30, 200: 33, 400: 36, 800: 39}


def stereo_points(variant, *, original=0.0, compensated=0.0, excess=1.0, inter_view=0.2):
    """The dependent view is `original` and `compensated` dB above the base view."""
    points = []
    for target, psnr in PSNR_BY_TARGET.items():
        base, dependent, total = (
            {"psnr_y": psnr + part * original, "compensated_psnr_y": psnr + part * compensated}
            for part in (0, 1, 0.5)
        )
        mixed = {"temporal": 0.9 - inter_view, "inter_view": inter_view, "averaged": 0.1}
        pictures = (
            PictureResult("texture0", 0, "I", 30, 1, base, "", {"intra": 1}),
            PictureResult("texture1", 0, "P", 30, 1, base, "", {"inter_view": 1}),
            PictureResult("texture0", 1, "B", 30, 1, base, "", {"temporal": 1}),
            PictureResult("texture1", 1, "B", 30, 1, dependent, "", mixed),
        )
        kbps = target * excess
        layers = {
            "texture0": LayerResult(kbps / 2, base),
            "texture1": LayerResult(kbps / 2, dependent),
        }
        result = EncodeResult(2, 8, LayerResult(kbps, total), layers, 1, 1, {}, pictures)
        points.append(Point(variant, "a", target, "stream.hevc", result))
    return points


def stereo_results(points, **intensities):
    settings = {
        variant: STEREO | {"intensity": dict(IntensitySettings(**intensities.get(variant, {})))}
        for variant in {point.variant for point in points}
    }
    return results_of(points, settings=settings, kind="kbps")


@pytest.fixture(scope="module")
def results():
    points = stereo_points("anchor") + stereo_points("test", original=-2, compensated=1)
    return stereo_results(points, test={"method": "local"})


def test_bd_rates_are_grouped_by_the_picture_that_they_refer_to(results):
    (table,) = tables_of(results, "bd-rate")
    columns = zip(table.groups, table.headings[1:], table.lines[0].entries, strict=True)
    # The rate doubles every 3 dB.
    assert [(group, heading, entry.text) for group, heading, entry in columns][:-2] == [
        ("original", "Y", f"{2 ** (1 / 3) - 1:+.2%}"),
        ("original", "texture0", "0.00%"),
        ("original", "texture1", f"{2 ** (2 / 3) - 1:+.2%}"),
        ("compensated", "Y", f"{2 ** (-0.5 / 3) - 1:+.2%}"),
        ("compensated", "texture1", f"{2 ** (-1 / 3) - 1:+.2%}"),
    ]


def test_views_without_depth_are_also_measured_as_y():
    results = stereo_results(stereo_points("anchor") + stereo_points("test", original=3))
    assert results.bd_rate("test", measure="y") == results.bd_rate("test", measure="total") < 0
    assert tables_of(results, "bd-rate")[0].headings[1:-2] == ["Y", "texture0", "texture1"]


def test_psnr_at_a_target_is_given_for_the_dependent_view_and_for_both(results):
    dependent, both = (table.lines[1].entries[::4] for table in tables_of(results, "targets"))
    assert [(of.text, of.change) for of in dependent] == [("28.00", "-2.00"), ("31.00", "+1.00")]
    assert [(of.text, of.change) for of in both] == [("29.00", "-1.00"), ("30.50", "+0.50")]


def test_a_failed_job_leaves_its_own_target_empty(results):
    table, _ = tables_of(results.model_copy(update={"points": results.points[:-1]}), "targets")
    assert [entry.text for entry in table.lines[1].entries[2:4]] == ["34.00", "-"]


@pytest.mark.parametrize(("excess", "noted"), [(1.019, False), (1.021, True), (0.979, True)])
def test_a_missed_target_is_noted(excess, noted):
    results = stereo_results(stereo_points("anchor") + stereo_points("test", excess=excess))
    note = results.comparisons["test"][0].cells["y"].note
    assert note == ("test missed a target by more than 2%" if noted else "")
    assert bool(tables_of(results, "targets")[0].notes) == noted


def test_prediction_shares_are_given_by_view_and_for_the_dependent_b_pictures(results, capsys):
    (table,) = prediction_tables(results)
    assert table.groups == ["texture0"] * 2 + ["texture1"] * 4 + ["dependent B"] * 4
    print_results(results, details=True)
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "test 50.0% 50.0% 0.0% 35.0% 60.0% 5.0%" in lines
    assert "test 0.0% 70.0% 20.0% 10.0%" in lines


def test_the_offset_sweep_plots_the_dependent_b_pictures_in_order_of_offset():
    points = stereo_points("anchor") + stereo_points("dark", original=-1, inter_view=0)
    results = stereo_results(points, dark={"offset": -10})
    psnr, use = contents_of(results).plots["offsets"].groups["a"].plots
    assert psnr.curves["100 kbps"] == [(-10, 29), (0, 30)]
    assert use.curves["100 kbps"] == [(-10, pytest.approx(10)), (0, pytest.approx(30))]


def test_variants_that_differ_in_more_than_the_offset_get_curves_of_their_own(results):
    assert "offsets" not in contents_of(results).plots
    dark = [replace(point, variant="dark") for point in results.points[:4]]
    swept = stereo_results(results.points + dark, test={"method": "local"}, dark={"offset": -5})
    labels = contents_of(swept).plots["offsets"].groups["a"].styles
    assert {label.partition(",")[0] for label in labels} == {"like anchor", "like test"}
