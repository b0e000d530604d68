import re

import pytest

from helpers.experiments import curve_points, results_of
from helpers.reports import blank_plots, write_page_of

MARKUP = "<script>$x^$"


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    points = curve_points("anchor", MARKUP) + curve_points(MARKUP, MARKUP, scale=0.9)
    results = results_of(points, {MARKUP: MARKUP}, {MARKUP: {"tools": {"sao": False}}})
    path = tmp_path_factory.mktemp("report") / "report.html"
    write_page_of(results, path)
    return path.read_text(encoding="utf-8")


def section(page, name):
    return re.search(f'<section id="{name}".*?</section>', page, re.DOTALL)[0]


def test_the_page_holds_the_table_curves_usage_and_differing_settings(page):
    assert "-10.00%" in section(page, "bd-rate")
    assert section(page, "curves").count("<svg") == 3
    assert "25.0%" in section(page, "tool-usage")
    assert "tools.sao" in section(page, "settings")
    assert "preset" not in section(page, "settings")


def test_the_page_refers_to_nothing_outside_itself(page):
    references = re.findall(r'(?:href="|src="|url\()(.{5})', page)
    assert references
    assert all(reference.startswith(("#", "data:")) for reference in references)


def test_names_stay_text(page):
    assert "<script" not in page
    assert "&lt;script&gt;$x^$" in page


@blank_plots()
def test_only_long_sections_are_folded(tmp_path):
    def folded(sequences):
        points = [point for of in "abcde" for name in sequences for point in curve_points(of, name)]
        write_page_of(results_of(points), tmp_path / "report.html")
        page = (tmp_path / "report.html").read_text()
        return re.findall(r'<section id="([\w-]+)"><details', page)

    assert "curves" not in folded("s")
    assert folded("stuvwx") == ["bd-rate", "curves"]
