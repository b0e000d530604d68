import pytest

import viewlab

POINTS = [(800.5, 39.25), (400.25, 36.5), (200.0, 33.75), (100.125, 30.0)]
HEADER = "\tTotal Frames |   Bitrate     Y-PSNR    U-PSNR    V-PSNR    YUV-PSNR  \n"
PICTURE = (
    "POC    0 TId: 0 ( I-SLICE, nQP 22 QP 22 )   9000 bits [Y 41.0 dB  U 42.0 dB  V 43.0 dB]\n"
)


def figures(letter, kbps, psnr):
    return f"{HEADER}\t        9    {letter} {kbps:12.4f}  {psnr:8.4f}   41.0000   42.0000   40.0\n"


def hm(kbps, psnr):
    return (
        f"\nHM software: Encoder Version [16.20] (including RExt)[Linux][64 bit]\n\n{PICTURE}"
        f"\n\nSUMMARY {'-' * 56}\n{figures('a', kbps, psnr)}"
        f"\n\nI Slices{'-' * 56}\n{figures('i', 5 * kbps, psnr + 1)}"
        f"\n\nP Slices{'-' * 56}\n{figures('p', float('nan'), float('nan'))}"
        "\nRVM: 0.000\nBytes written to file: 100 (1.000 kbps)\n\n Total Time:  1.000 sec.\n"
    )


def vtm(kbps, psnr):
    return (
        f"\nVVCSoftware: VTM Encoder Version 23.0 [Linux][64 bit]\n{PICTURE}\nLayerId  0\n"
        " Total Frames |  Bitrate      Y-PSNR   U-PSNR   V-PSNR   YUV-PSNR\n"
        f" 9            a  {kbps:<12.4f} {psnr:.4f}  41.0000  42.0000  40.0000\n\n finished @ Mon\n"
    )


def htm(kbps, psnr):
    """Two textures, and a depth layer between them."""
    layers = [(kbps / 2, psnr + 1), (kbps / 4, 50), (kbps / 4, psnr - 1)]
    summaries = (
        f"\n\nSUMMARY {'-' * 44} LayerId {layer:2}\n{figures('a', *own)}"
        f"\n\nI Slices{'-' * 56}\n{figures('i', 1, 1)}"
        for layer, own in enumerate(layers)
    )
    return (
        "\n3D-HTM Software: Encoder Version [16.2] based on HM Version [16.9]\n"
        f"Depth Flag    : 0 1 0 \nLayer   0   {PICTURE}{''.join(summaries)}"
    )


def assert_has_the_points(curve):
    assert curve.rates == pytest.approx([kbps for kbps, _ in POINTS], abs=1e-3)
    assert curve.qualities == pytest.approx([psnr for _, psnr in POINTS])


@pytest.mark.parametrize("log", [hm, vtm, htm])
def test_one_file_may_hold_several_encodes(tmp_path, log):
    (tmp_path / "all.log").write_text("".join(log(*point) for point in POINTS), newline="\r\n")
    assert_has_the_points(viewlab.read_curve(tmp_path / "all.log"))


def test_a_code_page_and_a_missing_last_line_end_do_no_harm(tmp_path):
    text = "Input File: Poznań.yuv\n" + "".join(htm(*point) for point in POINTS).rstrip()
    (tmp_path / "all.log").write_text(text, encoding="cp1250")
    assert_has_the_points(viewlab.read_curve(tmp_path / "all.log"))


@pytest.mark.parametrize("name", ["", "qp*.log"])
def test_a_folder_or_a_pattern_names_several_logs(tmp_path, name):
    for index, point in enumerate(POINTS):
        (tmp_path / f"qp{index}.log").write_text(hm(*point))
    (tmp_path / "qp0.bin").write_bytes(bytes(4))
    assert_has_the_points(viewlab.read_curve(tmp_path / name))


@pytest.mark.parametrize(
    "text",
    [
        "Segmentation fault",
        hm(1, 30).partition("SUMMARY")[0],
        hm(1, 30).partition("30.0000")[0] + "3",
        hm(1, 30) + vtm(2, 31).partition("LayerId")[0],
        hm(1, 30).partition("POC")[0] + hm(2, 31),
        htm(1, 30).rpartition("SUMMARY")[0],
    ],
    ids=["no log", "no summary", "cut figure", "last encode", "first encode", "last layer"],
)
def test_an_unfinished_log_is_refused_by_name(tmp_path, text):
    (tmp_path / "good.log").write_text(hm(*POINTS[0]))
    (tmp_path / "killed.log").write_text(text)
    with pytest.raises(viewlab.InputError, match=r"killed\.log: .*unfinished"):
        viewlab.read_curve(tmp_path)


def test_an_interlaced_encode_counts_once_by_its_frames(tmp_path):
    frames = f"SUMMARY INTERLACED {'-' * 45}\n{figures('a', 100, 31)}"
    (tmp_path / "fields.log").write_text(hm(100, 30) + frames)
    assert viewlab.read_curve(tmp_path / "fields.log").qualities == [31]


def test_a_pattern_that_matches_nothing_is_refused(tmp_path):
    with pytest.raises(viewlab.InputError, match="matches no file"):
        viewlab.read_curve(tmp_path / "*.log")
