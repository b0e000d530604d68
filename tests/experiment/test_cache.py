"""Nothing is computed twice, lost, or served stale."""

import json
import os
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest

import viewlab
from support.clips import write_random_clip
from support.experiments import read_rows, streams, write_experiment
from viewlab.cli import main
from viewlab.errors import CheckError
from viewlab.experiment import build, cache, file_state
from viewlab.experiment.jobs import Job

pytestmark = pytest.mark.usefixtures("no_report")


def run(folder, out="out", **keys):
    keys = {"qp": [37], "frames": 1} | keys
    return viewlab.run_experiment(write_experiment(folder, **keys), folder / out, jobs=1)


def cached(results):
    return [point.from_cache for point in results.points]


def entries():
    return sorted(viewlab.cache_info().folder.glob("*/*.zip"))


def test_a_second_run_restores_streams_and_figures_and_says_so(tmp_path, monkeypatch):
    first = run(tmp_path)
    monkeypatch.delattr(Job, "run")
    second = run(tmp_path, "again")
    assert (cached(first), cached(second)) == ([False] * 2, [True] * 2)
    assert [point.result for point in second.points] == [point.result for point in first.points]
    assert streams(tmp_path / "again") == streams(tmp_path / "out")
    assert {row["from_cache"] for row in read_rows(tmp_path / "again" / "points.csv")} == {"1"}


def test_experiments_share_an_anchor_under_any_name_and_twins_are_coded_once(tmp_path):
    run(tmp_path)
    blocky = {"tools": {"deblocking": False}}
    results = run(tmp_path, "other", variants={"base": {}, "one": blocky, "twin": blocky})
    assert cached(results) == [True, False, False]
    assert len(entries()) == 3
    assert len(set(streams(tmp_path / "other").values())) == 2


def test_a_changed_input_is_noticed_even_with_its_size_and_date(tmp_path, monkeypatch):
    monkeypatch.setattr(file_state, "_SETTLED_SECONDS", -1)
    write_random_clip(clip := tmp_path / "clip.y4m")
    run(tmp_path, sequences=[clip.name], frames=3)
    before = clip.stat()
    clip.write_bytes(clip.read_bytes()[:-1] + bytes([clip.read_bytes()[-1] ^ 1]))
    os.utime(clip, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert not any(cached(run(tmp_path, sequences=[clip.name], frames=3)))


def test_the_build_covers_every_kernel_and_is_unknown_once_one_is_rebuilt(tmp_path, monkeypatch):
    from viewlab.kernels.search import rdoq

    assert {Path(rdoq.__file__), Path(cache.__file__)} <= set(build._files().values())
    (kernel := tmp_path / "kernel.so").write_bytes(b"new")
    monkeypatch.setattr(build, "_files", lambda: {"kernel.so": kernel})
    assert build.build_id() is None
    digest = build._digest.__wrapped__()
    kernel.write_bytes(b"now")
    assert build._digest.__wrapped__() != digest


def test_another_build_reads_nothing_and_can_clear_the_stale_entries(tmp_path, monkeypatch, capsys):
    run(tmp_path)
    monkeypatch.setattr(cache, "build_id", lambda: "a" * 64)
    assert not any(cached(run(tmp_path)))
    for line in ("info --json", "clear --stale", "clear", "clear"):
        with pytest.raises(SystemExit, match="0"):
            main(["cache", *line.split()])
    info, *removed = capsys.readouterr().out.splitlines()
    assert (json.loads(info)["entries"], json.loads(info)["stale_entries"]) == (4, 2)
    assert removed == [f"Removed {count} entries." for count in (2, 2, 0)]


@pytest.mark.parametrize("damage", ["truncated", "flipped", "newer"])
def test_an_entry_that_cannot_be_trusted_is_computed_again(tmp_path, damage, caplog):
    run(tmp_path)
    expected = streams(tmp_path / "out")
    data = bytearray((entry := entries()[0]).read_bytes())
    data[-200] ^= 1
    entry.write_bytes(data[:-30] if damage == "truncated" else data)
    if damage == "newer":
        with zipfile.ZipFile(entry, "w") as archive:
            archive.writestr("entry.json", '{"format":"viewlab cache entry","format_version":2}')
    assert sorted(cached(run(tmp_path))) == [False, True]
    assert streams(tmp_path / "out") == expected
    assert ("is newer than this viewlab" in caplog.text) == (damage == "newer")


def test_a_cache_that_cannot_be_written_costs_one_warning(tmp_path, monkeypatch, caplog):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    assert len(run(tmp_path).points) == 2
    (warning,) = caplog.messages
    assert warning.endswith("results are not being cached")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_loses_one_job_and_the_same_command_resumes(tmp_path):
    stream = tmp_path / "out" / "streams" / "no-sao" / "courtyard-small_qp37.hevc"
    stream.parent.mkdir(parents=True)
    stream.symlink_to("/dev/full")
    with pytest.raises(CheckError, match=r"1 of 2 jobs failed.*No space left"):
        run(tmp_path)
    stream.unlink()
    assert cached(run(tmp_path)) == [True, False]


def test_a_dry_run_lists_the_jobs_and_writes_nothing(tmp_path, monkeypatch, capsys):
    run(tmp_path, variants={"anchor": {}})
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="0"):
        main(["run", str(write_experiment(tmp_path, qp=[37], frames=1)), "--dry-run"])
    assert capsys.readouterr().out.splitlines() == [
        "anchor, courtyard-small, QP 37: cached",
        "no-sao, courtyard-small, QP 37: to run",
        "2 jobs, of which 1 are cached.",
    ]
    assert not (tmp_path / "results").exists()


def test_runs_that_are_killed_and_resumed_equal_a_plain_one(tmp_path):
    write_random_clip(tmp_path / "noise.y4m", size=(64, 64))
    experiment = write_experiment(tmp_path, sequences=["noise.y4m"], settings={})
    command = [sys.executable, "-m", "viewlab", "run", experiment, "-j2", "--out", tmp_path / "out"]
    for kill in (signal.SIGKILL, signal.SIGINT):
        before = len(entries())
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            while len(entries()) == before and process.poll() is None:
                time.sleep(0.005)
            process.send_signal(kill)
            # The pipe closes only once the workers have gone too.
            assert "Traceback" not in process.communicate(timeout=60)[1]
    resumed = viewlab.run_experiment(experiment, tmp_path / "out")
    plain = viewlab.run_experiment(experiment, tmp_path / "plain", cache=False)
    assert any(cached(resumed))
    assert not any(cached(plain))
    assert streams(tmp_path / "out") == streams(tmp_path / "plain")
    assert resumed.bd_rate("no-sao") == plain.bd_rate("no-sao") is not None
