"""Nothing is computed twice, lost, or served stale."""

import json
import os
import re
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest

import viewlab
from helpers.clips import write_random_clip
from helpers.experiments import read_rows, streams, write_experiment
from viewlab.cli import main
from viewlab.lab.execution import build, cache
from viewlab.lab.execution.jobs import Job
from viewlab.support import file_state
from viewlab.support.errors import CheckError

pytestmark = pytest.mark.usefixtures("no_report")


def write_tiny_experiment(folder, **keys):
    if not (folder / "clip.y4m").exists():
        write_random_clip(folder / "clip.y4m")
    return write_experiment(folder, **{"sequences": ["clip.y4m"], "qp": [37], "frames": 1} | keys)


def run(folder, out="out", **keys):
    return viewlab.run_experiment(write_tiny_experiment(folder, **keys), folder / out, jobs=1)


def cached(results):
    return [point.from_cache for point in results.points]


def entries():
    return sorted(cache.cache_folder().glob("*/*.zip"))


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
    run(tmp_path, frames=3)
    before = (clip := tmp_path / "clip.y4m").stat()
    clip.write_bytes(clip.read_bytes()[:-1] + bytes([clip.read_bytes()[-1] ^ 1]))
    os.utime(clip, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert not any(cached(run(tmp_path, frames=3)))


def test_the_build_covers_every_kernel_and_is_unknown_once_one_is_rebuilt(tmp_path, monkeypatch):
    from viewlab.kernels.hevc import search

    assert {Path(search.__file__), Path(cache.__file__)} <= set(build._files().values())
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


def with_members(entry, change):
    with zipfile.ZipFile(entry) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(entry, "w") as archive:
        for name, content in change(members).items():
            archive.writestr(name, content)


def with_record(entry, **keys):
    def change(members):
        return members | {"entry.json": json.dumps(json.loads(members["entry.json"]) | keys)}

    with_members(entry, change)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda entry: entry.write_bytes(entry.read_bytes()[:-30]), "is damaged"),
        (lambda entry: with_members(entry, lambda of: {"0": of["0"]}), "is damaged"),
        (lambda entry: with_members(entry, lambda of: dict([*of.items()][:1])), "is incomplete"),
        (lambda entry: with_record(entry, output=None), "is incomplete"),
        (lambda entry: with_record(entry, warnings=3), "expected a list"),
        (lambda entry: with_record(entry, format_version=99), "a newer viewlab is needed"),
    ],
)
def test_an_entry_that_cannot_be_trusted_is_computed_again(tmp_path, damage, cause, caplog):
    run(tmp_path)
    damage(entry := entries()[0])
    assert sorted(cached(run(tmp_path, "again"))) == [False, True]
    assert streams(tmp_path / "again") == streams(tmp_path / "out")
    (warning,) = caplog.messages
    assert re.fullmatch(f"{re.escape(str(entry))}: .*{cause}.*; the job runs again", warning)
    assert all(cached(run(tmp_path)))


def test_no_changed_byte_of_an_entry_gives_an_error_or_other_content(tmp_path):
    store, entry = cache.JobCache(), cache.CacheEntry(output=None, warnings=["kept"])
    (file := tmp_path / "piece").write_bytes(b"bits")
    store.store("key", entry, [file])
    whole = (path := entries()[0]).read_bytes()
    for position in range(len(whole)):
        for flip in (1, 12, 128):
            damaged = bytearray(whole)
            damaged[position] ^= flip
            path.write_bytes(damaged)
            assert store.restore("key", [file], is_piece=True) in (None, entry)
            assert file.read_bytes() == b"bits"


def test_a_cache_that_cannot_be_written_costs_one_warning(tmp_path, monkeypatch, caplog):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    assert len(run(tmp_path).points) == 2
    (warning,) = caplog.messages
    assert warning.endswith("results are not being cached")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_loses_one_job_and_the_same_command_resumes(tmp_path):
    stream = tmp_path / "out" / "streams" / "no-sao" / "clip_qp37.hevc"
    stream.parent.mkdir(parents=True)
    stream.symlink_to("/dev/full")
    with pytest.raises(CheckError, match=r"1 of 2 jobs failed.*No space left"):
        run(tmp_path)
    stream.unlink()
    assert cached(run(tmp_path)) == [True, True]
    assert stream.stat().st_size


def test_a_dry_run_lists_the_jobs_and_writes_nothing(tmp_path, monkeypatch, capsys):
    run(tmp_path, variants={"anchor": {}})
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="0"):
        main(["run", str(write_tiny_experiment(tmp_path)), "--dry-run"])
    assert capsys.readouterr().out.splitlines() == [
        "anchor, clip, QP 37: cached",
        "no-sao, clip, QP 37: to run",
        "2 jobs, of which 1 are cached.",
    ]
    assert not (tmp_path / "results").exists()


def test_runs_that_are_killed_and_resumed_equal_a_plain_one(tmp_path):
    write_random_clip(tmp_path / "noise.y4m", size=(48, 48))
    experiment = write_experiment(tmp_path, sequences=["noise.y4m"], qp=[22, 27, 37], settings={})
    command = [sys.executable, "-m", "viewlab", "run", experiment, "-j2", "--out", tmp_path / "out"]
    for kill in (signal.SIGKILL, signal.SIGINT):
        before = len(entries())
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            while len(entries()) == before and process.poll() is None:
                time.sleep(0.01)
            process.send_signal(kill)
            # The pipe closes only once the workers have gone too.
            assert "Traceback" not in process.communicate(timeout=60)[1]
    resumed = viewlab.run_experiment(experiment, tmp_path / "out", jobs=1)
    plain = viewlab.run_experiment(experiment, tmp_path / "plain", jobs=1, cache=False)
    assert any(cached(resumed))
    assert not any(cached(plain))
    assert streams(tmp_path / "out") == streams(tmp_path / "plain")
    assert [of.result.total for of in resumed.points] == [of.result.total for of in plain.points]
