"""Both PSNRs of an encode with intensity compensation."""

from statistics import fmean

import pytest

import viewlab
from helpers.views import made_up_views
from viewlab.metrics.psnr import psnr
from viewlab.support.errors import InputError


def encode_darkened(folder, **settings):
    return viewlab.encode(
        made_up_views(2, 96, 64, 3),
        folder / "out.hevc",
        condition="stereo-bitrate",
        qp=22,
        settings={"intensity.offset": -13, **settings},
        recon=folder / "{layer}.y4m",
    )


def test_each_psnr_refers_to_the_picture_that_it_names(tmp_path):
    result = encode_darkened(tmp_path, **{"intensity.method": "global"})
    left, right = (result.layers[name].quality for name in ("texture0", "texture1"))
    assert left["compensated_psnr_y"] == left["psnr_y"]
    assert right["psnr_y"] == pytest.approx(25.6, abs=0.7)  # an error of 13 alone gives 25.85 dB
    undarkened = made_up_views(2, 96, 64, 3).views[1].texture.frames()
    pairs = zip(undarkened, viewlab.open_sequence(tmp_path / "texture1.y4m").frames(), strict=True)
    restored = fmean(psnr(source, decoded)[0] for source, decoded in pairs)
    assert right["compensated_psnr_y"] == pytest.approx(restored, abs=1)


def test_compensation_brings_back_prediction_between_views(tmp_path):
    def inter_view_share(method):
        result = encode_darkened(tmp_path, **{"intensity.method": method})
        shares = [each.prediction for each in result.pictures if each.slice_type == "B"]
        assert all(sum(each.values()) == pytest.approx(1) for each in shares)
        return fmean(each["inter_view"] + each["averaged"] for each in shares)

    assert inter_view_share("global") > inter_view_share("none") + 0.1


def test_compensation_is_refused_with_one_view(tmp_path):
    with pytest.raises(InputError, match="needs two or more views"):
        encode_darkened(tmp_path, **{"intensity.method": "local", "multiview.views": 1})
