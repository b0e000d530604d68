"""The workbook, as openpyxl reads it."""

import sys

import openpyxl
import pytest

import viewlab
from helpers.experiments import curve_points, layered_points, results_of

NAMES = (
    "=1+1",
    "<r><t>rich</t></r>",
    "http://example.org",
    "007",
    "a/b:[c]'",
    "A/B:[C]?",
    "😀" * 40,
)


@pytest.fixture
def workbook(tmp_path, no_report):
    def write(results, **choices):
        results.save(tmp_path / "results.json")
        viewlab.write_report(tmp_path, workbook=tmp_path / "book.xlsx", **choices)
        return openpyxl.load_workbook(tmp_path / "book.xlsx", rich_text=False)

    return write


def rows_of(sheet):
    return [[cell for cell in row if cell is not None] for row in sheet.iter_rows(values_only=True)]


def test_it_has_a_summary_by_class_and_both_variants_encodes_side_by_side(workbook):
    points = [point for name in "ab" for point in curve_points("hm", name)]
    points += curve_points("new", "a", scale=0.9, seconds=(2, 2, 2, 2))
    points += curve_points("new", "b", scale=1.02)
    book = workbook(results_of(points, {"a": "B", "b": "C"}))
    assert book.sheetnames == ["Summary", "new"]
    *_, over, headings, first, second, overall = rows_of(book["Summary"])
    assert (over, headings) == (["Over hm"], ["Y", "U", "V", "EncT", "DecT"])
    assert first == pytest.approx(["Class B", -0.1, -0.1, -0.1, 2, 1])
    assert second == pytest.approx(["Class C", 0.02, 0.02, 0.02, 1, 1])
    assert overall == pytest.approx(["Overall", -0.04, -0.04, -0.04, 1.5, 1])
    assert [book["Summary"][cell].fill.fgColor.rgb for cell in ("B6", "B7")] == [
        "FFCCFFCC",
        "0" * 8,
    ]
    groups, headings, first, second, *_ = rows_of(book["new"])
    assert groups == ["Reference: hm", "Tested: new", "BD-rate (piecewise cubic)"]
    assert headings[3:9] == ["kbps", "Y psnr", "U psnr", "V psnr", "Enc T [s]", "Dec T [s]"]
    encodes = [800, 39, 39, 39, 1, 1, 720, 39, 39, 39, 2, 1]
    assert first == pytest.approx(["B", "a", 22, *encodes, -0.1, -0.1, -0.1, 2, 1])
    assert second[:2] == [27, 400]


def test_each_view_has_its_own_rate_and_an_empty_cell_its_reason(workbook):
    points = layered_points("a", "s", texture0=1, texture1=0.5) + layered_points(
        "b", "s", texture0=1
    )
    _, headings, first, *_ = rows_of(workbook(results_of(points), columns="texture1")["b"])
    assert headings[3:5] == ["texture1 kbps", "texture1 psnr"]
    assert first[2:4] == [400, 39]
    assert first[-1] == "texture1: b codes no texture1"


def test_names_stay_text(workbook):
    points = [point for name in NAMES for own in NAMES for point in curve_points(name, own)]
    book = workbook(results_of(points, dict(zip(NAMES, NAMES, strict=True))))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    assert set(NAMES) <= {cell.value for cell in cells}
    assert len({name.casefold() for name in book.sheetnames}) == len(NAMES)
    assert all(len(name.encode("utf-16-le")) <= 62 for name in book.sheetnames)


def test_an_anchor_alone_gets_its_sheet(workbook):
    assert rows_of(workbook(results_of(curve_points("history", "a")))["history 2"])[2][:3] == [
        "a",
        22,
        800,
    ]


def test_without_the_extra_one_line_says_so_and_nothing_is_written(workbook, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "xlsxwriter", None)
    with pytest.raises(viewlab.InputError, match="extra `workbook`"):
        workbook(results_of(curve_points("anchor", "a")))
    assert [path.name for path in tmp_path.iterdir()] == ["results.json"]
