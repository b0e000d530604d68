import shutil

import bjontegaard
import pytest

import viewlab
from helpers.experiments import contents_of_folder, read_rows, write_experiment
from helpers.faulty_encoder import alter_pictures, with_wrong_reconstruction
from helpers.reports import blank_plots

VARIANTS = {"anchor": {}, "plain": {"tools": {"deblocking": False, "rdoq": False}}}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    viewlab.run_experiment(write_experiment(folder, variants=VARIANTS), folder / "out", jobs=2)
    return folder / "out"


def totals(out, variant):
    rows = read_rows(out / "points.csv")
    return [row for row in rows if (row["variant"], row["layer"]) == (variant, "all")]


def test_points_start_with_the_promised_columns(out):
    header = (out / "points.csv").read_text().splitlines()[0]
    assert header.startswith("variant,sequence,point,layer,kbps,psnr_y,psnr_u,psnr_v,")
    assert [row["point"] for row in totals(out, "plain")] == ["22", "27", "32", "37"]


def test_a_point_is_what_a_single_encode_gives(out, tmp_path):
    row = totals(out, "plain")[1]
    settings = {"preset": "fast", **VARIANTS["plain"]}
    result = viewlab.encode("courtyard-small", tmp_path / "a", qp=27, frames=3, settings=settings)
    assert (out / row["stream"]).read_bytes() == (tmp_path / "a").read_bytes()
    assert (float(row["kbps"]), float(row["psnr_y"])) == (result.kbps, result.psnr_y)


def test_the_bd_rate_agrees_with_another_implementation(out):
    columns = [
        [float(row[column]) for row in totals(out, variant)]
        for variant in VARIANTS
        for column in ("kbps", "psnr_y")
    ]
    expected = bjontegaard.bd_rate(*columns, method="pchip", min_overlap=0)
    rows = [row for row in read_rows(out / "bdrate.csv") if row["measure"] == "y"]
    assert {row["sequence"]: float(row["bd_rate"]) for row in rows} == pytest.approx(
        {"courtyard-small": expected, "average": expected}
    )
    assert viewlab.load_results(out).bd_rate("plain") == pytest.approx(expected)


@pytest.mark.usefixtures("no_report")
@pytest.mark.parametrize("jobs", [1, 8])
def test_the_number_of_workers_changes_no_byte(out, tmp_path, jobs):
    results = viewlab.run_experiment(out.parent / "experiment.yaml", tmp_path, jobs=jobs)
    assert len(results.points) == 8
    for point in results.points:
        assert (tmp_path / point.stream).read_bytes() == (out / point.stream).read_bytes()


def test_a_fault_in_the_last_variant_is_refused_before_any_work(tmp_path):
    path = write_experiment(tmp_path, variants={"anchor": {}, "last": {"preset": "fats"}})
    with pytest.raises(viewlab.InputError, match="did you mean 'fast'"):
        viewlab.run_experiment(path, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_mismatch_fails_the_run_but_keeps_the_other_results(tmp_path, monkeypatch):
    alter_pictures(
        monkeypatch, lambda coded: with_wrong_reconstruction(coded) if coded.qp == 37 else coded
    )
    path = write_experiment(tmp_path, condition="all-intra", frames=1)
    with pytest.raises(viewlab.CheckError, match=r"2 of 8 jobs failed.*QP 37.*disagree"):
        viewlab.run_experiment(path, tmp_path, jobs=1)
    assert len(viewlab.load_results(tmp_path).points) == 6
    assert read_rows(tmp_path / "bdrate.csv")[0]["note"] == "a job failed"


@blank_plots()
def test_a_run_whose_last_file_cannot_be_written_leaves_the_earlier_runs_files(out, tmp_path):
    copy = shutil.copytree(out, tmp_path / "out", ignore=shutil.ignore_patterns("streams"))
    (copy / "plots/curves-courtyard-small-y-psnr.pdf").write_text("earlier")
    (last := copy / "plots/curves-courtyard-small-v-psnr.svg").unlink()
    last.mkdir()
    before = contents_of_folder(copy)
    with pytest.raises(viewlab.InputError, match=r"v-psnr\.svg: cannot write"):
        viewlab.run_experiment(write_experiment(tmp_path, qp=[37], frames=1), copy, jobs=1)
    assert contents_of_folder(copy) == before


def test_a_first_run_that_is_interrupted_in_its_report_leaves_nothing(tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("viewlab.lab.report.drawings.plot_files", interrupt)
    experiment = write_experiment(tmp_path, qp=[37], frames=1)
    with pytest.raises(KeyboardInterrupt):
        viewlab.run_experiment(experiment, tmp_path / "out", jobs=1)
    assert not (tmp_path / "out").exists()


def test_a_report_is_not_rebuilt_beside_the_results_of_another_run(out, tmp_path):
    shutil.copy(out / "results.json", tmp_path / "older.json")
    shutil.copy(out / "results.json", tmp_path)
    with pytest.raises(viewlab.InputError, match=r"older\.json: .* another results\.json"):
        viewlab.write_report(tmp_path / "older.json")
    assert len(list(tmp_path.iterdir())) == 2


def test_names_neither_leave_the_folder_nor_become_formulas(tmp_path, monkeypatch):
    names = ["../../../up", "=1+1", "a/b", "a b", "a_b"]
    path = write_experiment(
        tmp_path, name="../../run", frames=1, qp=[37], variants={name: {} for name in names}
    )
    monkeypatch.chdir(tmp_path)
    viewlab.run_experiment(path, jobs=1)
    (out,) = (tmp_path / "results").iterdir()
    assert len(list(out.glob("streams/*/*.hevc"))) == len(names)
    assert "'=1+1" in {row["variant"] for row in read_rows(out / "points.csv")}
    assert "'=1+1" in {row["variant"] for row in read_rows(out / "bdrate.csv")}


def test_an_earlier_runs_tables_that_stay_are_named(out, tmp_path, caplog):
    copy = shutil.copytree(out, tmp_path / "out")
    variants = {"anchor": {}, "renamed": {"tools": {"sao": False}}}
    viewlab.run_experiment(write_experiment(tmp_path, variants=variants), copy, jobs=1)
    (warning,) = caplog.messages
    assert warning.startswith(
        f"{copy / 'tables'}: holds files that are not of this run: bd-rate-plain"
    )
