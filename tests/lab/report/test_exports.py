import csv
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import viewlab
from helpers.experiments import curve_points, read_rows, results_of
from helpers.reports import AWKWARD_NAMES, awkward_results, blank_plots
from viewlab.lab.report import contents
from viewlab.lab.report.exports import export_tables
from viewlab.lab.report.outputs import write_outputs
from viewlab.lab.report.paper.latex_tables import latex
from viewlab.lab.report.table_text import markdown, write_table_csv
from viewlab.lab.report.terminal import print_results
from viewlab.results.model import Cell
from viewlab.results.tables import Entry, Line, Table

TABLE = Table(
    "Title",
    ["Sequence", "Y", "U"],
    [
        Line("a_b", [Entry("-1.50%", note=1), Entry("-")]),
        Line("Average", [Entry("+2.00%"), Entry("30.10", change="-0.20")], "average"),
    ],
    ["why"],
    ["", "chroma"],
)


def files_in(folder):
    return {str(of.relative_to(folder)): of.read_bytes() for of in folder.rglob("*.*")}


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    """Holds a/b/c/run as a run writes it, and a/b/c/again as rebuilt from its results alone."""
    root = tmp_path_factory.mktemp("exports")
    run = root / "a/b/c/run"
    run.mkdir(parents=True)
    awkward_results().save(run / "results.json")
    write_outputs(viewlab.load_results(run), run)
    viewlab.write_report(run / "results.json", root / "a/b/c/again")
    return root


@pytest.fixture(scope="module")
def again(root):
    return root / "a/b/c/again"


def test_markdown_has_a_row_for_each_line_and_the_notes_below():
    assert markdown(TABLE).splitlines()[2:] == [
        "| Sequence | Y | chroma: U |",
        "| :-- | --: | --: |",
        r"| a\_b | -1.50% \[1\] | - |",
        "| **Average** | **+2.00%** | **30.10 (-0.20)** |",
        "",
        r"\[1\] why",
    ]


def test_latex_has_booktabs_rules_and_real_minus_signs():
    assert latex(TABLE).splitlines()[5:15] == [
        r"\begin{tabular}{lrr}",
        r"\toprule",
        r" & \multicolumn{1}{c}{} & \multicolumn{1}{c}{chroma} \\",
        r"\cmidrule(lr){3-3}",
        r"Sequence & Y & U \\",
        r"\midrule",
        r"a\_b & $-$1.50\%\textsuperscript{a} & -- \\",
        r"\midrule",
        r"\textbf{Average} & \textbf{+2.00\%} & \textbf{30.10 ($-$0.20)} \\",
        r"\bottomrule",
    ]


def test_csv_keeps_signed_figures_as_numbers_and_guards_headings(tmp_path):
    write_table_csv(replace(TABLE, headings=["Sequence", "=Y", "U"]), tmp_path / "table.csv")
    assert (tmp_path / "table.csv").read_text().splitlines() == [
        "Sequence,'=Y,chroma: U,chroma: U change,Notes",
        "a_b,-1.50%,,,'=Y: why",
        "Average,+2.00%,30.10,-0.20,",
    ]


def test_the_rebuilt_files_are_the_runs_own_and_a_pdf_of_each_plot(root, again):
    original, rebuilt = files_in(root / "a/b/c/run"), files_in(again)
    pdfs = {name: rebuilt.pop(name) for name in list(rebuilt) if re.match("plots/.*pdf", name)}
    assert rebuilt == original
    assert {name.replace(".pdf", ".svg") for name in pdfs} == {
        name for name in original if name.startswith("plots/")
    }
    assert len(pdfs) == 4
    assert all(pdf.startswith(b"%PDF") and b"/Type3" not in pdf for pdf in pdfs.values())


def test_no_name_leads_out_of_the_output_folder(root):
    for name in files_in(root):
        assert re.fullmatch(r"a/b/c/(run|again)/((tables|plots|figures)/)?[a-z0-9-]+\.[a-z]+", name)


def test_names_stay_text_in_markdown(again):
    text = "".join(path.read_text() for path in again.glob("tables/*.md"))
    assert "<" not in text
    assert "&lt;script&gt;" in text
    assert r"\_\$x^\$ a\|b &amp; 5% \\input{x}" in text


def test_names_stay_text_in_latex(again):
    text = "".join(path.read_text() for path in again.glob("tables/*.tex"))
    assert r"\input" not in text
    assert r"\textless{}script\textgreater{}" in text
    assert r"\_\$x\textasciicircum{}\$ a\textbar{}b \& 5\% \textbackslash{}input\{x\}" in text


