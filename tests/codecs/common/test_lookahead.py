"""The temporal filter and adaptive QP: closed forms on made-up clips, and standard streams."""

from fractions import Fraction

import numpy as np
import pytest

from helpers.coding import assert_all_agree, encode, made_up_clip, settings_of
from viewlab.codecs.common.lookahead.adaptive_qp import adapt_qp
from viewlab.codecs.common.lookahead.source import SourcePicture
from viewlab.codecs.common.lookahead.temporal_filter import filter_temporally
from viewlab.codecs.common.planning.gop import plan_pictures
from viewlab.video.frame import Frame, sample_type
from viewlab.video.sequence import Sequence

BOTH = {"temporal_filter": True, "adaptive_qp": True}


def sources(lumas, settings, bit_depth=8, qp_offsets=None):
    for plan in plan_pictures(settings, len(lumas), Fraction(25)):
        frame = Frame([lumas[plan.index].astype(sample_type(bit_depth))], bit_depth)
        yield SourcePicture(plan, frame, qp_offsets)


def filtered(lumas, settings, bit_depth=8):
    pictures = filter_temporally(sources(lumas, settings, bit_depth), settings.gop)
    return {picture.plan.index: picture.frame.planes[0] for picture in pictures}


def texture(seed, shape=(64, 64)):
    return np.random.default_rng(seed).integers(32, 224, shape)


@pytest.mark.parametrize("condition", ["random-access", "low-delay", "low-delay-p", "all-intra"])
@pytest.mark.parametrize(
    ("size", "bit_depth", "values"),
    [((70, 38), 8, {"qp": 51}), ((2, 2), 8, {"ctu_size": 16}), ((40, 74), 10, {"qp": 0})],
)
def test_the_streams_are_standard(condition, size, bit_depth, values):
    settings = settings_of(condition, preset="fast", tools=BOTH, **values)
    assert_all_agree(made_up_clip("graphics", *size, 10, bit_depth), settings)


def test_luma_alone_gives_the_same_bytes_on_any_number_of_threads():
    frames = [Frame(frame.planes[:1]) for frame in made_up_clip("scene", 90, 70, 19).frames()]
    sequence = Sequence.from_frames(frames, 25)
    settings = settings_of(preset="fast", tools=BOTH, intra_period=8, qp_group_size=8)
    assert assert_all_agree(sequence, settings)[0] == encode(sequence, settings, threads=3)[0]


@pytest.mark.parametrize("bit_depth", [8, 10])
def test_the_filter_removes_noise_along_the_motion(bit_depth):
    scale = 1 << bit_depth - 8
    still = texture(0, (24, 48)).repeat(4, 0).repeat(4, 1) * scale
    clean = [still[index : index + 64, 2 * index : 2 * index + 128] for index in range(25)]
    random = np.random.default_rng(1)
    noisy = [luma + random.integers(-3 * scale, 3 * scale + 1, luma.shape) for luma in clean]
    result = filtered(noisy, settings_of(), bit_depth)
    assert np.var(result[16] - clean[16]) < np.var(noisy[16] - clean[16]) / 3
    assert np.array_equal(result[7], noisy[7])


def test_the_filter_does_not_mix_in_another_scene():
    lumas = [texture(0)] + 16 * [texture(1)]
    assert np.mean((filtered(lumas, settings_of(qp=22))[0] - lumas[0]) ** 2) < 1


def test_in_low_delay_the_filter_neither_waits_nor_acts():
    settings = settings_of("low-delay")
    lumas = [texture(0) + texture(seed) % 4 for seed in range(12)]
    pending = sources(lumas, settings)
    pictures = filter_temporally(pending, settings.gop)
    assert all(np.array_equal(next(pictures).frame.planes[0], luma) for luma in lumas[:9])
    assert next(pending).plan.index == 9


def test_the_lookahead_is_bounded_by_the_gop():
    settings = settings_of()
    pending = sources(200 * [texture(0, (8, 8))], settings)
    pictures = adapt_qp(filter_temporally(pending, settings.gop), settings)
    for _ in range(100):
        next(pictures)
    assert len(list(pending)) >= 100 - 4 * settings.gop.size


def test_a_block_that_sixteen_pictures_share_is_twelve_qp_steps_finer():
    """3 log2(16), against blocks that are new in every picture."""
    lumas = [np.hstack([texture(0), texture(seed + 1)]) for seed in range(16)]
    settings = settings_of("low-delay", qp=22, qp_group_size=32)
    offsets = next(adapt_qp(sources(lumas, settings), settings)).qp_offsets
    assert (offsets[:, -1] - offsets[:, 0]).tolist() == [12, 12]


def test_given_offsets_are_added():
    settings, lumas = settings_of(qp_group_size=32), 5 * [texture(0)]
    given = np.array([[1, -2], [3, 0]], np.int8)
    plain = next(adapt_qp(sources(lumas, settings), settings))
    added = next(adapt_qp(sources(lumas, settings, qp_offsets=given), settings))
    assert np.array_equal(added.qp_offsets, plain.qp_offsets + given)
