"""An encode that is split at its intra pictures gives the bytes and figures of one encode."""

from dataclasses import replace

import pytest

import viewlab
from helpers.clips import write_random_clip
from helpers.coding import made_up_clip, settings_of
from helpers.experiments import write_experiment
from helpers.views import made_up_views
from viewlab.lab.execution.jobs import Job
from viewlab.lab.execution.pieces import Piece, pieces_of
from viewlab.lab.experiment.definition import NamedSequence
from viewlab.studies.sphere import meter as sphere_meter
from viewlab.support.errors import CheckError
from viewlab.video.scenes.render import Renderer

pytestmark = pytest.mark.usefixtures("no_report")

MOTION_TOOLS = dict.fromkeys(["hmvp", "affine", "sbtmvp"], True)
VIEW_TOOLS = dict.fromkeys(["inter_view_motion", "residual_prediction", "ddv"], True)


@pytest.mark.parametrize(
    ("condition", "frames", "values", "count"),
    [
        ("random-access", 33, {"intra_period": 16}, 2),
        ("random-access", 26, {"intra_period": 12, "tools": MOTION_TOOLS}, 3),
        ("random-access", 17, {"intra_period": 8, "refresh": "idr"}, 3),
        ("low-delay", 17, {"intra_period": 8}, 2),
        ("all-intra", 18, {}, 3),
        ("jct3v", 19, {"intra_period": 8, "tools": VIEW_TOOLS}, 3),
        ("3d-hevc", 19, {"intra_period": 8}, 3),
        ("stereo-bitrate", 11, {"intra_period": 9, "intensity": {"method": "global"}}, 2),
        ("jvet-random-access", 21, {"intra_period": 8, "qp": 22}, 3),
        ("jvet-low-delay", 11, {"intra_period": 8, "refresh": "idr"}, 2),
        ("jvet-360", 12, {"intra_period": 8, "tools": {"latitude_qp": True}}, 2),
    ],
)
def test_joined_pieces_are_the_whole_encode(
    condition, frames, values, count, tmp_path, monkeypatch
):
    monkeypatch.setattr(sphere_meter, "SPHERE_METRICS", {})  # slow, and blind to the pieces
    has_views = condition in ("jct3v", "3d-hevc", "stereo-bitrate")
    clip = made_up_views(2, 48, 32, frames) if has_views else made_up_clip("scene", 64, 32, frames)
    if condition == "jvet-360":
        clip = replace(clip, projection="erp")
    settings = settings_of(condition, preset="fast", **values)
    job = Job("a", NamedSequence("", None, clip), "qp", 32, settings)
    whole, data = job.run(tmp_path), (tmp_path / job.stream).read_bytes()
    pieces = pieces_of(job)
    for piece in reversed(pieces):
        piece.run(tmp_path)
    joined = replace(job, pieces=[piece.files[0] for piece in pieces]).run(tmp_path)
    assert len(pieces) == count
    assert (tmp_path / job.stream).read_bytes() == data
    no_times = {"encode_seconds": 0, "decode_seconds": 0}
    assert replace(joined.result, **no_times) == replace(whole.result, **no_times)


def test_a_failed_piece_fails_its_job_and_the_others_are_kept(tmp_path, monkeypatch, caplog):
    variants = {"split": {}, "whole": {"tools": {"adaptive_qp": True}}}
    settings = {"preset": "fast", "intra_period": 8}
    write_random_clip(tmp_path / "clip.y4m", count=12)
    path = write_experiment(
        tmp_path, sequences=["clip.y4m"], frames=12, qp=[40], settings=settings, variants=variants
    )
    started, run_piece = [], Piece.run

    def fail_once(piece, folder):
        started.append(piece.span.start)
        if started == [0, 9]:
            raise CheckError("broken")
        run_piece(piece, folder)

    monkeypatch.setattr(Piece, "run", fail_once)
    with pytest.raises(CheckError, match="split, clip, QP 40: broken"):
        viewlab.run_experiment(path, tmp_path / "out", jobs=1, split=True)
    assert "encodes with tools.adaptive_qp cannot be split" in caplog.text
    results = viewlab.run_experiment(path, tmp_path / "out", jobs=1, split=True)
    assert started == [0, 9, 9]
    assert [point.from_cache for point in results.points] == [False, True]
    assert not list(tmp_path.rglob("*.piece"))
    assert viewlab.cache_info().entries == 2


def test_splitting_renders_a_scene_no_more_often(tmp_path, monkeypatch):
    rendered, render = [], Renderer.texture
    monkeypatch.setattr(Renderer, "texture", lambda *of: rendered.append(1) or render(*of))
    (tmp_path / "scene.yaml").write_text("{size: 32x32, fps: 30, frames: 65, scene: courtyard}")
    settings = {"preset": "fast", "intra_period": 8}
    keys = {"frames": 65, "qp": [40], "settings": settings, "variants": {"anchor": {}}}
    path = write_experiment(tmp_path, sequences=["scene.yaml"], **keys)
    viewlab.run_experiment(path, tmp_path / "out", jobs=1, split=True)
    assert len(rendered) == 2 * 65  # once for the hash, and once for all that codes and measures


def test_without_the_shared_pictures_a_piece_renders_only_its_own(tmp_path, monkeypatch):
    rendered, render = [], Renderer.texture
    monkeypatch.setattr(Renderer, "texture", lambda *of: rendered.append(of[1]) or render(*of))
    source = NamedSequence("", None, viewlab.open_sequence("courtyard-small"))
    job = Job("a", source, "qp", 32, settings_of("random-access", preset="fast", intra_period=8))
    pieces_of(job)[2].run(tmp_path)
    assert rendered == list(range(16, 25))