def test_names_stay_text_in_csv(again):
    cells = set()
    for path in again.rglob("*.csv"):
        with path.open(newline="") as file:
            cells.update(*csv.reader(file))
    assert "'=1+1" in cells
    assert not any(cell.startswith("=") for cell in cells)


def test_names_stay_text_in_plots(again):
    plot = ElementTree.parse(again / "plots/bd-rate-encoding-time.svg")
    assert {name.replace("\n", " ") for name in AWKWARD_NAMES} <= set(plot.getroot().itertext())
    assert plot.find(".//{*}script") is None


def test_the_page_has_each_exported_plot_without_its_legend(again):
    page = (again / "report.html").read_text(encoding="utf-8")
    shown = [ElementTree.fromstring(svg) for svg in re.findall("<svg.*?</svg>", page, re.DOTALL)]
    assert len(shown) == len(list(again.glob("plots/*.svg")))
    assert {plot.get("viewBox") for plot in shown} == {"0 0 266.4 223.2"}
    assert {"Rate (kbps)", "=1+1"} & set(shown[-1].itertext()) == {"Rate (kbps)"}


def test_tables_whose_titles_differ_only_in_punctuation_get_files_of_their_own(tmp_path):
    export_tables({"kind": [replace(TABLE, title=title) for title in ("a+", "A-")]}, tmp_path)
    assert {path.stem for path in tmp_path.glob("tables/*")} == {"kind-a", "kind-a-2"}


@blank_plots()
def test_a_new_run_removes_the_pdf_of_the_plot_that_it_replaces(tmp_path):
    (tmp_path / "plots").mkdir()
    (tmp_path / "plots/curves-a-y-psnr.pdf").touch()
    write_outputs(results_of(curve_points("anchor", "a", planes="y")), tmp_path)
    assert [path.name for path in tmp_path.glob("plots/*")] == ["curves-a-y-psnr.svg"]


def test_each_variant_is_plotted_at_its_time_and_bd_rate():
    slow = curve_points("slow", "a", scale=0.9, seconds=(2, 2, 2, 2))
    encoding, decoding = contents.contents_of(
        results_of(curve_points("anchor", "a") + slow)
    ).tradeoff.plots
    assert encoding.curves == {"anchor": [(100, 0)], "slow": [pytest.approx((200, -10))]}
    assert decoding.curves["slow"] == [pytest.approx((100, -10))]
    assert contents.contents_of(results_of(slow)).tradeoff is None


def test_the_interval_of_repeats_is_an_error_bar_and_a_column_of_its_own(tmp_path):
    results = results_of(curve_points("anchor", "a") + curve_points("test", "a", scale=0.9))
    results.comparisons["test"][-1].cells["y"] = Cell(-10, "", -12, -8, (-9, -11))
    found = contents.contents_of(results)
    assert found.tradeoff.plots[0].error_bars == {"test": (100, -12, -8)}
    write_table_csv(found.tables["bd-rate"][0], tmp_path / "table.csv")
    average = read_rows(tmp_path / "table.csv")[-1]
    assert (average["Y"], average["Y margin"]) == ("-10.00%", "2.00%")


def test_a_large_run_says_which_plots_it_leaves_out(monkeypatch):
    monkeypatch.setattr(contents, "MAX_PLOTS", 2)
    points = [point for name in "abc" for point in curve_points("anchor", name)]
    curves = contents.contents_of(results_of(points)).plots["curves"]
    assert {name: len(group.plots) for name, group in curves.groups.items()} == {"a": 1, "b": 1}
    assert "2 of 3 sequences, and the first 1 of 3 plots" in curves.left_out


@blank_plots()
def test_times_from_the_cache_are_labelled_everywhere(again, tmp_path, capsys):
    cached = [replace(of, from_cache=True) for of in curve_points("anchor", "a", planes="y")]
    results = results_of(cached + curve_points("test", "a", scale=0.9, planes="y"))
    write_outputs(results, tmp_path)
    print_results(results)
    tables = [path.read_text() for path in tmp_path.glob("tables/bd-rate-*")]
    for text in (capsys.readouterr().out, (tmp_path / "report.html").read_text(), *tables):
        assert "4 of the 8 encodes come from the cache" in text
    notes = [row["Notes"] for row in read_rows(tmp_path / "tables/points.csv")]
    assert ["cache" in note for note in notes] == [True] * 4 + [False] * 4
    assert "cache" not in (again / "report.html").read_text()
