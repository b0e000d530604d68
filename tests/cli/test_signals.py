"""Signals and full disks leave whole outputs, no stray process, and one true line."""

import os
import re
import resource
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pytest

import viewlab
from helpers.clips import write_random_clip
from helpers.experiments import contents_of_folder, write_experiment

psutil = pytest.importorskip("psutil")

MAIN = "from viewlab.cli import main; main()"
# Drawing takes longer than all the rest of a tiny run.
BLANK_PLOTS = """
import viewlab.lab.report.drawings as drawings
drawings.plot_files = lambda *_: dict(svg=b"<svg/>")
"""
# The signal comes when the page is due, by which time the CSV files have been written.
SIGNAL_IN_REPORT = """
import os, time, viewlab.lab.report.page as page
page.write_page = lambda *_: [os.killpg(0, {number}), time.sleep(30)]
"""
SECOND_SIGNAL_IN_CLEAN_UP = """
import pathlib
unlink = pathlib.Path.unlink
def signalled(path, **keys):
    if path.suffix == ".partial" and "out" in path.parts and "streams" not in path.parts:
        os.killpg(0, {number})
    unlink(path, **keys)
pathlib.Path.unlink = signalled
"""
# `timeout` moves to a process group of its own, and the second encoder may ignore SIGTERM.
WRAPPER = """#!/bin/sh
timeout 300 sh -c 'echo $$ >> {0}/started; exec sleep 300' &
sh -c '{1} echo $$ >> {0}/started; exec sleep 300' &
wait
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Starts viewlab as a terminal would, in a process group of its own."""
    (tmp_path / "tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))
    processes = []

    def launch(line, prelude="", file_limit=None, **options):
        def prepare():
            for number in (signal.SIGINT, signal.SIGHUP):
                signal.signal(number, signal.SIG_DFL)
            if file_limit:
                resource.setrlimit(resource.RLIMIT_FSIZE, (file_limit, file_limit))

        # Under a limit, Python would leave files of bytecode that are cut short.
        flags = ["-B"] if file_limit else []
        command = [sys.executable, *flags, "-c", f"{prelude}\n{MAIN}", *line.split()]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        processes.append(
            subprocess.Popen(
                command, cwd=tmp_path, start_new_session=True, preexec_fn=prepare, **pipes | options
            )
        )
        return processes[-1]

    yield launch
    for process in processes:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    for pid in started(tmp_path):
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)


def ending(process):
    """The status, and the lines on standard error but for progress."""
    lines = process.communicate(timeout=60)[1].splitlines()
    return process.returncode, [line for line in lines if not re.match(r"\d+/\d+ ", line)]


def eventually(condition, seconds):
    deadline = time.monotonic() + seconds
    while not (holds := condition()) and time.monotonic() < deadline:
        time.sleep(0.02)
    return holds


def started(folder):
    path = folder / "started"
    return list(map(int, path.read_text().split())) if path.exists() else []


def names_in(folder):
    return [name for _, _, names in os.walk(folder) for name in names]


def is_running(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGUSR2, signal.SIGKILL])
def test_a_signal_while_figures_are_written_leaves_the_earlier_run_whole(
    tmp_path, start, number, no_report
):
    experiment = write_experiment(tmp_path, frames=1, qp=[37])
    viewlab.run_experiment(experiment, tmp_path / "out", jobs=1)
    before = contents_of_folder(tmp_path / "out")
    prelude = (BLANK_PLOTS + SIGNAL_IN_REPORT + SECOND_SIGNAL_IN_CLEAN_UP).format(
        number=int(number)
    )
    outcome = ending(start("run experiment.yaml --out out --set ctu_size=16", prelude))
    after = contents_of_folder(tmp_path / "out")
    if number == signal.SIGKILL:
        assert {path: of for path, of in after.items() if "/.viewlab-" not in str(path)} == before
        viewlab.run_experiment(experiment, tmp_path / "out", jobs=1)
        assert not list((tmp_path / "out/streams").glob(".*"))
    else:
        assert (outcome, after) == ((130, ["viewlab: interrupted"]), before)


def test_ctrl_c_during_the_first_imports_gives_one_line(start):
    prelude = "import os, sys, runpy\n"
    prelude += "sys.addaudithook(lambda _, of: of[:1] == ('typer',) and os.killpg(0, 2))\n"
    prelude += "runpy.run_module('viewlab', run_name='__main__')"
    assert ending(start("tools", prelude)) == (130, ["viewlab: interrupted"])


def test_a_run_under_nohup_outlives_its_terminal(tmp_path, start):
    write_experiment(tmp_path, frames=1, qp=[37])
    prelude = BLANK_PLOTS + "import os, signal, viewlab.lab.report.page as page\n"
    prelude += "signal.signal(signal.SIGHUP, signal.SIG_IGN)\n"
    prelude += "page.write_page = lambda *_: os.killpg(0, signal.SIGHUP)"
    assert ending(start("run experiment.yaml --out out", prelude)) == (0, [])


