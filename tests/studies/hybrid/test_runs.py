import json
import pickle
from dataclasses import replace

import pytest

import viewlab
from helpers.experiments import layered_points, read_rows, results_of, write_experiment
from viewlab.lab.execution.jobs import plan_jobs
from viewlab.lab.experiment.definition import load_experiment
from viewlab.lab.report.terminal import print_results
from viewlab.results.figures import LayerResult
from viewlab.studies.hybrid import transmission as hybrid_roundtrip
from viewlab.studies.hybrid.transmission import SIDE_TARGET
from viewlab.support.errors import CheckError, InputError

FRAMES, FPS = 6, 30
SMALL = {"left_kbps": 300, "right_size": "32x16", "right_kbps": 50, "side_kbps": 11}
VARIANTS = {"none": {"hybrid": {"cleanup": "none"}}, "<b>detail": {"hybrid": {"detail": True}}}
RATES = [7, 12, 16]


def write_hybrid_experiment(folder, **keys):
    scene = {"name": "courtyard", "positions": [0, 3]}
    descriptor = {"size": "96x64", "fps": FPS, "frames": FRAMES, "scene": scene}
    (folder / "pair.yaml").write_text(json.dumps(descriptor))
    hybrid = {"condition": "hybrid-3dtv", "sequences": ["pair.yaml"], "frames": FRAMES}
    hybrid |= {"settings": {"hybrid": SMALL}, "variants": VARIANTS}
    return write_experiment(folder, **hybrid | keys)


def own_rates(*rates):
    return {f"at{rate}": {"hybrid": {"side_kbps": rate}} for rate in rates}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hybrid")
    viewlab.run_experiment(write_hybrid_experiment(folder, kbps=RATES), folder, jobs=1)
    return folder


def rows_of(run, layer):
    return [row for row in read_rows(run / "points.csv") if row["layer"] == layer]


def test_each_layer_s_rate_is_that_of_its_own_file(run):
    by_layer = (rows_of(run, layer) for layer in ("left", "right", "side", "all"))
    for *streams, total in zip(*by_layer, strict=True):
        rates = [8 * (run / row["stream"]).stat().st_size * FPS / FRAMES / 1000 for row in streams]
        assert [float(row["kbps"]) for row in streams] == pytest.approx(rates)
        assert float(total["kbps"]) == pytest.approx(sum(rates))
        assert total["stream"].endswith(f"pair_kbps{total['point']}/side.cra")


def test_a_point_has_the_figures_of_the_same_broadcast_made_alone(run, tmp_path):
    settings = {"hybrid": SMALL | {"side_kbps": RATES[-1], "detail": True}}
    alone = viewlab.hybrid_encode(run / "pair.yaml", tmp_path, settings=settings)
    expected = {name: of for name, of in vars(alone).items() if "psnr" in name or "error" in name}
    expected |= {f"{mode}_share": share for mode, share in alone.mode_shares.items()}
    expected["flicker"] = alone.flicker
    row = rows_of(run, "all")[-1]
    assert {name: float(row[name]) for name in expected} == expected
    assert (run / row["stream"]).read_bytes() == (tmp_path / "side.cra").read_bytes()


def test_the_bd_rate_is_against_the_side_rate_alone():
    points = [
        *layered_points("anchor", "clip", left=50, right=2, side=1),
        *layered_points("test", "clip", left=50, right=2, side=0.8),
    ]
    settings = {variant: {"hybrid": {"enabled": True}} for variant in ("anchor", "test")}
    results = results_of(points, settings=settings)
    assert results.bd_rate("test") == pytest.approx(-20)
    with pytest.raises(InputError, match="unknown compared variant 'tset'; did you mean 'test'"):
        results.bd_rate("tset")


def test_a_side_rate_may_be_five_percent_off(run):
    result = viewlab.load_results(run).points[0].result
    result = replace(result, layers=result.layers | {"side": LayerResult(100, {})})
    assert [SIDE_TARGET.is_missed(result, kbps) for kbps in (94, 96, 104, 106)] == [1, 0, 0, 1]


