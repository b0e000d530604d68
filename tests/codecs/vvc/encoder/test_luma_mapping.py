"""LMCS's mapping is valid for any picture, and favours the luma values of smooth areas."""

import numpy as np
import pytest

from helpers.vvc_coding import assert_all_agree, vvc_settings
from viewlab.codecs.vvc.encoder.luma_mapping import choose_mapping
from viewlab.codecs.vvc.syntax.aps import Aps, ApsType, read_aps, write_aps
from viewlab.video.frame import Frame, sample_type
from viewlab.video.sequence import Sequence


def stripes(means, spreads, bit_depth=10):
    """A stripe of noise for each mean and spread, which are given at 8 bits."""
    noise = np.random.default_rng(0).normal(size=(len(means), 8, 32))
    luma = np.vstack([m + s * rows for m, s, rows in zip(means, spreads, noise, strict=True)])
    luma = (luma.clip(0, 255.9) * (1 << bit_depth - 8)).astype(sample_type(bit_depth))
    return Frame([luma, luma[::2, ::2].copy(), luma[1::2, ::2].copy()], bit_depth)


@pytest.fixture(scope="module")
def settings():
    return vvc_settings()


def test_smooth_values_get_more_codewords_than_busy_ones(settings):
    codewords = choose_mapping(stripes([56, 184], [1, 8]), settings).codewords(10)
    assert codewords[3] > 64 > codewords[11]


def test_values_that_the_picture_lacks_can_still_be_coded(settings):
    mapping = choose_mapping(stripes([56, 72, 88, 184], [0, 0, 0, 20]), settings)
    assert min(mapping.codewords(10)) >= 48


@pytest.mark.parametrize("bit_depth", [8, 10])
def test_any_picture_gives_a_valid_mapping(bit_depth, settings):
    random = np.random.default_rng(bit_depth)
    for count in range(4, 40):
        means, spreads = random.uniform(-8, 264, count), random.choice([0, 2, 10, 90], count)
        mapping = choose_mapping(stripes([*means, 8, 128], [*spreads, 0, 60], bit_depth), settings)
        mapping.check(bit_depth)
        assert read_aps(write_aps(Aps(ApsType.LMCS, lmcs=mapping))).lmcs == mapping


def test_there_is_none_if_all_values_are_alike_in_texture(settings):
    assert choose_mapping(stripes([40, 120, 200], [3, 3, 3]), settings) is None
    assert choose_mapping(Frame([np.zeros((2, 2), np.uint8)]), settings) is None


def test_there_is_none_if_no_picture_refers_to_another():
    assert choose_mapping(stripes([56, 184], [1, 8]), vvc_settings("jvet-all-intra")) is None


@pytest.mark.parametrize("bit_depth", [8, 10])
def test_the_decoders_agree_on_mapped_pictures(bit_depth):
    clip = Sequence.from_frames([stripes([20, 90, 184, 250], [1, 9, 0, 20], bit_depth)] * 2, 25)
    _, pictures = assert_all_agree(clip, vvc_settings(bit_depth=bit_depth))
    assert all(picture.tool_samples["lmcs"] for picture in pictures)
