"""The marks here are synthetic, computed from the key. None is a viewer's vote."""

import json
import shutil
from dataclasses import replace
from fractions import Fraction
from statistics import geometric_mean

import numpy as np
import pytest

import viewlab
from helpers.clips import digests, write_random_clip
from helpers.experiments import (
    curve_points,
    layered_points,
    read_rows,
    results_of,
    write_experiment,
)
from viewlab.analysis.subjective.key import Key
from viewlab.cli import main
from viewlab.results.model import Failure
from viewlab.video.frame import VideoFormat
from viewlab.video.writers import open_writer

WINDOW = viewlab.Viewport(yaw=150, end_yaw=210, size=(64, 36))


def run_in(folder, **keys):
    viewlab.run_experiment(write_experiment(folder, **{"frames": 2} | keys), folder / "run", jobs=1)
    return folder / "run"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    settings = {"preset": "fast", "multiview": {"views": 1}}
    return run_in(tmp_path_factory.mktemp("flat"), settings=settings)


@pytest.fixture(scope="module")
def prepared(run):
    viewlab.prepare_subjective_test(run, run.parent / "test", seed=1, warm_ups=2)
    return run.parent / "test"


def trials_of(test):
    return Key.load(test / "key.json").trials


def reference_and_decoded(test, trial):
    sides = "AB" if trial.reference == "A" else "BA"
    return [test / "viewing" / "clips" / f"{trial.name}-{side}.y4m" for side in sides]


def pictures(path):
    return digests(viewlab.open_sequence(path).frames())


def write_panorama(path):
    rows, columns = np.mgrid[:64, :128] * np.pi / 8
    luma = (128 + 50 * np.sin(columns) + 50 * np.sin(rows)).astype(np.uint8)
    grey = np.full((32, 64), 128, np.uint8)
    with open_writer(path, VideoFormat(128, 64, Fraction(25))) as writer:
        for shift in range(2):
            writer.write(viewlab.Frame((np.roll(luma, shift, axis=1), grey, grey)))
    return path


def write_synthetic_sheet(test, path, offset=0):
    """The difference score is the QP plus `offset`."""
    lines = ["trial,A,B"]
    for trial in trials_of(test):
        mark = 90 - trial.stimulus.point - offset
        a, b = (90, mark) if trial.reference == "A" else (mark, 90)
        lines.append(f"{trial.name},{a},{b}")
    path.write_text("\n".join(lines))
    return path


def test_each_trial_shows_the_source_and_the_decoded_stream_where_the_key_says(run, prepared):
    source = digests(viewlab.open_sequence("courtyard-small").first(2).frames())
    for trial in trials_of(prepared):
        reference, decoded = reference_and_decoded(prepared, trial)
        variant, qp = trial.stimulus.variant, trial.stimulus.point
        stream = run / "streams" / variant / f"courtyard-small_qp{qp}.hevc"
        assert pictures(reference) == source
        assert pictures(decoded) == digests(picture.frame for picture in viewlab.decode(stream))
        assert reference.stat().st_size == decoded.stat().st_size


def test_viewers_get_a_complete_playlist_and_sheet_that_give_nothing_away(prepared):
    viewing = prepared / "viewing"
    names = [trial.name for trial in trials_of(prepared)]
    assert read_rows(viewing / "sheet.csv") == [{"trial": n, "A": "", "B": ""} for n in names]
    playlist = (viewing / "playlist.m3u").read_text().splitlines()[1:]
    shown = [entry for entry in playlist if "grey" not in entry]
    assert shown == [f"clips/{name}-{side}.y4m" for name in names for side in "ABAB"]
    files = set(viewing.rglob("*.*"))
    assert files == {viewing / name for name in [*playlist, "playlist.m3u", "sheet.csv"]}


def test_the_recorded_seed_repeats_a_test(run, tmp_path):
    viewlab.prepare_subjective_test(run, tmp_path / "a")
    seed = Key.load(tmp_path / "a" / "key.json").seed
    assert viewlab.prepare_subjective_test(run / "results.json", tmp_path / "b", seed=seed) == 13
    assert trials_of(tmp_path / "a") == trials_of(tmp_path / "b")


def test_scores_are_unblinded_printed_and_written(prepared, tmp_path, capsys):
    sheets = [str(write_synthetic_sheet(prepared, tmp_path / f"{n}.csv", n)) for n in (-1, 0, 1)]
    for flags in ([], ["--json"]):
        with pytest.raises(SystemExit) as ending:
            main(["subjective", "score", str(prepared), *sheets, *flags])
        assert ending.value.code == 0
    table, _, last_line = capsys.readouterr().out.rstrip().rpartition("\n")
    assert "at least 15 viewers" in table
    opinions = json.loads(last_line)["opinions"]
    assert [opinion["mos"] for opinion in opinions] == [78, 73, 68, 63] * 2
    assert [float(row["mos"]) for row in read_rows(prepared / "mos.csv")] == [78, 73, 68, 63] * 2
    assert [row["sheet"] for row in read_rows(prepared / "viewers.csv")] == sheets
    ratios = [new["kbps"] / old["kbps"] for old, new in zip(opinions, opinions[4:], strict=False)]
    bd_mos = float(read_rows(prepared / "bdmos.csv")[0]["bd_mos"])
    assert bd_mos == pytest.approx(100 * (geometric_mean(ratios) - 1), abs=1)


def test_sheets_are_neither_counted_twice_nor_overwritten(prepared, tmp_path):
    shutil.copy(prepared / "key.json", tmp_path)
    sheet = write_synthetic_sheet(prepared, tmp_path / "mos.csv")
    for sheets, message in [([], "no sheet"), ([sheet] * 2, "twice"), ([sheet], "also an input")]:
        with pytest.raises(viewlab.InputError, match=message):
            viewlab.score_subjective_test(tmp_path, sheets)
    assert {path.name for path in tmp_path.iterdir()} == {"key.json", "mos.csv"}