def test_every_variant_maps_the_same_pictures_at_the_rate_nearest_the_anchor_s(run):
    mapped = {
        (point.variant, point.point): [of.index for of in point.result.mode_maps]
        for point in viewlab.load_results(run).points
        if point.result.mode_maps
    }
    assert mapped == {(variant, 12): [2, 3, 4] for variant in VARIANTS}


def test_the_report_has_the_table_the_level_lines_and_the_maps(run):
    page = (run / "report.html").read_text()
    row = rows_of(run, "all")[0]
    assert f">{float(row['psnr_y']) - float(row['upscaled_psnr_y']):+.2f}<" in page
    assert page.count("stroke-dasharray") == 2
    assert page.count("data:image/jpeg") == 6
    assert "<b>detail" not in page


@pytest.mark.usefixtures("no_report")
def test_without_kbps_each_variant_runs_once_at_its_own_rate(tmp_path, capsys):
    path = write_hybrid_experiment(tmp_path, variants=own_rates(20, 1, 12.5, 30), frames=2)
    results = viewlab.run_experiment(path, tmp_path, jobs=1)
    assert [point.point for point in results.points] == [20, 1, 12.5, 30]
    assert results.rate_points == [1, 12.5, 20, 30]
    assert results.comparisons["at1"][0].cells["y"].note == "needs 4 rate points, has 1"
    print_results(results)
    printed = capsys.readouterr().out
    assert "missed its target by more than 5%" in printed
    assert "against" not in printed


def test_a_run_whose_jobs_all_fail_still_has_its_report(tmp_path, monkeypatch):
    def fail(*_):
        raise CheckError("they disagree")

    monkeypatch.setattr(hybrid_roundtrip, "broadcast", fail)
    with pytest.raises(CheckError, match="2 of 2 jobs failed; the first is none, pair, 11 kbps"):
        viewlab.run_experiment(write_hybrid_experiment(tmp_path, frames=1), tmp_path, jobs=1)
    assert "they disagree" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"qp": [22, 27]}, "qp: hybrid 3DTV has no QP"),
        ({"kbps": [0.5]}, "side_kbps"),
        ({"kbps": [9], "variants": own_rates(5, 6)}, "would erase .* hybrid.side_kbps"),
        ({"variants": {"a": {}, "b": {"condition": "low-delay"}}}, "on in 'a' but off in 'b'"),
        ({"variants": {"a": {"intensity": {"offset": 5}}}}, "a: intensity.offset does not apply"),
        ({"sequences": ["courtyard-small"]}, "has one view"),
        ({"settings": {}}, "larger than the left view"),
    ],
)
def test_what_does_not_suit_is_refused_before_any_output(tmp_path, keys, cause):
    with pytest.raises(InputError, match=cause):
        viewlab.run_experiment(write_hybrid_experiment(tmp_path, **keys), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_commands_for_one_hevc_stream_refuse(run, tmp_path):
    with pytest.raises(InputError, match="use `viewlab hybrid encode`"):
        viewlab.encode(run / "pair.yaml", tmp_path / "out.hevc", condition="hybrid-3dtv")
    with pytest.raises(InputError, match="a regression set cannot hold hybrid 3DTV"):
        viewlab.record_regression(run / "experiment.yaml", tmp_path / "set")
    with pytest.raises(InputError, match="the run is of hybrid 3DTV"):
        viewlab.prepare_subjective_test(run, tmp_path / "test")
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["hybrid-demo", "hybrid-cleanup"])
def test_a_shipped_experiment_has_every_clean_up_at_four_rates(name):
    jobs = plan_jobs(load_experiment(name, {"sequences": ["meadow-stereo"]}))
    hybrids = {job.settings.hybrid for job in pickle.loads(pickle.dumps(jobs))}
    assert (len(hybrids), len({of.cleanup for of in hybrids})) == (24, 5)
