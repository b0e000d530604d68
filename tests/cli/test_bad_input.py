"""Every command answers bad input with one line and status 2, and changes no file."""

import os
import re
import shutil
import signal
import sys
import threading
from itertools import product
from pathlib import Path

import pytest

import viewlab
from helpers.clips import write_random_clip
from viewlab.cli import app

PAIR = """views:
- {texture: a.y4m, depth: d.y4m, camera: {focal: 99, position: 0, z_near: 20, z_far: 90}}
- {texture: b.y4m, depth: d.y4m, camera: {focal: 99, position: 1, z_near: 20, z_far: 90}}
"""
EXPERIMENT = "{sequences: [a.y4m], qp: [37], settings: {preset: fast}, variants: {anchor: {}}}"
ENCODE = "encode a.y4m -o o.hevc"
LAYERED = "encode pair.yaml --set multiview.views=2 --set multiview.depth=false"
HYBRID = "hybrid encode pair.yaml --set hybrid.right_size=16x16"
PREPARE = "subjective prepare run --source a.y4m"
HUGE = 10**30
NOT_AN_ERROR = re.compile(r"\d+/\d+ \w+, \d+ s|.* is out of reach; .*")

# A command line with @ for the path, and a good file for that place.
INPUTS = [
    ("encode @ -o o.hevc --recon o.y4m", "a.y4m"),
    (f"{ENCODE} --condition @", "e.yaml"),
    ("decode @ -o o.y4m", "a.hevc"),
    ("inspect @ --draw modes -o new/maps --yuview o.csv", "a.hevc"),
    ("extract @ -o o.hevc --layers texture0", "a.hevc"),
    ("synthesize @ --position 0.5 -o o.y4m", "pair.yaml"),
    ("compensate @ -o o.y4m", "pair.yaml"),
    ("convert @ -o o.y4m --to eap", "a.y4m"),
    ("viewport @ -o o.y4m", "a.y4m"),
    ("metrics a.y4m @", "a.y4m"),
    ("bdrate @ curve.csv", "curve.csv"),
    ("hybrid encode @ -o new/out", "pair.yaml"),
    ("hybrid decode @ -o o.y4m", "hybrid/side.cra"),
    ("run @", "e.yaml"),
    ("report @ --out new/out", "run/results.json"),
    ("report run @ --out new/out", "run/results.json"),
    ("regress record @ new/out -j 1", "a.hevc"),
    ("regress check @", "run/results.json"),
    ("subjective prepare @ -o new/out", "run/results.json"),
    ("subjective score test @", "test/viewing/sheet.csv"),
]
# A command line with @ for the path, and one of its inputs.
FILE_OUTPUTS = [
    ("encode a.y4m -o @ --recon o.y4m", "a.y4m"),
    ("encode pair.yaml -o o.hevc --recon @", "d.y4m"),
    ("decode a.hevc -o @", "a.hevc"),
    ("inspect a.hevc --yuview @ --draw modes -o new/maps", "a.hevc"),
    ("extract a.hevc -o @ --layers texture0", "a.hevc"),
    ("synthesize pair.yaml --position 0.5 -o @", "d.y4m"),
    ("compensate pair.yaml -o @", "pair.yaml"),
    ("convert a.y4m -o @ --to eap", "a.y4m"),
    ("viewport a.y4m --out-size 8x8 -o @", "a.y4m"),
    ("hybrid decode hybrid -o @", "hybrid/side.cra"),
]
FOLDER_OUTPUTS = [
    "inspect a.hevc --draw modes -o @",
    f"{HYBRID} -o @",
    "run e.yaml --out @",
    "report run --out @",
    "report run run --out @",
    "regress record e.yaml @",
    f"{PREPARE} -o @",
]
NUMBERS = {
    f"{ENCODE} --qp": (-1, 52, "nan"),
    f"{ENCODE} --kbps": (0, 1e-320, HUGE, "nan"),
    f"{ENCODE} --frames": (0, HUGE),
    f"{ENCODE} --threads": (0, HUGE),
    f"{ENCODE} --fps": (0, HUGE, "nan", f"1/{HUGE}"),
    f"{ENCODE} --bit-depth": (0, 17),
    "encode courtyard -o o.hevc --size": ("0x0", "9x9", "16386x2", "16384x8194", f"{HUGE}x2"),
    "convert a.y4m -o o.y4m --to eap --out-size": ("big", "9x9", "16386x2", "16384x8194"),
    "synthesize pair.yaml -o o.y4m --position": (-2, "nan"),
    "viewport a.y4m -o o.y4m --out-size": ("0x0", "16384x8194"),
    "viewport a.y4m -o o.y4m --yaw": ("left", "nan", "-1e308:1e308"),
    "viewport a.y4m -o o.y4m --fov": (90, "0x9", "nanx9"),
    "metrics a.y4m b.y4m --pitch": ("0:100",),
    "inspect a.hevc --pictures": (-1, 9),
    "run e.yaml --jobs": (0,),
    "report run --column-width": (0, "nan", HUGE),
    "bench --jobs": (0,),
    f"{PREPARE} -o new --warm-ups": (-1, HUGE),
}
REQUESTS = {
    "encod": "Did you mean 'encode'",
    "encode a.y4m": "Missing option '--output' / '-o'. (see 'viewlab encode --help')",
    "convert a.y4m -o o.y4m": "Choose from: erp, perp",
    "cache info --stale": "No such option: --stale",
    "tools all": "unexpected extra argument",
    "schema video": "no schema 'video'",
    "run e.yaml --out ''": "argument 4 is empty",
    "run e.yaml --set frames=0": "at least 1",
    "encode 'a\nb.y4m' -o o.hevc": r"a\nb.y4m: no such file",
    f"{ENCODE} --set tools.soa=false": "did you mean 'sao'",
    f"{ENCODE} --frames 3": "a.y4m: has only 2 frames",
    f"{ENCODE} --recon o.png": "o.png: the name of a video output must end in",
    "encode a.y4m -o o.yuv --recon ./o.yuv": "different paths",
    "encode a.y4m -o - --recon -": "cannot both go to standard output",
    "encode a.y4m -o - --json": "--json needs standard output",
    "inspect a.hevc --yuview -": "--yuview needs a file",
    f"{LAYERED} -o o.hevc --recon o.y4m": "put {layer} in the path",
    f"{LAYERED} -o texture1.yuv --recon {{layer}}.yuv": "different paths",
    f"{LAYERED} -o o.hevc --recon {{layer}}-link.y4m": "texture1-link.y4m: this is also an input",
    f"{LAYERED} -o o.hevc --recon {{layer}}-full.y4m": "texture1-full.y4m: cannot write: No space",
    "decode pair.hevc -o {layer}-full.y4m": "texture1-full.y4m: cannot write: No space",
    f"{HYBRID} -o full": "left.m2v: cannot write: No space",
    "report run --columns y,w": "has no column 'w'",
    "report run run --columns y": "takes no option but --out",
    "report run --workbook run/results.json": "must end in .xlsx",
    "report run --workbook nowhere/book.xlsx": "nowhere/book.xlsx: cannot write",
    "import-config curve.csv -o o.yaml": "curve.csv",
    "import-config none.cfg -o o.yaml": "none.cfg",
    "report run --out full": "times.csv: cannot write: No space",
    "convert a.y4m -o o.y4m --to cmp --out-size 64x64": "o.y4m: cmp needs 3x2",
    "convert a.y4m -o o.y4m --to erp --projection eac": "a.y4m: eac needs 3x2",
    "encode raw.yuv -o o.hevc --size 16x16": "raw.yuv: the frame rate is unknown",
    "encode raw.yuv -o o.hevc --size 10x10 --fps 25": "raw.yuv: 768 bytes is no whole number",
    "encode raw.yuv -o o.hevc --size 16x16 --fps 25 --bit-depth 10": "too large for 10 bits",
    "encode raw.yuv -o o.hevc --size 99999x99999 --fps 25": "raw.yuv: the picture size",
    "metrics a.y4m courtyard-small": "a.y4m",
}


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setattr("viewlab.api.experiments.write_outputs", save_results)
        for name in ("a.y4m", "b.y4m", "d.y4m"):
            write_random_clip(Path(name), 2, (32, 16))
        Path("raw.yuv").write_bytes(b"\x80" * 768)
        Path("pair.yaml").write_text(PAIR)
        Path("e.yaml").write_text(EXPERIMENT)
        Path("curve.csv").write_text("kbps,psnr\n100,30\n200,33\n400,36\n800,39\n")
        viewlab.encode("a.y4m", "a.hevc")
        viewlab.encode("pair.yaml", "pair.hevc", settings={"multiview.views": 2})
        viewlab.hybrid_encode("pair.yaml", "hybrid", settings={"hybrid.right_size": "16x16"})
        viewlab.run_experiment("e.yaml", "run", jobs=1)
        viewlab.prepare_subjective_test("run", "test", sources=["a.y4m"], warm_ups=0)
        Path("full").mkdir()
        for name in ("full/side.cra", "full/points.csv", "texture0-full.y4m"):
            Path(name).write_text("from an earlier run")
        for name in ("full/left.m2v", "full/times.csv", "texture1-full.y4m"):
            Path(name).symlink_to("/dev/full")
        Path("texture1-link.y4m").symlink_to("b.y4m")
        Path("loop.y4m").symlink_to("loop.y4m")
    return folder


