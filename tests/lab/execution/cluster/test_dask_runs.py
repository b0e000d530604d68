import os
import signal
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack
from pathlib import Path

import pytest

import viewlab
from helpers.clips import write_random_clip
from helpers.cluster_tasks import Fault, Killer, Reverse
from helpers.experiments import streams, write_experiment
from helpers.manual import ROOT
from viewlab.lab.execution.cluster.batch_file import read_batch_file
from viewlab.lab.execution.cluster.executor import open_executor
from viewlab.support.errors import InputError

pytestmark = pytest.mark.usefixtures("no_report")

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")
connection = pytest.importorskip("viewlab.lab.execution.cluster.connection")
dispatch = pytest.importorskip("viewlab.lab.execution.cluster.dispatch")

WORKER = """
import asyncio, sys, distributed
{}
async def serve():
    async with distributed.Worker(sys.argv[1], name=sys.argv[2], host="127.0.0.1", nthreads=1) as w:
        await w.finished()
asyncio.run(serve())
"""
DIES_IN_ITS_SECOND_TASK = """
import os, viewlab.lab.execution.cluster.parcels as parcels
calls = [lambda *_: os.kill(os.getpid(), 9), parcels.attempt_in_worker]
parcels.attempt_in_worker = lambda *arguments: calls.pop()(*arguments)
"""
BATCH = "kind: slurm\nbatch_jobs: 1\ncores: 1\nmemory: 2GB\nhost: 127.0.0.1\n"


@pytest.fixture(autouse=True)
def _workers_find_the_tasks(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "tests"), prepend=os.pathsep)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/text").write_text("abc")
    return tmp_path


@pytest.fixture
def cluster():
    """It has no worker yet. `scale` adds threads of this process, which start quickly."""
    with distributed.LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    ) as cluster:
        yield cluster
        assert listening_hosts(psutil.Process()) == {"127.0.0.1"}


@pytest.fixture
def start_node(cluster, tmp_path_factory):
    """Starts a worker as a process in another folder, which runs `prelude` first."""
    with ExitStack() as stack:

        def start(name, prelude):
            code = WORKER.format(prelude)
            command = [sys.executable, "-c", code, cluster.scheduler_address, name]
            process = subprocess.Popen(command, cwd=tmp_path_factory.mktemp("node"))
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield start


def listening_hosts(process):
    return {
        port.laddr.ip
        for each in [process, *process.children(recursive=True)]
        for port in each.net_connections()
        if port.status == psutil.CONN_LISTEN
    }


def write_command(folder, name, script):
    (folder / name).write_text(f"#!/bin/sh\n{script}\n")
    (folder / name).chmod(0o755)


def test_a_run_that_loses_a_worker_equals_a_plain_run(tmp_path, monkeypatch, cluster, start_node):
    doomed = start_node("doomed", DIES_IN_ITS_SECOND_TASK)
    monkeypatch.chdir(tmp_path)
    write_random_clip(Path("clip.y4m"), count=10)
    variants = {"split": {"intra_period": 8}, "whole": {"intra_period": 0}}
    path = write_experiment(Path(), sequences=["clip.y4m"], frames=10, qp=[37], variants=variants)
    assert [job.pieces for job in viewlab.plan_experiment(path)] == [2, 1]
    plain = viewlab.run_experiment(path, "plain", jobs=1, cache=False)

    def add_rescuer(finished, _total):
        if finished == 1:
            threading.Thread(target=lambda: (doomed.wait(), cluster.scale(1))).start()

    results = viewlab.run_experiment(
        path, "out", cluster=cluster.scheduler_address, split=True, progress=add_rescuer
    )
    assert doomed.returncode == -9
    assert streams(Path("out")) == streams(Path("plain")) != {}
    assert [of.result.total for of in results.points] == [of.result.total for of in plain.points]


@pytest.mark.parametrize(
    ("build", "reason"),
    [
        ("other", "worker 0 is refused: its build is other"),
        (None, "worker 0 is refused: viewlab has changed"),
        ("missing", "worker bare is refused: it cannot import viewlab"),
    ],
)
def test_a_late_worker_of_another_build_is_refused_by_name(
    folder, cluster, start_node, caplog, monkeypatch, build, reason
):
    monkeypatch.setattr(dispatch, "SECONDS_BEFORE_NOTICE", 0)
    monkeypatch.setattr(dispatch, "SECONDS_WITH_ONLY_REFUSED", 0)
    with open_executor(cluster.scheduler_address, None) as executor:
        attempts = executor.attempts([Reverse(1)], folder)
        if build == "missing":
            start_node("bare", "sys.modules['viewlab'] = None")
        else:
            monkeypatch.setattr("viewlab.lab.execution.build.build_id", lambda: build)
            cluster.scale(1)
        [(_, finished)] = attempts
    assert str(finished.outcome) == "every worker was refused"
    assert not (folder / "out").exists()
    assert reason in caplog.text
    assert caplog.text.count("waiting for a worker") == 1


