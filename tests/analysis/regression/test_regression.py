import json
import shutil
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
import pytest

import viewlab
from helpers.experiments import contents_of_folder, write_experiment
from helpers.faulty_encoder import alter_pictures, with_wrong_reconstruction
from helpers.foreign_streams import x265_stream
from helpers.manual import ROOT
from helpers.official_streams import vvc_stream
from viewlab.analysis.regression import checking
from viewlab.codecs.registry import codec_for

CLIP = "noise_32x32_25fps_8bit.yuv"
STORED_SETS = sorted(path.parent for path in ROOT.glob("tests/regression*/regression.json"))


def record(project, **keys):
    keys = {"sequences": [CLIP], "qp": [22, 37], "variants": {"anchor": {}}} | keys
    return viewlab.record_regression(write_experiment(project, **keys), project / "set", jobs=1)


def check(folder):
    """By kind, the last difference that was found."""
    report = viewlab.check_regression(folder, jobs=1)
    return {regression.kind: str(regression) for regression in report.regressions}


def stored_streams(project):
    return sorted((project / "set").rglob("*.hevc"))


@pytest.fixture
def project(tmp_path):
    """A folder with a clip, and a set recorded from it."""
    folder = tmp_path / "project"
    folder.mkdir()
    (folder / CLIP).write_bytes(np.random.default_rng(1).bytes(32 * 48 * 3))
    assert record(folder) == 2
    return folder


@pytest.mark.parametrize("folder", STORED_SETS, ids=lambda folder: folder.name)
def test_a_stored_set_still_decodes_and_encodes_as_recorded(folder):
    assert check(folder) == {}


def test_a_set_moves_with_its_clips(project, tmp_path):
    assert check(project.rename(tmp_path / "moved") / "set") == {}


def test_a_set_moves_without_its_clips_and_its_experiment(project, tmp_path):
    (project / "experiment.yaml").unlink()
    assert check((project / "set").rename(tmp_path / "moved")) == {}


def test_a_changed_source_is_not_blamed_on_the_encoder(project):
    (project / CLIP).write_bytes(bytes(32 * 48 * 3))
    assert check(project / "set").keys() == {"source"}


def test_streams_are_decoded_even_without_their_source(project):
    (project / CLIP).unlink()
    stream = stored_streams(project)[0]
    stream.write_bytes(stream.read_bytes()[:-300])
    assert check(project / "set").keys() == {"source", "stream", "decoding"}


def test_a_changed_encoder_is_reported_with_its_picture_rate_and_psnr(project, monkeypatch):
    monkeypatch.setattr(
        checking,
        "codec_for",
        lambda settings: codec_for(settings.model_copy(update={"qp": settings.qp + 5})),
    )
    found = check(project / "set")
    assert found.keys() == {"encoding"}
    assert "texture0 picture 0 is the first that differs" in found["encoding"]
    assert "kbps (-" in found["encoding"]
    assert "PSNR Y -" in found["encoding"]


def test_other_bytes_count_as_a_change_even_if_the_pictures_are_the_same(project, monkeypatch):
    alter_pictures(
        monkeypatch,
        lambda coded: replace(coded, data=b"\0" + coded.data) if coded.index == 1 else coded,
    )
    found = check(project / "set")
    assert found.keys() == {"encoding"}
    assert "picture 1 is the first" in found["encoding"]
    assert "PSNR Y +0.000 dB" in found["encoding"]


def test_other_decoded_pictures_are_not_blamed_on_the_encoder(project):
    fine, coarse = stored_streams(project)
    shutil.copy(coarse, fine)
    found = check(project / "set")
    assert found.keys() == {"stream", "decoding"}
    assert "picture 0 is the first that differs" in found["decoding"]
    assert "PSNR Y -" in found["decoding"]


def test_a_missing_stream_fails_the_check(project):
    stored_streams(project)[0].unlink()
    assert "is missing" in check(project / "set")["stream"]


def test_recording_again_drops_the_streams_of_dropped_cases(project):
    record(project, qp=[30], variants={"other": {}})
    assert not (project / "set/streams/anchor").exists()
    assert [stream.stem[-4:] for stream in stored_streams(project)] == ["qp30"]
    assert check(project / "set") == {}


def test_a_failed_recording_leaves_the_old_set(project, monkeypatch):
    before = sorted((project / "set").rglob("*"))
    with monkeypatch.context() as patch:
        alter_pictures(patch, with_wrong_reconstruction)
        with pytest.raises(viewlab.CheckError, match="nothing was recorded"):
            record(project, frames=2)
    assert sorted((project / "set").rglob("*")) == before
    assert check(project / "set") == {}


def test_a_stream_that_cannot_take_its_place_leaves_the_old_set(project):
    (project / "set/streams/late").symlink_to("missing")
    before = contents_of_folder(project / "set")
    with pytest.raises(viewlab.InputError, match="late"):
        record(project, frames=1, variants={"anchor": {}, "late": {}})
    assert contents_of_folder(project / "set") == before


