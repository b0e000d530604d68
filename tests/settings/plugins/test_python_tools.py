import re

import numpy as np
import pytest

import viewlab
from helpers.experiments import read_rows, write_experiment
from helpers.manual import ROOT

pytestmark = pytest.mark.usefixtures("no_report")

PAGE = (ROOT / "docs" / "extending.md").read_text(encoding="utf-8")
HEADER = "import numpy as np\nimport viewlab\n"


def encode(folder, code, settings, **keys):
    (folder / "tools.py").write_text(HEADER + code)
    settings = {"preset": "fast", "python.files": [str(folder / "tools.py")], **settings}
    return viewlab.encode("courtyard-small", folder / "s.hevc", frames=1, settings=settings, **keys)


def test_the_manuals_examples_run_in_worker_processes(tmp_path):
    for language, name in (("python", "tools.py"), ("yaml", "tools.yaml")):
        (tmp_path / name).write_text(re.search(f"```{language}\n(.*?)```", PAGE, re.DOTALL)[1])
    out = tmp_path / "out"
    results = viewlab.run_experiment(
        tmp_path / "tools.yaml", out, overrides={"frames": 1}, jobs=2, allow_code=True
    )
    rows = [row for row in read_rows(out / "points.csv") if row["layer"] == "all"]
    anchor, denoised, top, softened = (
        [row for row in rows if row["variant"] == name] for name in results.variants
    )
    assert float(denoised[0]["kbps"]) < float(anchor[0]["kbps"]) < float(top[0]["kbps"])
    assert softened[0]["kbps"] == anchor[0]["kbps"]
    assert softened[0]["psnr_y"] != anchor[0]["psnr_y"]
    for measure, column, scale in [
        ("ssim_db", "ssim", lambda value: -10 * np.log10(1 - value)),
        ("mean_error", "mean_error", np.negative),
    ]:
        curves = (
            viewlab.Curve(
                [float(of["kbps"]) for of in own], [scale(float(of[column])) for of in own]
            )
            for own in (anchor, top)
        )
        expected = viewlab.bd_rate(*curves).bd_rate
        assert results.bd_rate("top", measure=measure) == pytest.approx(expected, abs=0.01)
    assert "ms_ssim" in results.points[0].result.pictures[0].quality


def test_quality_refers_to_the_source_before_the_preprocessor(tmp_path):
    code = """
@viewlab.preprocessor
@viewlab.postfilter
def invert(frame):
    np.invert(frame.planes[0], out=frame.planes[0])
    return frame
"""
    before = {"python.preprocessor": "invert"}
    assert encode(tmp_path, code, before).psnr_y < 15
    assert encode(tmp_path, code, before | {"python.postfilter": "invert"}).psnr_y > 28


@pytest.mark.parametrize("group", [None, 8])
def test_a_qp_map_acts_on_its_own_ctus(tmp_path, group):
    code = "@viewlab.qp_map\ndef f(frame, p, by): return by * (np.indices(p.shape)[1] == 1)"
    bits = []
    for by in (0, -12):
        tool = {"name": "f", "params": {"by": by}}
        encode(tmp_path, code, {"python.qp_map": tool, "ctu_size": 32, "qp_group_size": group})
        bits.append(next(viewlab.decode(tmp_path / "s.hevc")).ctu_bits.sum(0))
    growth = bits[1] / bits[0]
    assert growth[1] > 2 > 1.3 > max(np.delete(growth, 1))