def test_local_keeps_to_loopback_and_bad_tasks_fail_alone(folder, monkeypatch):
    monkeypatch.setattr(dispatch, "MAX_DEATHS", 2)
    with open_executor("local", 1) as executor:
        done = dict(executor.attempts([Reverse(1), Killer(3), Fault(2), Reverse(4)], folder))
        assert listening_hosts(psutil.Process()) == {"127.0.0.1"}
        client = executor._workers.client
        pages = client.run_on_scheduler(
            lambda dask_scheduler: len(dask_scheduler.http_application.applications)
        )
        assert pages == 0
        [worker] = client.run(os.getpid).values()
    assert not psutil.pid_exists(worker)
    assert list(done) == [3, 1, 2, 0]
    assert "died 2 times" in str(done[1].outcome)
    assert "oops" in str(done[2].outcome)
    assert (folder / "out/1").read_text() == "cba"
    assert not done[0].outcome.exists()


def test_a_batch_job_is_submitted_used_and_cancelled_on_an_interrupt(folder, monkeypatch):
    start = "command=$(grep dask_worker $1)\n$command >/dev/null 2>&1 &"
    write_command(folder, "sbatch", f"{start}\necho $! | tee {folder}/id")
    write_command(folder, "scancel", f"echo $1 > {folder}/cancelled; kill $1")
    monkeypatch.setenv("PATH", str(folder), prepend=os.pathsep)
    (folder / "c.yaml").write_text(BATCH)

    def interrupted_run():
        with open_executor(folder / "c.yaml", None) as executor:
            next(executor.attempts([Reverse(1), Reverse(2)], folder))
            job = psutil.Process(int((folder / "id").read_text()))
            assert listening_hosts(job) == listening_hosts(psutil.Process()) == {"127.0.0.1"}
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted_run()
    assert [path.name for path in folder.glob("out/*")] == ["2"]
    assert (folder / "cancelled").read_text() == (folder / "id").read_text()


def test_a_batch_system_leaves_the_handling_of_ctrl_c_alone(tmp_path):
    (tmp_path / "c.yaml").write_text(BATCH)
    with connection.batch_cluster(read_batch_file(tmp_path / "c.yaml")):
        assert signal.getsignal(signal.SIGINT) in (signal.default_int_handler, signal.SIG_IGN)


@pytest.mark.parametrize(("kind", "directive"), [("pbs", "#PBS -q long"), ("sge", "#$ -q long")])
def test_job_scripts(tmp_path, kind, directive):
    text = BATCH.replace("slurm", kind).replace("cores: 1", "cores: 8") + "queue: long\n"
    if kind == "sge":
        text += "resource_spec: h_vmem=2G\njob_extra_directives: [-pe smp 8]\n"
    (tmp_path / "c.yaml").write_text(text)
    with connection.batch_cluster(read_batch_file(tmp_path / "c.yaml")) as cluster:
        script = cluster.job_script()
    for part in (directive, "tcp://127.0.0.1:", "--nthreads 1", "--nworkers 8", "--no-dashboard"):
        assert part in script


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BATCH.replace("slurm", "lsf"), "kind: .* choose from slurm, pbs, sge"),
        (BATCH.replace("jobs: 1", "jobs: 0"), "batch_jobs: .* from 1 to 10000"),
        (BATCH.replace("2GB", "2"), "memory: give"),
        (BATCH.replace("host: 127.0.0.1", ""), "'interface' or 'host'"),
        (
            BATCH.replace("slurm", "sge"),
            "add 'resource_spec: h_vmem=2G' for the memory of each core, or",
        ),
        (
            BATCH.replace("slurm", "sge").replace("cores: 1", "cores: 8") + "resource_spec: vf=2G",
            r"add 'job_extra_directives: \[-pe smp 8\]' for the cores",
        ),
        (BATCH + "qeue: long", "unexpected keyword argument 'qeue'"),
        (BATCH, "cannot submit a batch job: no such account"),
    ],
)
def test_a_bad_batch_file_gets_one_line(folder, monkeypatch, text, cause):
    write_command(folder, "sbatch", "echo no such account >&2; exit 1")
    monkeypatch.setenv("PATH", str(folder), prepend=os.pathsep)
    (folder / "c.yaml").write_text(text)
    with (
        pytest.raises(InputError, match=rf"^\S+c.yaml: .*{cause}.*\Z"),
        open_executor(folder / "c.yaml", None) as executor,
    ):
        executor.attempts([Reverse(1)], folder)


def test_a_scheduler_is_only_needed_once_there_is_a_task(folder, monkeypatch):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        with open_executor(address, None) as executor:
            assert list(executor.attempts([], folder)) == []
        with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
            viewlab.run_experiment(write_experiment(folder), folder / "new/out", cluster=address)
    assert not (folder / "new").exists()


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install '\.\[cluster\]'"):
        viewlab.run_experiment("demo", cluster="local")