def test_an_interruption_at_any_move_leaves_the_old_set(project, monkeypatch):
    before, move, moves_left = contents_of_folder(project / "set"), Path.replace, 0

    def move_then_interrupt(source, target):
        nonlocal moves_left
        move(source, target)
        if (moves_left := moves_left - 1) == 0:
            raise KeyboardInterrupt
        return target

    monkeypatch.setattr(Path, "replace", move_then_interrupt)
    for moves in count(1):
        moves_left = moves
        try:
            record(project, frames=1, qp=[22], variants={"anchor": {}, "new": {}})
            break
        except KeyboardInterrupt:
            assert contents_of_folder(project / "set") == before
    monkeypatch.setattr(Path, "replace", move)
    assert moves > 3
    assert check(project / "set") == {}


def test_a_failed_first_recording_leaves_no_folder(project, monkeypatch):
    alter_pictures(monkeypatch, with_wrong_reconstruction)
    with pytest.raises(viewlab.CheckError, match="nothing was recorded"):
        viewlab.record_regression(project / "experiment.yaml", project / "new" / "set", jobs=1)
    assert not (project / "new").exists()


def test_a_clip_within_the_set_is_recorded_without_its_absolute_path(project):
    viewlab.record_regression(project / "experiment.yaml", project, jobs=1)
    assert str(project) not in (project / "regression.json").read_text()


def test_a_manifest_cannot_name_a_file_outside_its_set(project):
    path = project / "set" / "regression.json"
    manifest = json.loads(path.read_text())
    manifest["cases"][0]["stream"] = f"../{CLIP}"
    path.write_text(json.dumps(manifest))
    with pytest.raises(viewlab.InputError, match="stream"):
        record(project)
    assert (project / CLIP).exists()


@pytest.fixture
def foreign(tmp_path):
    folder = tmp_path / "foreign"
    folder.mkdir()
    (folder / "one clip.265").write_bytes(x265_stream())
    (folder / "two.hevc").write_bytes(x265_stream(frames=1))
    (folder / "notes.txt").write_text("no stream")
    return folder


def test_foreign_streams_join_a_set_and_outlast_a_new_recording(project, foreign):
    assert viewlab.record_regression(foreign, project / "set", jobs=1) == 2
    assert viewlab.record_regression(foreign / "two.hevc", project / "set", jobs=1) == 1
    shutil.rmtree(foreign)
    record(project, qp=[30])
    report = viewlab.check_regression(project / "set", jobs=1)
    assert (report.passed, report.cases[1:]) == (True, ("one clip.265", "two.hevc"))


def test_a_foreign_stream_is_judged_by_its_file_and_its_pictures(tmp_path, foreign):
    viewlab.record_regression(foreign, tmp_path / "set", jobs=1)
    manifest = tmp_path / "set" / "regression.json"
    content = json.loads(manifest.read_text())
    content["decode_only"][0]["pictures"]["texture0"][4] = "0" * 32
    manifest.write_text(json.dumps(content))
    (tmp_path / "set" / "decode-only" / "two.hevc").write_bytes(x265_stream())
    found = check(tmp_path / "set")
    assert "one clip.265: decoding broke: texture0 picture 4 is the first" in found["decoding"]
    assert "two.hevc is not the file that was recorded" in found["stream"]


def test_nothing_is_recorded_if_a_foreign_stream_is_refused(tmp_path, foreign):
    (foreign / "wide.hevc").write_bytes(x265_stream(frames=1, pixel_format="yuv444p"))
    with pytest.raises(viewlab.InputError, match=r"wide\.hevc: .*4:4:4"):
        viewlab.record_regression(foreign, tmp_path / "set", jobs=1)
    assert not (tmp_path / "set").exists()


def test_an_endless_foreign_stream_is_refused(tmp_path):
    (tmp_path / "endless.hevc").symlink_to("/dev/zero")
    with pytest.raises(viewlab.InputError, match=r"endless\.hevc: .*not a regular file"):
        viewlab.record_regression(tmp_path / "endless.hevc", tmp_path / "set", jobs=1)
    assert not (tmp_path / "set").exists()


def test_vvc_streams_are_cases_even_if_their_pictures_change_size(data_dir, tmp_path, foreign):
    shutil.copy(vvc_stream(data_dir, "RPR_B_Alibaba_3"), foreign / "resampled.vvc")
    shutil.copy(vvc_stream(data_dir, "RAP_A_HHI_1"), foreign / "short.266")
    assert viewlab.record_regression(foreign, tmp_path / "set", jobs=1) == 4
    assert check(tmp_path / "set") == {}
    manifest = tmp_path / "set" / "regression.json"
    content = json.loads(manifest.read_text())
    content["decode_only"][1]["pictures"]["texture0"][2] = "0" * 32
    manifest.write_text(json.dumps(content))
    shutil.copy(foreign / "resampled.vvc", tmp_path / "set" / "decode-only" / "short.266")
    found = check(tmp_path / "set")
    assert "resampled.vvc: decoding broke: texture0 picture 2 is the first" in found["decoding"]
    assert "short.266 is not the file that was recorded" in found["stream"]
