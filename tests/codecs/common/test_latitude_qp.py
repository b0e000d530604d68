from fractions import Fraction

import numpy as np
import pytest

from viewlab.codecs.common.lookahead.latitude_qp import block_weights, weigh_by_latitude
from viewlab.codecs.common.lookahead.source import SourcePicture
from viewlab.settings.overlays import Overlay
from viewlab.settings.resolve import resolve_settings
from viewlab.video.frame import VideoFormat
from viewlab.video.sphere.geometry import Layout


def weighed(picture):
    settings = resolve_settings("all-intra", Overlay({"ctu_size": 16}, "test"))
    (result,) = weigh_by_latitude([picture], settings, VideoFormat(256, 128, Fraction(30)))
    return result


def test_erp_weights_follow_the_cosine_of_the_latitude():
    latitudes = (np.arange(16) + 0.5 - 8) * np.pi / 16
    expected = 256 * np.cos(latitudes) / np.cos(latitudes).mean()
    assert np.abs(block_weights(Layout("erp", 256, 128)) - expected[:, None]).max() <= 1


@pytest.mark.parametrize(
    "layout", [Layout("perp", 200, 100), Layout("eap", 256, 128), Layout("cmp", 108, 72)], ids=str
)
def test_every_layout_has_a_weight_for_each_block_with_a_mean_of_one(layout):
    width, height = layout.frame_size
    weights = block_weights(layout)
    assert weights.shape == (-(-height // 8), -(-width // 8))
    assert weights.mean() == pytest.approx(256, abs=0.5)


def test_a_quarter_of_the_weight_is_three_qp_steps_more():
    picture = weighed(SourcePicture(None, None))
    means = picture.weights.reshape(8, 2, 16, 2).mean(axis=(1, 3)) / 256
    assert np.abs(picture.qp_offsets + 1.5 * np.log2(means)).max() <= 0.51


def test_it_builds_on_the_weights_and_offsets_of_adaptive_qp():
    alone = weighed(SourcePicture(None, None))
    offsets, weights = np.full((8, 16), -3, np.int8), np.full((16, 32), 512, np.uint16)
    both = weighed(SourcePicture(None, None, offsets, weights))
    assert (both.qp_offsets == alone.qp_offsets - 3).all()
    assert (both.weights == 2 * alone.weights).all()
