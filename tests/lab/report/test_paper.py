"""Tables and figures for a paper. pdfLaTeX with IEEEtran is the judge of what fits."""

import os
import random
import re
import shutil
import subprocess
from dataclasses import replace

import pytest
import yaml

import viewlab
from helpers.experiments import curve_points, layered_points, results_of, write_experiment
from helpers.reports import awkward_results, blank_plots
from viewlab.lab.report.choices import PageWidths, ReportChoices
from viewlab.lab.report.contents import contents_of
from viewlab.lab.report.exports import export_preview, export_tables
from viewlab.lab.report.outputs import write_outputs
from viewlab.lab.report.paper.figures import paper_figures
from viewlab.lab.report.paper.grids import free_box, grid_shape, zoom_window
from viewlab.lab.report.paper.latex_tables import latex
from viewlab.results.plots import Plot
from viewlab.results.tables import Entry, Line, Table

SWEEP = int(os.environ.get("VIEWLAB_SWEEP", "12"))
needs_latex = pytest.mark.skipif(
    not shutil.which("pdflatex") and not os.environ.get("VIEWLAB_REQUIRE_LATEX"),
    reason="needs pdfLaTeX, with IEEEtran",
)
# The keys of a descriptor, and those of an experiment.
RUNS = {
    "plain": ({}, {"repeats": 2, "settings": {"preset": "fast", "metrics": "ssim"}}),
    "multiview": (
        {"scene": {"name": "courtyard", "positions": [0, -1, 1], "depth": True}},
        {"condition": "3d-hevc"},
    ),
    "sphere": ({"projection": "erp", "viewports": [{"size": "16x16"}]}, {"condition": "jvet-360"}),
}


def complaints_of_latex(folder):
    command = [
        "pdflatex",
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-draftmode",
        "preview.tex",
    ]
    output = subprocess.run(command, cwd=folder, capture_output=True, errors="replace").stdout
    assert "IEEEtran.cls" in output
    return re.findall(r"^!.*|.*(?:Overfull|too large|multiply defined).*", output, re.MULTILINE)


def some_results(variants=3, sequences="ab"):
    return results_of(
        [
            point
            for index in range(variants)
            for name in sequences
            for point in curve_points(f"v{index}", name, scale=1 - index / 100)
        ]
    )


def report(folder, results, **choices):
    results.save(folder / "results.json")
    with blank_plots():
        viewlab.write_report(folder, **choices)
    return {path.stem: path.read_text() for path in folder.glob("tables/*.tex")}


@needs_latex
@pytest.mark.parametrize("kind", RUNS)
def test_the_tables_and_figures_of_a_run_fit_ieeetran(tmp_path, monkeypatch, kind):
    monkeypatch.setattr("viewlab.lab.report.drawings.plot_files", lambda *_: {"svg": b"<svg/>"})
    described, keys = RUNS[kind]
    descriptor = {"scene": "courtyard", "size": "64x32", "fps": 30, "frames": 2} | described
    (tmp_path / "a_long_sequence_name.yaml").write_text(yaml.safe_dump(descriptor))
    variants = {"anchor": {}, "no-sao": {"tools.sao": False}, "no_rdoq": {"tools.rdoq": False}}
    keys = keys | {"sequences": ["a_long_sequence_name.yaml"], "frames": 2, "variants": variants}
    viewlab.run_experiment(write_experiment(tmp_path, **keys), tmp_path / "out", jobs=1)
    assert (tmp_path / "out/preview.tex").read_text().count(r"\input") >= 7
    assert complaints_of_latex(tmp_path / "out") == []


@needs_latex
def test_names_that_look_like_markup_compile(tmp_path):
    write_outputs(awkward_results(), tmp_path)
    assert complaints_of_latex(tmp_path) == []


