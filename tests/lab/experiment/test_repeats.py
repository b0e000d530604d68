from dataclasses import replace

import pytest
from scipy import stats

import viewlab
from helpers.experiments import curve_points, read_rows, results_of, write_experiment
from helpers.reports import blank_plots, tables_of
from viewlab.lab.comparison.variants import with_comparisons
from viewlab.lab.execution.jobs import plan_jobs
from viewlab.lab.experiment.definition import load_experiment
from viewlab.metrics.mean_notes import note_over_repeats
from viewlab.results.model import Pairing
from viewlab.settings.rate_points import RatePoints
from viewlab.video.writers import open_writer


def repeated(variant, sequence, percents):
    return [
        replace(point, repeat=repeat)
        for repeat, percent in enumerate(percents, 1)
        for point in curve_points(variant, sequence, scale=1 + percent / 100)
    ]


def compared(points, anchors=3):
    first = results_of([point for point in points if point.repeat == 1], classes={"a": "A"})
    return with_comparisons(
        first.model_copy(update={"repeated_points": [of for of in points if of.repeat > 1]}),
        {"test": Pairing("test", "anchor")},
        RatePoints("qp", first.rate_points),
        {"anchor": anchors, "test": 3},
    )


@pytest.mark.parametrize("anchors", [3, 1])
def test_every_row_has_students_interval_over_the_repeats(anchors):
    points = [point for name in "ab" for point in repeated("anchor", name, [0] * anchors)]
    points += repeated("test", "a", [-4, -5, -6]) + repeated("test", "b", [1, -2, 4])
    results = compared(points, anchors)
    samples = [[-4, -5, -6], [1, -2, 4], [-4, -5, -6], [-1.5, -3.5, -1]]
    for row, sample in zip(results.comparisons["test"], samples, strict=True):
        cell = row.cells["y"]
        assert cell.by_repeat == pytest.approx(sample)
        assert (cell.low, cell.high) == pytest.approx(
            stats.ttest_1samp(sample, 0).confidence_interval()
        )
    (table,) = tables_of(results, "bd-rate")
    sure, unsure = (line.entries[0] for line in table.lines[:2])
    assert (sure.text, sure.tone, sure.note) == ("-5.00% ±2.48", "gain", None)
    assert (unsure.text, unsure.tone) == ("+1.00% ±7.45", "")
    assert table.notes[unsure.note - 1] == "the interval includes zero"


def test_a_repeat_that_is_lost_or_has_no_bd_rate_empties_the_cell():
    points = repeated("anchor", "a", [0, 0, 0]) + repeated("test", "a", [1, 2])
    flat = [replace(point, repeat=3) for point in curve_points("test", "a", psnrs=(39, 40, 33, 30))]
    for third, note in (([], "a job failed"), (flat, "in repeat 3, ")):
        cell = compared(points + third).comparisons["test"][0].cells["y"]
        assert cell.bd_rate is None
        assert cell.note.startswith(note)


def test_variants_with_different_seeds_share_none(tmp_path):
    variants = {"anchor": {}, "one": {"seed": 1}, "last": {"seed": 999_999}}
    path = write_experiment(tmp_path, variants=variants, qp=[30], repeats=2)
    jobs = plan_jobs(load_experiment(path, {"repeats": 4}))
    assert len({job.settings.seed for job in jobs}) == len({job.stream for job in jobs}) == 12
    plain = plan_jobs(load_experiment(path, {"repeats": 1}))
    assert [(job.stream, job.settings) for job in jobs if job.repeat == 1] == [
        (job.stream, job.settings) for job in plain
    ]


def test_an_outside_encoder_runs_once(tmp_path):
    path = write_experiment(tmp_path, variants={"anchor": {}, "x265": {"encoder.kind": "x265"}})
    assert load_experiment(path, {"repeats": 3}).repeats == {"anchor": 3, "x265": 1}


@pytest.mark.parametrize(
    ("experiment", "overrides", "message"),
    [
        ("demo", {"repeats": 0}, "0 is out of range"),
        ("demo", {"repeats": 2, "seed": 1_000_000}, "seed is 1000000, but must be below"),
        ("hybrid-demo", {"repeats": 2}, "hybrid 3DTV has no seed"),
    ],
)
def test_what_cannot_be_repeated_is_refused(experiment, overrides, message):
    with pytest.raises(viewlab.InputError, match=f"--set: repeats: {message}"):
        load_experiment(experiment, overrides)


@blank_plots()
def test_a_run_tells_the_loss_of_rdoq_from_the_noise_of_a_seed(tmp_path):
    scene = viewlab.open_sequence("courtyard-small").first(3)
    with open_writer(tmp_path / "clip.y4m", scene.format) as writer:  # or each job would render it
        for frame in scene.frames():
            writer.write(frame)
    variants = {"variants": {"anchor": {}}, "ablation": ["rdoq"], "sweep": {"seed": [1]}}
    path = write_experiment(tmp_path, sequences=["clip.y4m"], repeats=4, **variants)
    out = tmp_path / "out"
    results = viewlab.run_experiment(path, out, jobs=1)
    loss, noise = (results.comparisons[name][-1].cells["y"] for name in ("no-rdoq", "seed=1"))
    assert loss.low > 0
    assert noise.low < 0 < noise.high
    assert len(set(noise.by_repeat)) == 4
    assert {point.repeat for point in results.points} == {1}
    assert viewlab.load_results(out) == results
    rows = [row for row in read_rows(out / "points.csv") if row["layer"] == "all"]
    assert sorted(row["repeat"] for row in rows) == sorted("1234" * 12)
    assert all((out / row["stream"]).is_file() for row in rows)
    first = read_rows(out / "bdrate.csv")[0]
    assert (float(first["low"]), float(first["high"])) == pytest.approx((loss.low, loss.high))
    assert "the interval includes zero" in (out / "report.html").read_text(encoding="utf-8")


def test_a_note_says_so_if_it_holds_for_only_some_repeats():
    notes = ["the curves share only 31%; never used", "the curves share only 28%"]
    assert note_over_repeats(notes) == ("the curves share only 31%; never used (in 1 of 2 repeats)")
    assert note_over_repeats(["", ""]) == ""
