"""The files in logs/ are what HM 17.0, HTM 16.2, VTM 16.0 and VVenC 1.15 printed for a built-in
scene, less their lists of settings. The expected figures are copied from their summaries."""

import json
import re
from pathlib import Path
from statistics import fmean

import pytest

import viewlab

LOGS = {path.stem: path.read_text() for path in (Path(__file__).parent / "logs").iterdir()}
HM = LOGS["hm_then_decoder"].partition("HM software: Decoder")[0]
HTM = LOGS["htm_depth"]
HTM_RATES = [float(rate) for rate in re.findall(r" a +(\S+)", HTM)]
FIGURES = {
    "hm_then_decoder": (108.4, 32.036),
    "hm_grey": (51.44, 28.6362),
    "hm_fields": (133.8, 27.7328),
    "hm_mse": (59.44, 28.702),
    "htm_depth": (sum(HTM_RATES), fmean([27.3082, 27.0084, 26.8034])),
    "htm_multiview": (67.68 + 8.76, fmean([27.3082, 27.021])),
    "htm_target": (75.72 + 29.04, 27.3082),
    "vtm": (56, 28.8626),
    "vtm_360": (56, 28.8626),
    "vtm_fields": (62.28, 26.1254),
    "vtm_hexadecimal": (56, 28.8626),
    "vtm_layers": (58.88 + 56.48, fmean([28.8626, 29.4644])),
    "vvenc": (81.68, 28.6238),
    "vvenc_details": (81.68, 28.6238),
    "vvenc_grey": (73.28, 28.6238),
    "vvenc_two_passes": (73.12, 28.0241),
    "vvencapp": (117.2, 31.3235),
}


@pytest.fixture
def read(tmp_path):
    def read_text(text, name="all.log", quality=None, **options):
        (tmp_path / name).write_text(text, **options)
        return viewlab.read_curve(tmp_path / name, *filter(None, [quality]))

    return read_text


def points(curve):
    return [pytest.approx(point) for point in zip(curve.rates, curve.qualities, strict=True)]


def two_points(log):
    """The second has twice the first rate, and one decibel more."""

    def better(row):
        return f"{row[1]}{2 * float(row[2]):.4f} {1 + float(row[3]):.4f}"

    return log + re.sub(r"( a\d* +)(\S+) +(\S+)", better, log)


@pytest.mark.parametrize("name", FIGURES)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_each_program_gives_one_point_for_each_encode(read, name, newline):
    assert points(read(3 * LOGS[name], newline=newline)) == 3 * [FIGURES[name]]


@pytest.mark.parametrize("name", ["hm_mse", "htm_depth", "vtm_layers", "vvenc"])
def test_a_log_may_be_cut_down_to_its_summaries(read, name):
    kept = re.findall(
        r".*(?:SUMMARY|LayerId  |LayerFlag|Total Frames| [aipb]\d? +[-\d]).*\n", LOGS[name]
    )
    assert points(read(2 * "".join(kept))) == 2 * [FIGURES[name]]


def test_auxiliary_layers_count_for_the_rate_alone(read):
    log = re.sub(r"(AuxId *: 0) 0", r"\1 2", LOGS["htm_multiview"])
    assert points(read(log)) == [(67.68 + 8.76, 27.3082)]


def test_a_code_page_and_a_missing_last_line_end_do_no_harm(read):
    text = HTM.replace("t0.yuv", "Poznań.yuv").partition("Bytes written")[0].rstrip()
    assert points(read(text, encoding="cp1250")) == [FIGURES["htm_depth"]]


@pytest.mark.parametrize("name", ["", "qp*.log"])
def test_a_folder_or_a_pattern_names_several_logs(tmp_path, name):
    for index, log in enumerate(["hm_mse", "vvenc"]):
        (tmp_path / f"qp{index}.log").write_text(LOGS[log])
    (tmp_path / "qp0.bin").write_bytes(bytes(4))
    assert points(viewlab.read_curve(tmp_path / name)) == [FIGURES["hm_mse"], FIGURES["vvenc"]]


