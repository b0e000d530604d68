"""Curves whose rates are bits per pixel or sizes, and whose quality is the 6:1:1 PSNR."""

import json
from pathlib import Path

import numpy as np
import pytest

import viewlab

LOGS = Path(__file__).parent / "logs"
PSNRS = (30, 33, 36, 39)


def write(name, titles, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    Path(name).write_text("\n".join([titles, *rows]))
    return name


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("titles", "unit", "factor"),
    [
        ("bpp|BPP|rate [bpp]|Bitrate (bits/pixel)|bits per pixel|Avg. bpp|bit/px", "bpp", 1),
        ("bits|Total bits|Rate (bit)|size_bits|bitstream size in bits|num_bits", "bits", 1),
        ("bytes|size (bytes)|File size [B]|filesize_bytes|Bitstream bytes", "bits", 8),
        ("kbit|size (kbits)", "bits", 1000),
        ("Size (KiB)", "bits", 8192),
        ("size (kB)|KB|kilobytes", "kB", 1),
        ("size (kb)", "kb", 1),
        ("kbps|Rate|kb/s|KB/S|kbits/sec", "kbps", 1),
        ("bps|bits/s|bits per second", "kbps", 0.001),
        ("kB/s|Rate (kbytes/s)", "kbps", 8),
    ],
)
def test_a_title_gives_the_unit(titles, unit, factor):
    for title in titles.split("|"):
        curve = viewlab.read_curve(write("a.csv", f"{title},psnr", [2, 5], [30, 33]))
        assert (curve.rate_unit, curve.rates) == (unit, pytest.approx([2 * factor, 5 * factor]))


@pytest.mark.parametrize(
    ("text", "unit", "rates"),
    [
        ("bpp;psnr\n0,125;30\n1,250;33\n", "bpp", [0.125, 1.25]),
        ("bpp;psnr\n1,125;30\n1,250;33\n", "bpp", [1.125, 1.25]),
        ('bytes,psnr\n"1,125",30.5\n"1,250,000",33\n', "bits", [9000, 10**7]),
        ("Rate,PSNR\n[bpp],[dB]\n1,30\n2,33\n", "bpp", [1, 2]),
        ("bpp,PSNR\n-,dB\n1,30\n2,33\n", "bpp", [1, 2]),
        ("Size,PSNR\n(bytes),(dB)\n1,30\n2,33\n", "bits", [8, 16]),
        ("size,B,bytes,bits,psnr\n8x8,3,1,8,30\n8x8,3,2,16,33\n", "bits", [8, 16]),
        ("bytes,bpp,psnr\n5,1,30\n10,2,33\n", "bpp", [1, 2]),
        ("bytes,bpp,kbps,psnr\n5,1,7,30\n10,2,14,33\n", "kbps", [7, 14]),
    ],
)
def test_marks_rows_of_units_and_several_columns(text, unit, rates):
    Path("a.csv").write_text(text)
    curve = viewlab.read_curve("a.csv")
    assert (curve.rate_unit, curve.rates) == (unit, rates)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("size,psnr\n1,30\n", "line 1: 'size' names no unit of rate"),
        ("bytes,psnr\nbits,dB\n1,30\n", "line 2: the rate's unit is not that of its title"),
        ("bits,total bits,psnr\n1,2,30\n", "could each be the rate"),
        ("bit depth,psnr\n8,30\n", r"a rate column \(kbps, bpp, bits or bytes\)"),
    ],
)
def test_an_unclear_rate_is_refused(text, cause):
    Path("a.csv").write_text(text)
    with pytest.raises(viewlab.InputError, match=cause):
        viewlab.read_curve("a.csv")


@pytest.mark.parametrize("seed", range(4))
def test_the_bd_rate_does_not_depend_on_the_unit(seed):
    random = np.random.default_rng(seed)
    sizes, psnrs = (np.cumsum(random.integers(5, 10, (2, 4)), axis=1) for _ in range(2))
    expected = viewlab.bd_rate(*map(viewlab.Curve, sizes, psnrs)).bd_rate
    for units in ({"bits": 8, "bytes": 1}, {"bpp": 1 / 64, "bits/pixel": 1 / 64}):
        files = (
            write(f"{side}.csv", f"{unit},psnr", sizes[side] * factor, psnrs[side])
            for side, (unit, factor) in enumerate(units.items())
        )
        assert viewlab.bd_rate(*map(viewlab.read_curve, files)).bd_rate == pytest.approx(expected)


def test_the_command_names_the_unit_and_refuses_units_that_do_not_convert(command):
    write("bits.csv", "bits,psnr", [800, 1600, 3200, 6400], PSNRS)
    write("bytes.csv", "size (bytes),psnr", [90, 180, 360, 720], PSNRS)
    write("both.csv", "kbps,bytes,psnr", [1, 2, 4, 8], [50, 100, 200, 400], PSNRS)
    write("bpp.csv", "bpp,psnr", [1, 2, 4, 8], PSNRS)
    printed = command("bdrate bits.csv bytes.csv").out
    assert "-10.000%" in printed
    assert "Rate: size (bytes) against bits, compared in bits\n" in printed
    assert json.loads(command("bdrate bpp.csv bpp.csv --json").out)["rate_unit"] == "bpp"
    status, out, errors = command("bdrate bpp.csv both.csv")
    assert (status, out, errors.count("\n")) == (2, "", 1)
    assert "bpp.csv has its rates in bpp ('bpp') but both.csv in kbps ('kbps')" in errors
    assert "choose --rate bits, which both have" in command("bdrate bits.csv both.csv").err
    assert "-50.000%" in command("bdrate bits.csv both.csv --rate bits").out
    assert "in kbps, not as 'bpp'" in command(f"bdrate {LOGS}/vtm.log bpp.csv --rate bpp").err


@pytest.mark.parametrize(
    "titles", ["psnr_y,psnr_u,psnr_v", "Y-PSNR (dB),U-PSNR (dB),V-PSNR (dB)", "Y,U,V", "PSNR,Cb,Cr"]
)
def test_the_weighted_psnr_comes_from_the_planes_and_not_from_hms_column(titles):
    write("a.csv", f"kbps,{titles},YUV-PSNR", [1], [30], [38], [46], [31])
    assert viewlab.read_curve("a.csv", "psnr_yuv").qualities == [33]
    assert viewlab.read_curve("a.csv", "YUV-PSNR").qualities == [31]


def test_the_weighted_psnr_of_a_log():
    weighted = viewlab.read_curve(LOGS / "hm_fields.log", "psnr_yuv").qualities
    assert weighted == [pytest.approx((6 * 27.7328 + 31.4902 + 32.6025) / 8)]
    assert viewlab.read_curve(LOGS / "hm_fields.log", "YUV-PSNR").qualities == [28.7487]
    with pytest.raises(viewlab.InputError, match="the summary has no psnr_yuv"):
        viewlab.read_curve(LOGS / "hm_grey.log", "psnr_yuv")


def test_two_formulas_are_never_compared_without_a_word(command):
    write("ours.csv", "kbps,psnr_yuv", [1, 2, 4, 8], PSNRS)
    write("hm.csv", "kbps,YUV-PSNR", [1, 2, 4, 8], PSNRS)
    assert "may be different formulas" in command("bdrate ours.csv hm.csv").err
    assert "another formula" in command("bdrate hm.csv hm.csv --quality psnr_yuv").err
    assert command("bdrate ours.csv ours.csv --quality psnr_yuv").err == ""