def random_table(seed):
    draw = random.Random(seed)

    def text(longest):
        letters = draw.choice(["abcdefgh ", "MW%@&m", "a_b-c.1 ", "+-0123.% ±", "<>|~^\\{}#$[*"])
        return "".join(draw.choices(letters, k=draw.choice([2, 5, 9, longest])))

    columns, notes = (
        draw.choice([1, 3, 5, 11, 30]),
        [text(300) for _ in range(draw.choice([1, 30]))],
    )
    lines = [
        Line(
            text(90),
            [
                Entry(text(40), note=draw.choice([None, draw.randint(1, len(notes))]))
                for _ in range(columns)
            ],
            draw.choice(["", "", "average"]),
        )
        for _ in range(draw.choice([1, 8, 70]))
    ]
    groups = [name for _ in range(columns) for name in [text(70)] * 3][:columns] * (seed % 2)
    headings = ["Sequence", *(text(50) for _ in range(columns))]
    return Table(str(seed), headings, lines, notes, groups, remarks=[text(200)], caption=text(200))


@needs_latex
def test_any_table_fits(tmp_path):
    floats = export_tables({"random": [*map(random_table, range(SWEEP))]}, tmp_path)
    export_preview(floats, tmp_path / "preview.tex")
    assert complaints_of_latex(tmp_path) == []


def test_a_table_takes_a_column_or_the_page_or_several_floats_and_loses_no_figure():
    def floats(columns, lines=1, widths=None):
        entries = [Entry(f"{10000 + column}.25%") for column in range(columns)]
        table = Table("t", ["S", *"Y" * columns], [Line("a", entries)] * lines)
        text = latex(table, "x", widths)
        assert all(text.count(entry.text[:-1]) == lines for entry in entries)
        assert len(set(re.findall(r"\\label\{(.*)\}", text))) == text.count(r"\caption")
        return re.findall(r"\\begin\{(table\*?)\}", text)

    assert floats(5) == ["table"]
    assert floats(5, widths=PageWidths(200, 400)) == floats(10) == ["table*"]
    assert floats(14) == ["table*", "table"]
    assert floats(2, lines=100) == ["table", "table"]


def test_each_statement_is_one_footnote():
    entries = [Entry("1", note=1), Entry("2", note=2)]
    text = latex(Table("t", ["S", "Y", "U"], [Line("a", entries)], ["odd; shared", "shared"]))
    assert r"1\textsuperscript{a,b} & 2\textsuperscript{b}" in text
    assert text.count("shared") == 1


def test_a_caption_says_what_is_measured_and_a_label_names_the_run(tmp_path):
    text = report(tmp_path, some_results())["bd-rate-v1-against-v0"]
    assert (
        r"\caption{BD-rate of v1 against v0 in PSNR, under all-intra, at QP 22, 27, 32, 37}" in text
    )
    assert r"\label{tab:test:bd-rate-v1-against-v0}" in text


def test_the_legend_explains_columns_that_measure_different_things():
    layers = dict.fromkeys(["texture0", "depth0", "texture1", "depth1"], 1)
    points = layered_points("a", "s", **layers) + layered_points("b", "s", **layers)
    settings = {"a": {"multiview": {"views": 2}}}
    (table,) = contents_of(results_of(points, settings=settings)).tables["bd-rate"]
    assert "texture0, texture1: one view's luma PSNR, at its own rate." in table.legend
    assert "synthesized: the synthesized views' luma PSNR" in table.legend


def test_the_chosen_columns_and_variants_stand_side_by_side_in_their_order(tmp_path):
    tables = report(tmp_path, some_results(4), columns="v,encode_time", variants=["v3", "v1"])
    assert r" & \multicolumn{2}{c}{v3} & \multicolumn{2}{c}{v1} \\" in tables["side-by-side"]
    assert r"a & $-$3.00\% & 100\% & $-$1.00\% & 100\% \\" in tables["side-by-side"]
    assert r"Sequence & V & Enc time \\" in tables["bd-rate-v2-against-v0"]
    assert {path.stem for path in tmp_path.glob("figures/*")} == {
        "curves-v-column",
        "curves-v-page",
    }