@pytest.mark.parametrize("name", ["hm_mse", "htm_depth", "vtm_layers", "vvenc"])
def test_a_log_that_is_cut_anywhere_gives_the_right_figures_or_none(read, name):
    refused = 0
    for length in range(1, len(LOGS[name]), 3):
        try:
            assert points(read(LOGS[name][:length])) == [FIGURES[name]]
        except viewlab.InputError:
            refused += 1
    assert refused > 100


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Segmentation fault", "unfinished"),
        (HM + LOGS["vtm"].partition("LayerId")[0], r"starts at line \d\d is unfinished"),
        (HM.partition("POC")[0] + HM, "starts at line 1 is unfinished"),
        (HTM.rpartition("SUMMARY")[0], "no summary of layer 5"),
        (re.sub(r"(DepthLayerFlag|AuxId).*", "", HTM), "does not say which layers are depth"),
        (HTM.replace("LayerId  3", "VIEW 1"), "cannot tell which layer 'VIEW 1' is"),
        (HM.replace("108.4000", ""), r"line \d+: expected a figure under each of Bitrate"),
        (HM.replace("    a ", "    x "), r"line \d+: expected a figure under each of Bitrate"),
        (HM.replace("32.0360", "-nan"), "expected a number under Y-PSNR, not -nan"),
        (HM.replace("128x64", "64x64"), r"picture size \(128x64 and 64x64\)"),
        (HM.replace("3    a", "2    a"), r"number of pictures \(3 and 2\)"),
        (LOGS["vtm_layers"], r"number of texture layers \(1 and 2\)"),
        (LOGS["vtm_weighted"], "no Y-PSNR; choose from Y-WPSNR, .* with --quality"),
    ],
    ids=lambda value: value[:24],
)
def test_what_is_not_understood_is_refused_by_name(tmp_path, text, cause):
    (tmp_path / "good.log").write_text(HM)
    (tmp_path / "killed.log").write_text(text)
    with pytest.raises(viewlab.InputError, match=rf"killed\.log: .*{cause}"):
        viewlab.read_curve(tmp_path)


@pytest.mark.parametrize(
    ("name", "quality", "figure"),
    [
        ("vtm_360", "WS-PSNR", 28.4985),
        ("vtm_360", "e2e_ws_psnr_u", 32.8922),
        ("vtm_weighted", "wpsnr", 27.5198),
        ("hm_mse", "MS-SSIM", 0.945874),
        ("vvenc", "yuv_psnr", 29.5721),
        ("htm_multiview", "V-PSNR", fmean([33.9877, 33.9104])),
    ],
)
def test_another_column_can_be_chosen(read, name, quality, figure):
    assert read(LOGS[name], quality=quality).qualities == [pytest.approx(figure)]


@pytest.mark.parametrize(
    ("test", "warning"),
    [
        (HM.replace("30Hz", "50Hz"), "the two sides differ in their frame rate (30 and 50)"),
        (HM.replace("3    a", "9    a"), "differ in their number of pictures (3 and 9)"),
        (HM.replace("t0.yuv", "other.yuv"), "differ in their input file (t0 and other)"),
        (HM.replace("[Y 3", "[Y 999.99"), "enter the mean PSNR as 999.99 dB"),
        (LOGS["vvenc_lossless"].replace("28.9199", "32.036"), "left out of the mean PSNR"),
    ],
    ids=lambda value: value[-24:],
)
def test_sides_that_may_not_compare_get_a_warning(read, test, warning):
    result = viewlab.bd_rate(read(two_points(HM), "a.log"), read(two_points(test), "b.log"))
    assert any(found.endswith(warning) for found in result.warnings)


def test_a_pattern_that_matches_nothing_is_refused(tmp_path):
    with pytest.raises(viewlab.InputError, match="matches no file"):
        viewlab.read_curve(tmp_path / "*.log")


def test_the_command_names_its_column_and_takes_another(command, tmp_path):
    rates = (800, 400, 200, 100)
    for name, plain, weighted in (("a", 0, 0), ("b", -1, 0.5)):
        rows = (f"{r},{39 - 3 * i + plain},{39 - 3 * i + weighted}\n" for i, r in enumerate(rates))
        (tmp_path / f"{name}.csv").write_text("kbps,Y-PSNR,WS-PSNR\n" + "".join(rows))
    printed = command("bdrate a.csv b.csv").out
    assert "+25.992%" in printed  # a third of a doubling
    assert "Quality: Y-PSNR (--quality also takes WS-PSNR)" in printed
    chosen = json.loads(command("bdrate a.csv b.csv --quality ws_psnr_y --json").out)
    assert chosen["quality"] == "WS-PSNR"
    assert chosen["bd_rate"] == pytest.approx(100 * (2 ** (-1 / 6) - 1))
    assert "a column 'vmaf'" in command("bdrate a.csv b.csv --quality vmaf").err


def test_a_boundary_quality_goes_with_the_boundary_rate(read):
    table = "kbps,psnr_y,boundary_kbps,boundary_psnr_y\n100,30,10,31\n"
    assert points(read(table, "points.csv", "boundary_psnr_y")) == [(10, 31)]
