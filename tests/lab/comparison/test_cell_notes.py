"""A table says when a figure is not what it seems, and so do its means and its plots."""

from dataclasses import replace

import numpy as np
import pytest

import viewlab
from helpers.experiments import curve_points, results_of, write_experiment
from viewlab.lab.report.contents import contents_of
from viewlab.lab.report.drawings import draw_plots
from viewlab.lab.report.page import write_page
from viewlab.video.writers import open_writer

LOW_OVERLAP = (39 + 7.5, 36 + 7.5, 33 + 7.5, 30 + 7.5)


def cells_of(folder, variant="test", **keys):
    """Those of the first sequence, and those of the average."""
    results = viewlab.run_experiment(write_experiment(folder, **keys), folder / "out", jobs=1)
    first, *_, average = results.comparisons[variant]
    return first.cells, average.cells


def scene(folder, **keys):
    entries = {"size": "64x32", "fps": 30, "frames": 2, "scene": "courtyard"} | keys
    (folder / "s.yaml").write_text("".join(f"{key}: {value}\n" for key, value in entries.items()))
    return {"sequences": ["s.yaml"], "frames": 2}


@pytest.mark.usefixtures("no_report")
class TestRealRuns:
    def test_a_tool_that_cannot_act_costs_only_headers_and_is_called_unused(self, tmp_path):
        variants = {"anchor": {}, "test": {"tools": {"hmvp": True}}}
        for cells in cells_of(
            tmp_path, condition="all-intra", variants=variants, **scene(tmp_path)
        ):
            assert cells["y"].bd_rate > 0
            assert cells["y"].note == (
                "the pictures are identical, and only headers differ; "
                "hmvp is on in test, but never used"
            )

    def test_switching_off_a_tool_that_was_never_used_is_noted_too(self, tmp_path):
        variants = {"anchor": {}, "test": {"tools": {"amp": False}}}
        cells, _ = cells_of(tmp_path, condition="all-intra", variants=variants, **scene(tmp_path))
        assert "amp is on in anchor, but never used" in cells["y"].note

    def test_a_tool_of_the_dependent_view_moves_the_base_view_by_headers_alone(self, tmp_path):
        keys = scene(tmp_path, scene="{name: courtyard, positions: [0, 1]}")
        variants = {"anchor": {}, "test": {"tools": {"inter_view_motion": True}}}
        cells, _ = cells_of(tmp_path, condition="jct3v", variants=variants, **keys)
        assert cells["texture0"].bd_rate != 0
        assert cells["texture0"].note == "the pictures are identical, and only headers differ"
        assert "identical" not in cells["texture1"].note

    def test_pictures_without_error_are_named_wherever_they_enter_a_mean(self, tmp_path, caplog):
        (frame,) = viewlab.open_sequence("courtyard-small").first(1).frames()
        grey = viewlab.Frame(tuple(np.full_like(plane, 128) for plane in frame.planes))
        with open_writer(tmp_path / "a.y4m", viewlab.open_sequence("courtyard-small").format) as to:
            to.write(grey)
            to.write(frame)
        keys = {"sequences": ["a.y4m"], "frames": 2, "condition": "all-intra"}
        cells, _ = cells_of(tmp_path, "no-sao", **keys)
        assert "anchor has pictures without error, which count as 999.99 dB" in cells["y"].note
        caplog.clear()
        viewlab.encode(tmp_path / "a.y4m", tmp_path / "a.hevc", recon=tmp_path / "b.y4m")
        viewlab.measure(tmp_path / "a.y4m", tmp_path / "b.y4m")
        words = "1 of 2 pictures have no error, and enter the mean psnr_y as 999.99 dB"
        assert [words in line for line in caplog.messages] == [True, True]


def test_one_encode_says_that_a_tool_was_never_used(tmp_path, caplog):
    settings = {"tools.hmvp": True, "preset": "fast"}
    viewlab.encode("courtyard-small", tmp_path / "a.hevc", frames=1, settings=settings)
    assert caplog.messages == ["courtyard-small: tools.hmvp is on, but never used"]


