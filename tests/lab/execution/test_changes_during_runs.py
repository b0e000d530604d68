"""Whatever changes or runs beside a job, the cache holds no result under the wrong key."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import viewlab
from helpers.clips import write_random_clip
from helpers.experiments import contents_of_folder, write_experiment

pytestmark = pytest.mark.usefixtures("no_report")

TOOL = "import viewlab\n{top}\n@viewlab.metric\ndef score(reference, test):\n    {body}\n"


def run(experiment, **options):
    return viewlab.run_experiment(experiment, experiment.parent / "out", **{"jobs": 1} | options)


def after_first_job(action):
    return lambda finished, _total: finished == 1 and action()


@pytest.fixture
def two_jobs(tmp_path):
    write_random_clip(tmp_path / "clip.y4m")
    write_random_clip(tmp_path / "other.y4m")
    return write_experiment(tmp_path, sequences=["clip.y4m"], qp=[37])


def test_jobs_whose_source_is_replaced_fail_and_are_not_cached(two_jobs, tmp_path):
    clip = tmp_path / "clip.y4m"
    original = clip.read_bytes()
    replace = after_first_job(lambda: shutil.copy(tmp_path / "other.y4m", clip))
    with pytest.raises(viewlab.CheckError, match=r"1 of 2 jobs failed.*clip\.y4m: has changed"):
        run(two_jobs, progress=replace)
    clip.write_bytes(original)
    resumed, plain = run(two_jobs).points, run(two_jobs, cache=False).points
    assert [point.from_cache for point in resumed] == [True, False]
    assert [of.result.total for of in resumed] == [of.result.total for of in plain]


def test_a_remembered_hash_guards_the_source_too(two_jobs, tmp_path, monkeypatch):
    monkeypatch.setattr("viewlab.support.file_state._SETTLED_SECONDS", -1)
    viewlab.plan_experiment(two_jobs)
    monkeypatch.delattr(viewlab.Sequence, "content_hash")
    with pytest.raises(viewlab.CheckError, match=r"2 of 2 jobs failed.*has changed"):
        run(
            two_jobs, progress=lambda *_: shutil.copy(tmp_path / "other.y4m", tmp_path / "clip.y4m")
        )
    assert viewlab.cache_info().entries == 0


def test_a_recording_whose_source_is_replaced_stores_nothing(two_jobs, tmp_path):
    replace = after_first_job(lambda: shutil.copy(tmp_path / "other.y4m", tmp_path / "clip.y4m"))
    with pytest.raises(viewlab.CheckError, match=r"nothing was recorded.*has changed"):
        viewlab.record_regression(two_jobs, tmp_path / "set", jobs=1, progress=replace)


def test_one_encode_is_not_measured_against_a_replaced_source(two_jobs, tmp_path):
    clip, other = (str(tmp_path / name) for name in ("clip.y4m", "other.y4m"))
    body = f"shutil.copy({other!r}, {clip!r}); return frame"
    code = f"import shutil, viewlab\n@viewlab.preprocessor\ndef swap(frame): {body}"
    (tmp_path / "tool.py").write_text(code)
    settings = {"python": {"files": [str(tmp_path / "tool.py")], "preprocessor": "swap"}}
    with pytest.raises(viewlab.InputError, match="has changed"):
        viewlab.encode(clip, tmp_path / "s.hevc", frames=1, settings=settings)
    assert not (tmp_path / "s.hevc").exists()


def test_a_second_writer_of_a_folder_is_refused_and_disturbs_nothing(two_jobs, tmp_path):
    out = tmp_path / "out"
    shutil.copy(run(two_jobs, cache=False) and out / "results.json", tmp_path / "kept.json")
    writers = [
        lambda: run(two_jobs, overrides={"ctu_size": 16}),
        lambda: viewlab.write_report(tmp_path / "kept.json", out),
        lambda: viewlab.record_regression(two_jobs, out, jobs=1),
    ]

    def intrude():
        before = contents_of_folder(out)
        while writers:
            with pytest.raises(viewlab.InputError, match="out: another run is writing into"):
                writers.pop()()
        assert contents_of_folder(out) == before

    assert len(run(two_jobs, progress=after_first_job(intrude)).points) == 2
    assert not writers
    assert not list(out.rglob(".*"))


def test_without_locks_each_run_still_measures_and_caches_its_own_streams(tmp_path, monkeypatch):
    def no_locks(*_):
        raise OSError("no locks available")

    monkeypatch.setattr("fcntl.flock", no_locks)
    experiment = write_experiment(tmp_path, frames=1, qp=[37], variants={"anchor": {}})
    main = "import sys, viewlab.cli; sys.modules['fcntl'] = None; viewlab.cli.main()"
    other = [sys.executable, "-c", main, "run", str(experiment), "--set", "ctu_size=16"]
    body = f"return subprocess.call({[*other, '--out', str(tmp_path / 'out')]})"
    (tool := tmp_path / "tool.py").write_text(TOOL.format(top="import subprocess", body=body))
    overrides = {"python.files": str(tool), "metrics": "score"}
    first = run(experiment, overrides=overrides).points[0]
    again = viewlab.run_experiment(experiment, tmp_path / "again", overrides=overrides).points[0]
    assert again.from_cache
    assert first.result.total.quality["score"] == 0
    for folder in ("out", "again"):
        pictures = viewlab.decode(tmp_path / folder / first.stream)
        assert [of.bits for of in pictures] == [of.bits for of in first.result.pictures]


class UserCode:
    """A metric whose value comes from a module or a file beside it."""

    def __init__(self, folder, top, body):
        self.folder, self.options = folder, {"jobs": 1}
        (folder / "tool.py").write_text(TOOL.format(top=top, body=body))
        write_random_clip(folder / "clip.y4m")
        self.experiment = write_experiment(folder, sequences=["clip.y4m"], frames=1, qp=[37])
        self.overrides = {"python.files": str(folder / "tool.py"), "metrics": "score"}

    def set_value(self, value):
        (self.folder / "lab_inner.py").write_text(f"VALUE = {value}\n")
        (self.folder / "weights.txt").write_text(f"{value}")

    def points(self, **options):
        return run(self.experiment, overrides=self.overrides, **options).points

    def outcome(self, **options):
        return {(of.result.total.quality["score"], of.from_cache) for of in self.points(**options)}


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    (tmp_path / "lab_outer.py").write_text("from lab_inner import VALUE\n")
    yield tmp_path
    for name in ("lab_inner", "lab_outer"):
        sys.modules.pop(name, None)


@pytest.mark.parametrize(
    ("top", "body", "jobs"),
    [
        ("import lab_inner", "return lab_inner.VALUE", 1),
        ("from lab_outer import VALUE", "return VALUE", 2),
        ("", "import lab_outer; return lab_outer.VALUE", 1),
        ("import importlib", "return importlib.import_module('lab_' + 'inner').VALUE", 2),
        ("VALUE = int(open(__file__[:-7] + 'weights.txt').read())", "return VALUE", 1),
        ("import numpy", "return float(numpy.loadtxt(__file__[:-7] + 'weights.txt'))", 2),
    ],
)
def test_an_edit_to_what_a_tool_loads_has_the_job_coded_again(lab, top, body, jobs):
    code = UserCode(lab, top, body)
    for value in (1, 2):
        code.set_value(value)
        planned = viewlab.plan_experiment(code.experiment, overrides=code.overrides)
        assert not any(job.is_cached for job in planned)
        assert code.outcome(jobs=jobs) == {(value, False)}
        assert code.outcome(jobs=jobs) == {(value, True)}


def test_a_module_that_the_calling_program_loaded_first_counts_too(lab):
    code = UserCode(lab, "from lab_outer import VALUE", "return VALUE")
    code.set_value(1)
    assert __import__("lab_outer").VALUE == 1
    for value in (2, 3):
        code.set_value(value)
        assert code.outcome() == {(value, False)}


def test_another_version_of_a_package_that_a_tool_imports_has_it_coded_again(lab, monkeypatch):
    code = UserCode(lab, "import yaml", "return 1")
    assert code.outcome() == {(1, False)}
    monkeypatch.setattr("importlib.metadata.version", lambda name: "99")
    planned = viewlab.plan_experiment(code.experiment, overrides=code.overrides)
    assert not any(job.is_cached for job in planned)


def test_an_edit_between_two_jobs_of_a_run_is_named_and_not_cached(lab, caplog):
    code = UserCode(lab, "import lab_inner", "return lab_inner.VALUE")
    code.set_value(1)
    first, second = code.points(progress=after_first_job(lambda: code.set_value(2)))
    note = f"{lab / 'lab_inner.py'} was not the same throughout the run"
    assert (first.notes, second.notes) == ([], [note])
    assert f"{note}, so it is not cached" in caplog.text
    assert code.outcome() == {(2, False)}


@pytest.fixture
def wrapped(tmp_path):
    """An experiment whose encoder is a script that runs another, which copies a given stream."""
    viewlab.encode("courtyard-small", tmp_path / "ready.hevc", frames=1, qp=40)
    (tmp_path / "bin").mkdir()

    def prepare(script, **keys):
        scripts = {"wrap": script, "bin/inner": f'cp {tmp_path}/ready.hevc "$2"'}
        for name, text in scripts.items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{text}\n")
            (tmp_path / name).chmod(0o755)
        command = ["./wrap", "{input}", "{stream}", "{qp}"]
        variants = {"other": {"encoder": {"kind": "command", "command": command, **keys}}}
        return write_experiment(tmp_path, frames=1, qp=[40], variants=variants, settings={})

    return prepare


def is_cached(experiment):
    return run(experiment, allow_code=True).points[0].from_cache


@pytest.mark.parametrize(
    "script",
    ['exec FOLDER/bin/inner "$@"', '"$(dirname "$0")/bin/inner" "$@"', 'nice inner "$@"'],
)
def test_a_rebuilt_encoder_behind_a_wrapper_is_run_again(wrapped, tmp_path, script, monkeypatch):
    if script.startswith("nice"):
        monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=":")
    experiment = wrapped(f"echo >> {tmp_path}/log; " + script.replace("FOLDER", str(tmp_path)))
    assert [is_cached(experiment), is_cached(experiment)] == [False, True]
    with (tmp_path / "bin/inner").open("a") as inner:
        inner.write("# rebuilt\n")
    assert not is_cached(experiment)


def test_further_files_can_be_named_and_a_time_limit_is_no_part_of_the_key(wrapped, tmp_path):
    script = f'{tmp_path}/bin/inner "$@"'
    assert not is_cached(wrapped(script, files=["ready.hevc"]))
    assert is_cached(experiment := wrapped(script, files=["ready.hevc"], time_limit=60))
    viewlab.encode("courtyard-small", tmp_path / "ready.hevc", frames=1, qp=45)
    assert not is_cached(experiment)
    with pytest.raises(viewlab.InputError, match=r"absent: no such file, though encoder\.files"):
        is_cached(wrapped(script, files=["absent"]))


def test_a_program_that_is_changed_and_changed_back_is_not_cached(wrapped, tmp_path):
    touch = f"cp {tmp_path}/wrap {tmp_path}/copy; sleep 0.02; mv {tmp_path}/copy {tmp_path}/wrap"
    experiment = wrapped(f'{tmp_path}/bin/inner "$@"; {touch}')
    assert [is_cached(experiment), is_cached(experiment)] == [False, False]


@pytest.mark.skipif(not (shutil.which("cc") and shutil.which("ldd")), reason="needs cc and ldd")
def test_a_rebuilt_library_of_a_program_has_it_run_again(wrapped, tmp_path):
    def compile_c(code, *flags):
        subprocess.run(["cc", "-xc", "-", *flags], input=code, text=True, cwd=tmp_path, check=True)

    experiment = wrapped(f'{tmp_path}/program && {tmp_path}/bin/inner "$@"')
    compile_c("int f(void) { return 0; }", "-shared", "-fPIC", "-olibcodec.so")
    main = "int f(void); int main(void) { return f(); }"
    compile_c(main, "-oprogram", "-L.", "-lcodec", f"-Wl,-rpath,{tmp_path}")
    assert [is_cached(experiment), is_cached(experiment)] == [False, True]
    compile_c("int g; int f(void) { return g; }", "-shared", "-fPIC", "-olibcodec.so")
    assert not is_cached(experiment)


def test_the_preset_that_rate_control_reads_is_part_of_the_build():
    from viewlab.lab.execution import build

    assert Path(viewlab.configs.__file__).parent / "presets/fast.yaml" in build._files().values()


def test_a_tools_own_temporary_files_do_not_keep_it_from_the_cache(lab):
    top = """import pathlib, tempfile
def through_a_file():
    with tempfile.TemporaryDirectory() as folder:
        pathlib.Path(folder, "score").write_text("1")
        return int(pathlib.Path(folder, "score").read_text())
"""
    code = UserCode(lab, top, "return through_a_file()")
    assert [code.outcome(), code.outcome()] == [{(1, False)}, {(1, True)}]