def write_wrapped_experiment(folder, first_step="", **keys):
    (folder / "wrapper").write_text(WRAPPER.format(folder, first_step))
    (folder / "wrapper").chmod(0o755)
    command = ["./wrapper", "{input}", "{stream}", "{qp}"]
    variants = {"slow": {"encoder": {"kind": "command", "command": command, **keys}}}
    return write_experiment(folder, frames=1, qp=[32, 37], variants=variants, settings={})


@pytest.mark.parametrize(
    ("options", "number", "send"),
    [
        ("-j1", signal.SIGINT, os.killpg),
        ("-j2", signal.SIGHUP, os.killpg),
        ("-j2", signal.SIGTERM, os.kill),
        ("-j2", signal.SIGKILL, os.killpg),
        ("-j1 --cluster local", signal.SIGINT, os.killpg),
    ],
)
def test_a_signal_ends_all_that_a_wrapper_started(tmp_path, start, options, number, send):
    if "cluster" in options:
        pytest.importorskip("distributed")
    write_wrapped_experiment(tmp_path)
    process = start(f"run experiment.yaml --allow-code {options}")
    assert eventually(lambda: len(started(tmp_path)) == 2 * int(options[2]), 60)
    family = [child.pid for child in psutil.Process(process.pid).children(recursive=True)]
    send(process.pid, number)
    outcome = ending(process)
    assert eventually(lambda: not any(map(is_running, family)), 10)
    if number != signal.SIGKILL:
        assert outcome == (130, ["viewlab: interrupted"])
        assert not (tmp_path / "results").exists()
        assert not list((tmp_path / "tmp").iterdir())


def test_a_program_is_stopped_at_its_time_limit(tmp_path, no_report):
    experiment = write_wrapped_experiment(tmp_path, 'trap "" TERM;', time_limit=0.5)
    with pytest.raises(viewlab.CheckError, match=r"wrapper: was stopped at .*time_limit of 0\.5 s"):
        viewlab.run_experiment(experiment, tmp_path / "out", allow_code=True)
    assert not any(map(is_running, started(tmp_path)))


def test_ctrl_c_under_a_local_cluster_gives_one_line(tmp_path, start):
    pytest.importorskip("distributed")
    write_random_clip(tmp_path / "noise.y4m", count=33, size=(416, 240))  # slow to code
    write_experiment(tmp_path, sequences=["noise.y4m"], frames=33, qp=[22], settings={})
    process = start("run experiment.yaml --cluster local -j2")
    assert eventually(
        lambda: any(name.endswith(".partial") for name in names_in(tmp_path / "tmp")), 60
    )
    os.killpg(process.pid, signal.SIGINT)
    assert ending(process) == (130, ["viewlab: interrupted"])
    assert not list((tmp_path / "tmp").iterdir())


@pytest.mark.parametrize(
    "line",
    [
        "encode clip.y4m -o out.hevc --kbps 3000 --set preset=fast",
        "encode courtyard-small -o out.hevc --frames 2",
        "encode - -o out.hevc",
        "hybrid encode meadow-stereo -o out.hevc --frames 1",
    ],
)
def test_a_full_temporary_folder_is_named(tmp_path, start, line):
    """A limit on the size of files stands in for it."""
    write_random_clip(tmp_path / "clip.y4m", count=9, size=(32, 32))
    with subprocess.Popen(["cat", tmp_path / "clip.y4m"], stdout=subprocess.PIPE) as source:
        status, lines = ending(start(line, file_limit=12_000, stdin=source.stdout))
    cause = "cannot write a temporary file: File too large; TMPDIR chooses another folder"
    assert (status, lines) == (2, [f"viewlab: {tmp_path / 'tmp'}: {cause}"])
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["clip.y4m", "tmp"]


def test_a_full_output_disk_is_named_by_the_path_that_was_given(tmp_path, start):
    write_random_clip(tmp_path / "clip.y4m", count=9, size=(64, 64))
    outcome = ending(start("encode clip.y4m -o out.hevc --qp 10", file_limit=12_000))
    assert outcome == (2, ["viewlab: out.hevc: cannot write: File too large"])
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["clip.y4m", "tmp"]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")  # noqa: PTH110
def test_a_progress_log_on_a_full_disk_does_not_end_the_run(tmp_path, start):
    write_experiment(tmp_path, frames=1, qp=[37])
    with open("/dev/full", "w") as full:  # noqa: PTH123
        start("run experiment.yaml --out out", BLANK_PLOTS, stderr=full).communicate(timeout=60)
    assert (tmp_path / "out/report.html").exists()
