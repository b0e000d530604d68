import pytest

from viewlab.metrics.curves import read_curve
from viewlab.support.errors import InputError


def read(tmp_path, text):
    path = tmp_path / "curve.csv"
    path.write_text(text, encoding="utf-8", errors="surrogateescape")
    return read_curve(path)


@pytest.mark.parametrize(
    "text",
    [
        "kbps,psnr\n250.5,30.125\n1234,38\n",
        "\ufeffQP, Y-PSNR (dB), Bitrate [kbit/s]\r\n37, 30.125, 250.5\r\n22, 38, 1234",
        "sep=;\nRate;PSNR\n250,5;30,125\n1.234;38\n",
        "Anchor, run 3;;\n;;\nkbps;psnr;\n250,5;30,125;\n;;\n1\u00a0234;38;\n",
        'kbps,psnr\n"250.5","30.125"\n"1,234",38\n',
        'kbps,psnr\n"250,5","30,125"\n1234,38\n',
        "Mbps\tpsnr_u\tpsnr_y\n0.2505\t1\t30.125\n1.234\t2\t38\n",
        "# bps,frame rate,psnr\n2.505e5,50,30.125\n# slow run\n1234000,50,38\n",
        "# anchor\n# kbps,ssim,psnr\n250.5,0.9,30.125\n1234,0.95,38\n",
        "Qualit\udce9\nAvg. bitrate (bit/s),bits,Mean PSNR-Y\n250500,1,30.125\n1234000,2,38\n",
        "QP,Rate,PSNR,YUV-PSNR\n,[Mb/s],[dB],[dB]\n37,0.2505,30.125,1\n22,1.234,38,2\n",
        "qp,kbps,psnr\n37,250.5,30.125\n22,1234,38\nAverage,742.25,34.06\n",
        "variant,layer,kbps,psnr_y\nmean,texture0,9,9\nmean,all,250.5,30.125\nmean,all,1234,38\n",
    ],
)
def test_every_way_of_saving_a_curve_gives_the_same_points(tmp_path, text):
    curve = read(tmp_path, text)
    assert curve.rates == pytest.approx([250.5, 1234])
    assert (curve.qualities, curve.metric) == ([30.125, 38], "PSNR")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("100,30\n200,33\n", "no row that names"),
        ("kbps,psnr\n100,30\n200\n", "line 3, column 2: .* an empty cell"),
        ("kbps,psnr\n100,n/a\n", "line 2, column 2: .* 'n/a'"),
        ("kbps,psnr\n100,5,30,1\n", "line 2 has more cells"),
        ("kbps;psnr\n1,234;30\n", "'1,234' may have decimals or thousands"),
        ("kbps;psnr\n100.5;30,5\n", "such as 38,5, not '100.5'"),
        ("kbps;psnr\n100;30,5\n200;33.125\n", "such as 38,5, not '33.125'"),
        ("kbps,psnr,PSNR Y\n1,2,3\n", "could each be the quality"),
        ("kbps,psnr,kbps\n1,2,3\n", "line 1: 'kbps' and 'kbps' could each be the rate"),
        ("kbps,psnr\n100,NaN\n", "line 2, column 2: .* 'NaN'"),
        ("kbps,psnr\nMbps,dB\n1,30\n", "line 2: the rate's unit is not that of its title"),
        ("sequence,kbps,psnr\na,1,30\nb,2,31\n", "line 3: sequence 'b' follows 'a'"),
        ("kbps,psnr\n", "no points"),
        pytest.param("kbps,psnr\n" + "1,2\n" * 70_000, "256 KiB limit", id="size"),
        pytest.param('kbps,psnr\n"' + "1" * 200_000, "line 2: .* limit", id="open quote"),
    ],
)
def test_an_unclear_file_is_refused_with_the_place_and_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"curve.csv: .*{cause}"):
        read(tmp_path, text)