def save_results(results, folder):
    results.save(folder / "results.json")


def contents():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@pytest.fixture
def refusal(command, originals, tmp_path):
    """Runs a command line that must fail, and gives its one line."""
    if not Path("/dev/full").exists():
        pytest.skip("the system has no /dev/full")
    shutil.copytree(originals, tmp_path, symlinks=True, dirs_exist_ok=True)

    def run(line, status=2):
        before = contents()
        outcome = command(line)
        errors = [text for text in outcome.err.splitlines() if not NOT_AN_ERROR.fullmatch(text)]
        assert (outcome.status, outcome.out, len(errors)) == (status, "", 1), (line, outcome)
        assert contents() == before, line
        return errors[0]

    return run


def test_the_tables_cover_every_command():
    lines = [line for line, _ in INPUTS] + [*NUMBERS, *REQUESTS]
    names = {each.callback.__name__.replace("_", "-") for each in app.registered_commands}
    names |= {group.name for group in app.registered_groups}
    assert names <= {line.split()[0] for line in lines}


@pytest.mark.parametrize(("line", "good"), INPUTS)
def test_an_input_that_is_missing_a_folder_empty_garbage_or_cut_is_named(refusal, line, good):
    bad, data = Path("bad").with_suffix(Path(good).suffix), Path(good).read_bytes()
    line = line.replace("@", bad.name)
    assert bad.name in refusal(line)
    for content in (b"", bytes(range(1, 256)), data[: min(len(data) // 2, 45) + 1]):
        bad.write_bytes(content)
        assert bad.name in refusal(line)
    bad.unlink()
    bad.mkdir()
    assert bad.name in refusal(line)


@pytest.mark.parametrize(("line", "source"), FILE_OUTPUTS)
def test_an_output_that_cannot_be_written_or_is_an_input_is_named(refusal, line, source):
    Path("folder.y4m").mkdir()
    Path("twin.y4m").hardlink_to(source)
    causes = {
        "absent/o.y4m": "cannot write: No such file",
        "folder.y4m": "cannot write: it is a folder",
        "loop.y4m": "cannot write: Too many levels",
        "/dev/full": "cannot write: No space",
        "twin.y4m": "this is also an input",
    }
    for output, cause in causes.items():
        assert f"{output}: {cause}" in refusal(line.replace("@", output))


@pytest.mark.parametrize("line", FOLDER_OUTPUTS)
def test_a_folder_that_cannot_be_made_is_named(refusal, line):
    assert "b.y4m" in refusal(line.replace("@", "b.y4m"))
    assert "standard output" in refusal(line.replace("@", "-"))


def test_a_number_out_of_range_is_refused(refusal):
    for line, values in NUMBERS.items():
        for value in values:
            assert refusal(f"{line} {value}").startswith("viewlab: ")


def test_a_wrong_request_is_named(refusal):
    for line, cause in REQUESTS.items():
        assert cause in refusal(line)


@pytest.mark.parametrize("line", ["tools", "--help", "inspect a.hevc --trace", "report run run"])
def test_a_closed_pipe_or_a_full_disk_behind_standard_output_is_named(refusal, monkeypatch, line):
    reader, writer = os.pipe()
    os.close(reader)
    for target, cause in [(writer, "Broken pipe"), ("/dev/full", "No space left on device")]:
        with open(target, "w") as output, monkeypatch.context() as patch:  # noqa: PTH123
            patch.setattr(sys, "stdout", output)
            assert refusal(line) == f"viewlab: standard output: cannot write: {cause}"


@pytest.mark.parametrize(
    ("line", "interruption"),
    [
        (f"{ENCODE} --recon o.y4m", signal.SIGINT),
        ("encode a.y4m -o pair.hevc --recon b.y4m", signal.SIGTERM),
        ("decode pair.hevc -o {layer}.y4m", signal.SIGTERM),
        (f"{HYBRID} -o new/out", signal.SIGINT),
        (f"{PREPARE} -o new/out", signal.SIGINT),
        ("run e.yaml --set sequences=courtyard-small --out new/out -j 1", signal.SIGTERM),
    ],
)
def test_an_interruption_leaves_the_files_as_they_were(refusal, monkeypatch, line, interruption):
    write = "viewlab.video.writers.FrameWriter.write"
    monkeypatch.setattr(write, lambda *_: signal.raise_signal(interruption))
    # A shell starts its background jobs with Ctrl-C ignored.
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert refusal(line, status=130) == "viewlab: interrupted"
    finally:
        signal.signal(signal.SIGINT, usual)


@pytest.mark.usefixtures("refusal")
def test_the_python_functions_raise_input_errors():
    calls = [
        lambda path: viewlab.encode(path, "o.hevc"),
        lambda path: viewlab.encode("a.y4m", "o.hevc", recon=path),
        lambda path: viewlab.decode_to_file(path, "o.y4m"),
        lambda path: viewlab.decode_to_file("a.hevc", path),
        lambda path: viewlab.extract(path, "o.hevc", "texture0"),
        viewlab.summarize_stream,
        lambda path: viewlab.synthesize("pair.yaml", path, position=0),
        lambda path: viewlab.hybrid_encode("pair.yaml", path),
        lambda path: viewlab.hybrid_decode(path, "o.y4m"),
        viewlab.read_curve,
        viewlab.run_experiment,
        viewlab.write_report,
        lambda path: viewlab.write_report("run", path),
        lambda path: viewlab.record_regression(path, "new"),
        lambda path: viewlab.record_regression("e.yaml", path),
        viewlab.check_regression,
        lambda path: viewlab.prepare_subjective_test("run", path, sources=["a.y4m"]),
        lambda path: viewlab.score_subjective_test("test", [path]),
    ]
    paths = ["a.y4m/x.y4m", "loop.y4m", 300 * "n" + ".y4m", "null\0.y4m"]
    for call, path in product(calls, paths):
        with pytest.raises(viewlab.InputError):
            call(path)


def test_a_condition_that_another_extends_is_an_input_too(refusal):
    Path("base.yaml").write_text("extends: low-delay")
    Path("mine.yaml").write_text("extends: base.yaml")
    assert "also an input" in refusal("encode a.y4m --condition mine.yaml -o base.yaml")


def test_a_position_beyond_the_largest_number_is_refused(refusal):
    Path("far.yaml").write_text(PAIR.replace("position: 1", "position: 1e308"))
    assert "far: the camera values" in refusal("synthesize far.yaml --position 2 -o o.y4m")


@pytest.mark.parametrize(
    "lack", [MemoryError(), ImportError("libx.so: failed to map segment from shared object")]
)
def test_a_lack_of_memory_names_the_request(refusal, monkeypatch, lack):
    def fail(*_, **__):
        raise lack

    monkeypatch.setattr("viewlab.video.conversion.SampleLayout.to_frame", fail)
    assert f"{ENCODE}: out of memory" in refusal(ENCODE)


def test_too_many_threads_are_refused_before_a_scene_is_rendered(refusal, monkeypatch):
    monkeypatch.delattr("viewlab.lab.roundtrip.trip.prerendered")
    assert "from 1 to 256, not 257" in refusal("encode courtyard -o out.hevc --threads 257")


def test_threads_that_the_system_refuses_are_named_and_the_others_end(refusal, monkeypatch):
    started, start = [], threading.Thread.start

    def start_only_two(thread):
        if len(started) == 2:
            raise RuntimeError("can't start new thread")
        started.append(thread)
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", start_only_two)
    assert "no room for 3 threads" in refusal(f"{ENCODE} --threads 3")
    assert not any(thread.is_alive() for thread in started)