def changed(points, **values):
    return [replace(point, result=replace(point.result, **values)) for point in points]


@pytest.mark.parametrize(
    ("anchor", "test", "end_to_end"),
    [
        (
            "perp 64x64",
            "eac 48x64",
            "anchor codes 4096 samples (perp 64x64, not resampled) and test codes 3072 samples "
            "(eac 48x64, resampled), so this does not compare the projections alone",
        ),
        ("perp 64x64", "eap 64x64", "(eap 64x64, resampled), so this does not compare"),
        ("perp 48x24", "eac 36x24", "1152 samples"),
        ("perp 48x24", "eac 41x28", ""),
        ("erp 64x64", "perp 64x64", ""),
    ],
)
def test_projections_compare_fairly_only_at_equal_sizes_from_one_larger_source(
    anchor, test, end_to_end
):
    points = []
    for name, coding_format in {"anchor": anchor, "test": test}.items():
        for point in changed(curve_points(name, "a"), coding_format=coding_format):
            point.result.total.quality["e2e_ws_psnr_y"] = point.result.psnr_y
            points.append(point)
    results = results_of(points, settings={"anchor": {"sphere": {"projection": "perp"}}})
    cells = results.comparisons["test"][-1].cells
    assert end_to_end in cells["e2e_ws_y"].note
    assert bool(end_to_end) == bool(cells["e2e_ws_y"].note)
    assert f"({anchor}, " in cells["y"].note


def overlapping_in(noted, clean):
    points = []
    for index, name in enumerate([*noted, *clean]):
        psnrs = [psnr - index / 2 for psnr in LOW_OVERLAP] if name in noted else (39, 36, 33, 30)
        points += curve_points("anchor", name) + curve_points("test", name, psnrs=psnrs)
    return results_of(points, classes=dict.fromkeys(noted[:1], "A"))


def test_a_mean_carries_the_notes_of_its_cells():
    rows = {row.name: row.cells["y"].note for row in overlapping_in("a", "b").comparisons["test"]}
    note = "the curves share only 9% of their quality range"
    assert rows == {"a": note, "b": "", "A": note, "average": f"in a, {note}"}


def test_the_note_of_a_mean_stays_short():
    note = overlapping_in("abcdefg", "z").comparisons["test"][-1].cells["y"].note
    assert note.startswith("in a, the curves share only 9% of their quality range; in b, ")
    assert note.endswith("and likewise in c, d, e and 2 more")


def test_the_time_plot_carries_the_note_of_its_mean(tmp_path):
    results = overlapping_in("a", "")
    contents = contents_of(results)
    drawings = draw_plots(contents)
    for plot in contents.tradeoff.plots:
        assert b"test: the curves share only 9%" in drawings[plot].files["svg"]
    write_page(results, contents, drawings, tmp_path / "page.html")
    section = (tmp_path / "page.html").read_text().partition('id="tradeoff"')[2]
    assert "drawn hollow: the curves share only 9%" in section.partition("</section>")[0]


def test_two_runs_of_different_input_are_not_compared_without_a_word(tmp_path):
    before = results_of(curve_points("anchor", "a"))
    after = before.model_copy(update={"sequences": [replace(before.sequences[0], input_hash="b")]})
    before.save(tmp_path / "before.json")
    after.save(tmp_path / "after.json")
    comparison = viewlab.compare_runs(tmp_path / "before.json", tmp_path / "after.json")
    average = comparison.variants["anchor"].comparisons["after"][-1]
    assert average.cells["y"].note == "the two runs coded different input"


def test_a_deep_source_that_one_side_rounds_is_noted(tmp_path, no_report):
    variants = {"anchor": {}, "test": {"bit_depth": 8}}
    cells, _ = cells_of(tmp_path, variants=variants, **scene(tmp_path, bit_depth=10))
    assert "one side is measured against the source rounded to 8 bits" in cells["y"].note