def test_an_existing_test_is_never_replaced(run, prepared):
    with pytest.raises(viewlab.InputError, match="already holds a test"):
        viewlab.prepare_subjective_test(run, prepared)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"warm_ups": -1}, "from 0 to 100"),
        ({"viewport": WINDOW}, "needs 360-degree video"),
        ({"sources": ["meadow-small"]}, "no sequence 'meadow-small'"),
    ],
)
def test_an_impossible_request_is_refused(run, tmp_path, keywords, message):
    with pytest.raises(viewlab.InputError, match=message):
        viewlab.prepare_subjective_test(run, tmp_path, **keywords)


def test_layered_and_unfinished_runs_are_refused(tmp_path):
    layered = results_of(layered_points("anchor", "clip", texture0=1, texture1=1))
    failed = layered.model_copy(update={"failures": [Failure("anchor", "clip", 22, "no room")]})
    for results, message in [(layered, "several layers"), (failed, "no room")]:
        results.save(tmp_path / "results.json")
        with pytest.raises(viewlab.InputError, match=message):
            viewlab.prepare_subjective_test(tmp_path, tmp_path / "test")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"python": {"postfilter": {"name": "soften"}}}, "'anchor' has a post-filter"),
        ({"encoder": {"codec": "h264"}}, "'anchor' is coded as h264"),
    ],
)
def test_pictures_that_decoding_alone_does_not_give_are_refused(tmp_path, settings, message):
    results = results_of(curve_points("anchor", "clip"), settings={"anchor": settings})
    results.save(tmp_path / "results.json")
    with pytest.raises(viewlab.InputError, match=message):
        viewlab.prepare_subjective_test(tmp_path, tmp_path / "test")


def test_a_replaced_stream_fails_and_leaves_nothing(run, tmp_path):
    streams = shutil.copytree(run, tmp_path / "run") / "streams" / "anchor"
    shutil.copy(streams / "courtyard-small_qp22.hevc", streams / "courtyard-small_qp37.hevc")
    with pytest.raises(viewlab.CheckError, match=r"qp37\.hevc: does not give the pictures"):
        viewlab.prepare_subjective_test(tmp_path / "run", tmp_path / "test")
    assert not (tmp_path / "test").exists()


def test_a_source_file_must_be_given_and_be_the_one_that_was_coded(tmp_path):
    clip = tmp_path / "mine.y4m"
    write_random_clip(clip, size=(32, 16))
    run = run_in(tmp_path, sequences=["mine.y4m"], qp=[32], variants={"deep": {"bit_depth": 10}})
    with pytest.raises(viewlab.InputError, match="give its file with --source"):
        viewlab.prepare_subjective_test(run, tmp_path / "test")
    assert viewlab.prepare_subjective_test(run, tmp_path / "test", sources=[clip], warm_ups=0) == 1
    write_random_clip(clip, size=(32, 32))
    with pytest.raises(viewlab.InputError, match="is not the clip that was coded"):
        viewlab.prepare_subjective_test(run, tmp_path / "other", sources=[clip])


def test_360_degree_video_is_shown_through_the_viewport_from_any_coding_format(tmp_path):
    panorama = write_panorama(tmp_path / "waves.y4m")
    variants = {name: {"sphere": {"projection": name}} for name in ("erp", "perp", "eac")}
    run = run_in(tmp_path, sequences=[panorama.name], qp=[12], variants=variants)
    options = ["--source", str(panorama), "--yaw", "150:210", "--out-size", "64x36"]
    with pytest.raises(SystemExit) as ending:
        main(["subjective", "prepare", str(run), "-o", str(tmp_path / "test"), *options])
    assert ending.value.code == 0
    viewlab.render_viewport(panorama, tmp_path / "view.y4m", WINDOW, frames=2)
    for trial in trials_of(tmp_path / "test"):
        reference, decoded = reference_and_decoded(tmp_path / "test", trial)
        assert pictures(reference) == pictures(tmp_path / "view.y4m")
        assert 35 < viewlab.measure(reference, decoded)["psnr_y"] < 70


def test_each_path_of_a_descriptor_is_a_trial_and_a_viewer_counts_with_their_mean(tmp_path):
    (panorama := tmp_path / "panorama.yaml").write_text(
        "{scene: courtyard, projection: erp, size: 128x64, fps: 30, frames: 3,"
        " viewports: [{yaw: [150, 210], size: 64x36}, {pitch: 30, size: 32x18}]}"
    )
    run = run_in(tmp_path, condition="jvet-360", sequences=[panorama.name], qp=[32])
    test = tmp_path / "test"
    assert viewlab.prepare_subjective_test(run, test, sources=[panorama], warm_ups=0) == 4
    paths = replace(WINDOW, end_yaw=180), viewlab.Viewport(pitch=30, size=(32, 18))
    rows = ["trial,A,B"]
    for trial in trials_of(test):
        window = trial.stimulus.window
        viewlab.render_viewport(panorama, tmp_path / "view.y4m", paths[window], frames=2)
        assert pictures(reference_and_decoded(test, trial)[0]) == pictures(tmp_path / "view.y4m")
        marks = (90, 80 - 20 * window)[:: 1 if trial.reference == "A" else -1]
        rows.append(f"{trial.name},{marks[0]},{marks[1]}")
    (sheet := tmp_path / "sheet.csv").write_text("\n".join(rows))
    opinions = viewlab.score_subjective_test(test, [sheet]).opinions
    assert [(opinion.mos, opinion.ci95) for opinion in opinions] == [(80, None), (80, None)]