@pytest.mark.parametrize(("variants", "columns"), [(3, 5), (4, 4), (5, 3), (7, 2), (9, 1)])
def test_more_variants_get_fewer_columns_each(variants, columns):
    (table,) = contents_of(some_results(variants)).tables["side-by-side"]
    assert table.groups.count("v1") == columns


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"columns": "y,enc_time"}, "no column 'enc_time'; did you mean 'encode_time'"),
        ({"columns": ["y", "y"]}, "chosen twice"),
        ({"variants": "v9"}, "no variant 'v9'"),
        ({"sequences": "z"}, "no sequence 'z'"),
        ({"column_width": 600}, "600 pt on a page of 516 pt cannot be used"),
        ({"workbook": "book.xls"}, "must end in .xlsx"),
    ],
)
def test_a_wrong_choice_is_refused(tmp_path, choices, cause):
    with pytest.raises(viewlab.InputError, match=cause):
        report(tmp_path, some_results(), **choices)
    assert [path.name for path in tmp_path.iterdir()] == ["results.json"]


def test_a_figure_has_the_width_of_a_column_or_a_page_and_only_the_chosen_sequences(monkeypatch):
    results, choices = some_results(sequences="abc"), ReportChoices(sequences=("c", "a"))
    evaluation = contents_of(results).evaluation
    figures = list(paper_figures(results, evaluation, replace(choices, has_insets=False)))
    widths = [float(re.search(rb"/MediaBox \[ 0 0 (\S+)", of.pdf)[1]) for of in figures]
    assert widths == pytest.approx([252 * 72 / 72.27, 516 * 72 / 72.27], abs=0.01)
    assert all(b"/Type3" not in of.pdf and "inset" not in of.caption for of in figures)
    monkeypatch.setattr(
        "viewlab.lab.report.paper.figures.grid_pdf", lambda plots, *_, **__: [*plots]
    )
    assert [of.pdf for of in paper_figures(results, evaluation, choices)] == [["c", "a"]] * 2
    many = some_results(sequences="abcdefghijklmnopqrst")
    panels = [of.pdf for of in paper_figures(many, evaluation, ReportChoices()) if of.is_wide]
    assert ["".join(own) for own in panels] == ["abcdefghijklmnop", "qrst"]


@pytest.mark.parametrize(("count", "columns"), [(1, (1, 1)), (2, (1, 2)), (5, (2, 3)), (8, (2, 4))])
def test_a_grid_is_filled_evenly(count, columns):
    assert tuple(grid_shape(count, width, ["a"]).columns for width in (252, 516)) == columns


def test_a_long_legend_leaves_room_for_fewer_panels():
    labels = [f"{'a long name ' * 9}{number}" for number in range(24)]
    assert [grid_shape(20, 252, own).most_panels for own in (["a"], labels)] == [8, 4]


def test_an_inset_enlarges_where_the_curves_pass_and_hides_none_of_them():
    anchor = [(100, 30), (200, 33), (400, 36), (800, 39)]
    close = Plot({"a": anchor, "b": [(0.95 * rate, psnr) for rate, psnr in anchor]}, "", "")
    (left, right), (bottom, top) = zoom_window(close)
    assert left < 190 < 200 < right < left + 70
    assert bottom < 33 < top < bottom + 2
    assert free_box(close, (50, 850), (29, 40))[:2] == pytest.approx((0.55, 0.05))
    poor = replace(close, curves={"a": anchor, "b": [(100, 30), (800, 31)]})
    assert free_box(poor, (50, 850), (29, 40))[0] < 0.1
    assert zoom_window(Plot({"a": [(1, 30), (2, 30)], "b": anchor}, "", "")) is None


def test_results_that_lack_a_studys_measures_still_give_their_tables():
    results = some_results()
    results.variants["v0"]["sphere"] = {"projection": "erp"}
    (table,) = contents_of(results).tables["side-by-side"]
    assert len(table.lines) == 3