@pytest.mark.parametrize(
    ("kind", "body", "message"),
    [
        ("preprocessor", "return 1 / 0", "failed in line 4: ZeroDivisionError"),
        ("preprocessor", "return a[0].planes[0]", "must return a viewlab.Frame of .* not an array"),
        ("postfilter", "raise SystemExit('a\\nb')", "failed in line 4: SystemExit: a b$"),
        ("qp_map", "return np.zeros(a[1].shape)", "must return an integer array"),
        ("qp_map", "return np.full(a[1].shape, 256)", "must return offsets from -24 to 24"),
        ("metric", "return np.nan", "must return one finite number"),
    ],
)
def test_a_faulty_tool_is_named(tmp_path, kind, body, message):
    key = "metrics" if kind == "metric" else f"python.{kind}"
    with pytest.raises(viewlab.InputError, match=f"tools.py: the {kind} 'f' {message}"):
        encode(tmp_path, f"@viewlab.{kind}\ndef f(*a): {body}", {key: "f"})


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"python.postfilter": "sofen"}, "did you mean 'soften'"),
        ({"python.postfilter": {"name": "soften", "params": {"x": 1}}}, "argument 'x'"),
        ({"metrics": ["sim"]}, "did you mean 'ssim'"),
        ({"metrics": ["kbps"]}, "viewlab's own columns"),
    ],
)
def test_a_wrong_choice_is_refused(tmp_path, settings, message):
    with pytest.raises(viewlab.InputError, match=message):
        encode(tmp_path, "@viewlab.postfilter\ndef soften(frame): return frame", settings)


def test_no_file_runs_code_without_permission(tmp_path):
    trace, tools = tmp_path / "trace", tmp_path / "tools.py"
    code = f"{HEADER}open({str(trace)!r}, 'w').close()\n@viewlab.preprocessor\ndef f(a): return a\n"
    tools.write_text(code)
    settings = {"preset": "fast", "python": {"files": ["tools.py"], "preprocessor": "f"}}
    experiment = write_experiment(tmp_path, variants={"a": settings}, frames=1, qp=[40])
    viewlab.record_regression(experiment, tmp_path / "set", jobs=1, allow_code=True)
    trace.unlink()
    tools.write_text(code + "\n")
    (tmp_path / "base.yaml").write_text(f"settings: {settings}")
    (condition := tmp_path / "own.yaml").write_text("extends: base.yaml")
    for attempt in (
        lambda: viewlab.run_experiment(experiment, tmp_path / "out"),
        lambda: viewlab.record_regression(experiment, tmp_path / "other"),
        lambda: viewlab.check_regression(tmp_path / "set"),
        lambda: viewlab.encode("courtyard-small", tmp_path / "s.hevc", condition=condition),
    ):
        with pytest.raises(viewlab.InputError, match=r"python\.files names code.*--allow-code"):
            attempt()
    assert not trace.exists()
    assert viewlab.check_regression(tmp_path / "set", jobs=1, allow_code=True).passed
    assert trace.exists()


def test_an_edited_file_is_never_served_from_the_cache(tmp_path):
    experiment = write_experiment(tmp_path, variants={"a": {}}, frames=1, qp=[40])
    overrides = {"python.files": str(tmp_path / "m.py"), "metrics": "f"}
    for value in (1, 2):
        (tmp_path / "m.py").write_text(f"{HEADER}@viewlab.metric\ndef f(a, b): return {value}")
        results = viewlab.run_experiment(experiment, tmp_path / "out", overrides=overrides, jobs=1)
        assert results.points[0].result.total.quality["f"] == value


def test_a_job_whose_file_changes_under_it_is_not_cached(tmp_path):
    tools = tmp_path / "m.py"
    code = f"{HEADER}@viewlab.metric\ndef f(a, b): return open(__file__, 'a').write('#')\n"
    tools.write_text(code)
    experiment = write_experiment(tmp_path, variants={"a": {}}, frames=1, qp=[40])
    overrides = {"python.files": str(tools), "metrics": "f"}
    viewlab.run_experiment(experiment, tmp_path / "out", overrides=overrides, jobs=1)
    tools.write_text(code)
    assert not viewlab.plan_experiment(experiment, overrides=overrides)[0].is_cached


def test_an_endless_python_file_is_refused(tmp_path):
    (tools := tmp_path / "endless.py").symlink_to("/dev/zero")
    settings = {"python": {"files": [str(tools)], "postfilter": "f"}}
    with pytest.raises(viewlab.InputError, match=r"endless\.py"):
        viewlab.encode("courtyard-small", tmp_path / "s.hevc", frames=1, settings=settings)
