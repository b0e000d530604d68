import base64
import json

import imageio.v3 as imageio
import pytest

import viewlab
from helpers.experiments import read_rows, write_experiment
from helpers.reports import blank_plots, write_page_of
from viewlab.lab.experiment.definition import load_experiment
from viewlab.studies.multiview.prediction_shares import PREDICTIONS
from viewlab.support.errors import InputError

VARIANTS = {
    "matched": {},
    "dark": {"intensity": {"offset": -12}},
    "<b>fixed": {"intensity": {"offset": -12, "method": "global"}},
}


def write_stereo_experiment(folder, **keys):
    scene = "{size: 96x64, fps: 30, frames: 5, scene: {name: courtyard, positions: [0, 1]}}"
    (folder / "pair.yaml").write_text(scene)
    stereo = {"condition": "stereo-bitrate", "sequences": ["pair.yaml"], "frames": 5}
    return write_experiment(folder, **stereo, **keys)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("intensity")
    path = write_stereo_experiment(folder, kbps={"pair": [150.5]}, variants=VARIANTS)
    with blank_plots():
        viewlab.run_experiment(path, folder, jobs=1)
    return folder


def test_points_have_their_target_and_both_psnrs(run):
    rows = {of["variant"]: of for of in read_rows(run / "points.csv") if of["layer"] == "texture1"}
    assert {row["point"] for row in rows.values()} == {"150.5"}
    assert rows["dark"]["compensated_psnr_y"] == rows["dark"]["psnr_y"]
    assert float(rows["<b>fixed"]["compensated_psnr_y"]) > float(rows["<b>fixed"]["psnr_y"]) + 3
    assert (run / rows["dark"]["stream"]).is_file()


def test_prediction_shares_add_up_and_the_base_view_uses_no_other(run):
    for row in read_rows(run / "points.csv"):
        assert sum(float(row[f"{kind}_share"]) for kind in PREDICTIONS) == pytest.approx(1)
        if row["layer"] == "texture0":
            assert (float(row["inter_view_share"]), row["b_temporal_share"]) == (0, "")


def test_the_measures_leave_out_depth(run):
    measures = {row["measure"] for row in read_rows(run / "bdrate.csv")}
    assert measures == {"y", "compensated_y", "texture0", "texture1", "compensated_texture1"}


def test_snapshots_show_the_offset_and_its_removal(run):
    _, dark, fixed, matched = viewlab.load_results(run).snapshots["pair"]
    assert [of.variants for of in (matched, dark, fixed)] == [[name] for name in VARIANTS]
    assert dark.mean == pytest.approx(matched.mean - 12, abs=0.1)
    assert fixed.mean == pytest.approx(matched.mean, abs=3)
    thumbnail = imageio.imread(base64.b64decode(dark.jpeg))
    assert thumbnail.shape == (64, 96)
    assert thumbnail.mean() == pytest.approx(dark.mean, abs=0.5)


@blank_plots()
def test_results_json_alone_gives_the_same_page(run, tmp_path):
    write_page_of(viewlab.load_results(run), tmp_path / "again.html")
    page = (tmp_path / "again.html").read_text(encoding="utf-8")
    assert page == (run / "report.html").read_text(encoding="utf-8")
    assert page.count('aria-label="Luma histogram"') == 4
    assert page.count("data:image/jpeg") == 4 + page.count('alt="The partition in')
    assert "<b>fixed" not in page


@pytest.mark.parametrize(
    "damage",
    [{"jpeg": '/9j/"><b>'}, {"jpeg": "AAAA"}, {"histogram": [1]}, {"histogram": [0] * 256}],
)
def test_a_damaged_snapshot_is_refused(run, tmp_path, damage):
    document = json.loads((run / "results.json").read_text())
    document["snapshots"]["pair"][0] |= damage
    (tmp_path / "results.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match=r"results\.json: snapshots\.pair"):
        viewlab.load_results(tmp_path)


def test_a_regression_set_keeps_targets_and_names_the_job_that_misses_one(tmp_path, caplog):
    path = write_stereo_experiment(tmp_path, kbps=[0.5], variants={"a": VARIANTS["<b>fixed"]})
    viewlab.record_regression(path, tmp_path / "set", jobs=1)
    (warning,) = caplog.messages
    assert warning.startswith("a, pair, 0.5 kbps: the target of 0.5 kbps is out of reach")
    assert viewlab.check_regression(tmp_path / "set").passed


@pytest.mark.parametrize(
    ("name", "variants"),
    [
        ("intensity-offsets", 11),
        ("intensity-blocks", 5),
        ("intensity-methods", 12),
        ("stereo-structures", 4),
    ],
)
def test_the_shipped_experiments_have_distinct_variants(name, variants):
    experiment = load_experiment(name, {"sequences": "courtyard-3view", "kbps": 100})
    assert len(set(experiment.variants.values())) == variants
