import json
import subprocess
import sys
from pathlib import Path

import imageio.v3 as imageio
import pytest

import viewlab
from helpers.clips import digests, write_random_clip
from helpers.experiments import write_experiment
from helpers.foreign_streams import x265_stream
from viewlab.settings.tools import TOOLS

ENCODE = "encode courtyard-small --frames 2"
RAW = "--size 16x16 --fps 25 --bit-depth 8"


def test_the_version_is_printed_without_loading_a_heavy_library():
    arguments = [sys.executable, "-X", "importtime", "-m", "viewlab", "--version"]
    process = subprocess.run(arguments, capture_output=True, text=True, check=True)
    assert process.stdout == f"viewlab {viewlab.__version__}\n"
    assert "numpy" not in process.stderr


def test_encoding_loads_no_library_that_it_does_not_use(tmp_path):
    arguments = [sys.executable, "-X", "importtime", "-m", "viewlab", *ENCODE.split(), "-o", "a"]
    process = subprocess.run(arguments, capture_output=True, text=True, check=True, cwd=tmp_path)
    loaded = {line.rpartition("|")[2].strip() for line in process.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"av", "imageio", "jinja2", "matplotlib", "rich", "scipy"}


def test_encode_decode_and_metrics_agree(command):
    encoded = json.loads(command(f"{ENCODE} -o a.hevc --qp 30 --set preset=fast --json").out)
    assert encoded.keys() >= {"kbps", "encode_seconds", "layers", "tool_usage"}
    assert encoded["frames"] == 2
    assert command("decode a.hevc -o a.y4m").status == 0
    measured = json.loads(command("metrics courtyard-small a.y4m --frames 2 --json").out)
    assert measured == pytest.approx({key: encoded[key] for key in ("psnr_y", "psnr_u", "psnr_v")})


def test_metrics_reads_raw_files(command):
    Path("a.yuv").write_bytes(bytes(384))
    Path("b.yuv").write_bytes(b"\1" * 256 + b"\4" * 128)
    printed = command(f"metrics a.yuv b.yuv {RAW}").out
    assert printed == "PSNR Y 48.131 dB, PSNR U 36.090 dB, PSNR V 36.090 dB\n"


def test_bdrate_prints_the_figure_and_the_overlap(command):
    Path("a.csv").write_text("kbps,psnr\n100,30\n200,33\n400,36\n800,39\n")
    Path("b.csv").write_text("kbps,psnr\n90,30\n180,33\n360,36\n720,39\n1440,42\n")
    printed = command("bdrate a.csv b.csv").out
    assert "-10.000%" in printed
    assert "Overlap: 75.0%" in printed
    figures = json.loads(command("bdrate a.csv b.csv --method akima --json").out)
    assert (figures["bd_rate"], figures["bd_quality"]) == pytest.approx((-10, 0.456), abs=1e-3)


def test_tools_lists_the_registry(command):
    lines = command("tools").out.splitlines()[1:]
    assert [line.split()[0] for line in lines] == [f"tools.{tool.name}" for tool in TOOLS]


def test_the_demo_prints_its_table_and_the_reports_path(command):
    status, out, err = command("run demo --set sequences=[courtyard-small] --set frames=1 --jobs 1")
    assert status == 0
    assert "no-sao against anchor" in out
    assert "16/16 jobs" in err
    assert Path(out.splitlines()[-1].removeprefix("Report: ")).is_file()


def test_a_regression_exits_with_1(command):
    write_experiment(Path(), frames=1, qp=[37], variants={"anchor": {}})
    assert command("regress record experiment.yaml set").status == 0
    assert command("regress check set").status == 0
    (stream,) = Path("set").rglob("*.hevc")
    stream.write_bytes(stream.read_bytes()[:-80])
    status, out, _ = command("regress check set")
    assert status == 1
    assert "decoding broke" in out
    assert "encoding broke" not in out


def test_a_wrong_picture_hash_exits_with_1_and_leaves_no_output(command):
    command(f"{ENCODE} -o a.hevc")
    data = bytearray(Path("a.hevc").read_bytes())
    data[-2] ^= 0x10
    Path("a.hevc").write_bytes(data)
    assert command("decode a.hevc -o a.y4m").status == 1
    assert [path.name for path in Path().iterdir()] == ["a.hevc"]


def test_convert_pads_a_panorama_and_takes_it_back(command, tmp_path):
    frames = write_random_clip(tmp_path / "in.y4m", size=(64, 32), bit_depth=10)
    assert command("convert in.y4m -o padded.y4m --to perp").status == 0
    assert viewlab.open_sequence("padded.y4m").format.width == 80
    assert command("convert padded.y4m -o back.y4m --projection perp --to erp").status == 0
    assert digests(viewlab.open_sequence("back.y4m").frames()) == digests(frames)


def test_metrics_in_a_moving_viewport_are_those_of_the_written_viewports(command, tmp_path):
    window = "--yaw -45:45 --pitch 10 --fov 90x60"
    for name in "ab":
        write_random_clip(tmp_path / f"{name}.y4m", size=(96, 64))
        command(f"viewport {name}.y4m -o v{name}.y4m --projection eac {window} --out-size 32x18")
    written = json.loads(command("metrics va.y4m vb.y4m --json").out)
    line = f"metrics a.y4m b.y4m --projection eac {window} --viewport-size 32x18 --json"
    measured = json.loads(command(line).out)
    assert list(written) == ["psnr_y", "psnr_u", "psnr_v"]
    assert {name: measured[f"viewport_{name}"] for name in written} == written
    assert {"ws_psnr_y", "s_psnr_u", "cpp_psnr_v"} < set(measured)


def test_inspect_accounts_for_every_bit_of_a_stream(command):
    Path("a.hevc").write_bytes(stream := x265_stream())
    summary = json.loads(command("inspect a.hevc --json").out)
    assert [picture["index"] for picture in summary["pictures"]] == list(range(9))
    total = summary["layers"]["texture0"]
    assert total["bits"] == 8 * len(stream) == pytest.approx(sum(total["syntax_bits"].values()))
    table = command("inspect a.hevc").out
    assert f"Total  {8 * len(stream)}" in table
    assert max(map(len, table.splitlines())) <= 100


def test_inspect_traces_a_cut_stream_before_it_fails(command):
    Path("a.hevc").write_bytes(x265_stream()[:50])
    status, out, err = command("inspect a.hevc --trace")
    assert status == 2
    assert "SPS of texture0 at byte" in out
    assert "a.hevc: NAL unit at byte" in err


def test_inspect_writes_all_its_files_or_none(command):
    Path("a.hevc").write_bytes(x265_stream())
    line = "inspect a.hevc --draw motion --draw sao -o maps"
    for fault in ("--pictures 4,9 --yuview a.csv", "--yuview a.hevc", "--draw vectors", "--trace"):
        assert command(f"{line} {fault}").status == 2
        assert [path.name for path in Path().iterdir()] == ["a.hevc"]
    assert command(f"{line} --pictures 4").status == 0
    names = sorted(path.name for path in Path("maps").iterdir())
    assert names == ["texture0_0004_motion.png", "texture0_0004_sao.png"]
    drawn = viewlab.draw_blocks(list(viewlab.inspect("a.hevc"))[4], "motion")
    assert (imageio.imread(Path("maps", names[0])) == drawn).all()
