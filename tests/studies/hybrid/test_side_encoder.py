"""Sender and receiver on uncoded views, where the right answers are known."""

import random
from fractions import Fraction

import numpy as np
import pytest
from scipy.ndimage import shift as spline_shift

from helpers.hybrids import in_colour, panning_pairs, receive, side_packets, uncoded_views
from helpers.stereo_pairs import shifted_pair
from viewlab.kernels.studies.hybrid import FRESH_MODELS, blank_field, read_field, write_field
from viewlab.metrics.psnr import psnr
from viewlab.studies.hybrid.ingredients import DC, DETAIL
from viewlab.studies.hybrid.measures import HybridMeter
from viewlab.studies.hybrid.side_rate import Budget, Steering

CLEANUPS = ["none", "spatial", "temporal", "both", "joint"]


def measured(instants, **values):
    packets = side_packets(instants, **values)
    meter = HybridMeter(instants[0].left.width, instants[0].left.height)
    for picture, views in zip(receive(packets, instants), instants, strict=True):
        meter.add(picture, views.left, views.original)
    return meter.quality(), 8 * 30 * sum(len(p.to_bytes()) for p in packets) / len(packets) / 1000


@pytest.fixture(scope="module")
def noisy():
    return uncoded_views(panning_pairs((320, 200), 17, noise=16))


@pytest.mark.parametrize("shift", [(40, 0), (-40, 2), (10, -4)])
def test_a_shift_of_up_to_an_eighth_of_the_width_rebuilds_the_view_exactly(shift):
    instants = uncoded_views(panning_pairs((320, 192), 1, shift))
    (picture,) = receive(side_packets(instants, side_kbps=60), instants)
    assert picture.field[12, 20][["x", "y", "mode"]].item() == (4 * shift[0], 4 * shift[1], DC)
    for step, ours, true in zip(
        (1, 2, 2), picture.frame.planes, instants[0].original.planes, strict=True
    ):
        middle = np.s_[64 // step : 128 // step, 64 // step : 256 // step]
        assert np.array_equal(ours[middle], true[middle])


def test_vectors_have_quarter_samples():
    left, _ = shifted_pair((192, 128))
    right = np.rint(spline_shift(left.astype(float), (0, -5.25), mode="nearest")).astype(np.uint8)
    instants = uncoded_views([(in_colour(left), in_colour(right))])
    (picture,) = receive(side_packets(instants, side_kbps=15), instants)
    assert picture.field[8, 12][["x", "y", "mode"]].item() == (21, 0, DC)


def test_the_detail_mode_is_not_harmed_by_a_darker_left_camera():
    ((left, right),) = panning_pairs((192, 128), 1)
    instants = uncoded_views([(in_colour(left.planes[0] - 30), right)])
    plain, detailed = (
        receive(side_packets(instants, side_kbps=30, detail=detail), instants)[0]
        for detail in (False, True)
    )
    assert (detailed.field["mode"] == DETAIL).mean() > 0.9
    assert psnr(right, detailed.frame)[0] > psnr(right, plain.frame)[0] + 6
    assert np.array_equal(detailed.frame.planes[1], detailed.enlarged.planes[1])


def test_steady_disparities_are_sent_as_pdc():
    instants = uncoded_views(panning_pairs((192, 128), 5))
    quality, _ = measured(instants, side_kbps=9, cleanup="none")
    assert quality.mode_shares["pdc"] > 0.6
    assert quality.mode_shares["na"] + quality.mode_shares["dc"] == pytest.approx(1)


@pytest.mark.parametrize("cleanup", CLEANUPS)
def test_each_clean_up_meets_the_rate_and_the_temporal_ones_end_the_flicker(noisy, cleanup):
    quality, kbps = measured(noisy, side_kbps=20, cleanup=cleanup)
    assert kbps == pytest.approx(20, rel=0.05)
    assert quality.psnr_y > quality.upscaled_psnr_y
    assert (quality.flicker > 0.02) if cleanup in ("none", "spatial") else (quality.flicker == 0)


@pytest.mark.parametrize("seed", range(20))
def test_the_receiver_rebuilds_the_senders_pictures_at_any_size(seed):
    draw = random.Random(seed)
    size = 2 * draw.randint(8, 75), 2 * draw.randint(8, 50)
    instants = uncoded_views(panning_pairs(size, 5, (draw.randint(-2, 2), 0), noise=12))
    packets = side_packets(
        instants,
        side_kbps=draw.choice([1, 10, 50, 5000]),
        cleanup=CLEANUPS[seed % 5],
        detail=draw.random() < 0.5,
        refresh_period=draw.randint(1, 5),
    )
    # The receiver checks each picture against the sender's checksum.
    assert all(picture.field is not None for picture in receive(packets, instants))


def test_the_longest_vectors_survive_the_syntax():
    field, copy = blank_field(32, 8), blank_field(32, 8)
    field["mode"], field["x"], field["y"] = DC, [16383, -16383, 0, 1], [-16383, 16383, 16383, 0]
    data, models = write_field(field, None, FRESH_MODELS, False)
    assert read_field(data, copy, None, FRESH_MODELS, False) == models
    assert np.array_equal(copy, field)
    with pytest.raises(ValueError, match="do not end"):
        read_field(data + b"\0", copy, None, FRESH_MODELS, False)


@pytest.mark.parametrize("seed", range(20))
def test_steering_meets_the_total_whatever_the_pictures_need(seed):
    draw, steering, count = random.Random(seed), Steering(), 17 + 5 * seed
    budget, total = Budget(Fraction(8000 * count), count, 30), 0
    for index in range(count):
        need, fall = draw.uniform(2e3, 4e4), draw.uniform(0.5, 1)

        def trial(lagrangian, need=need, fall=fall):
            return (int(need * (lagrangian / 2e4) ** -fall),) * 2

        budget.spend(bits := steering.meet(budget.share(index), trial))
        total += bits
    assert total == pytest.approx(8000 * count, rel=0.005)


def test_the_temporal_error_is_the_change_of_the_error(noisy):
    views = noisy[0]
    (picture,) = receive(side_packets([views]), [views])
    meter = HybridMeter(320, 200)
    for offset in (0, 3, 3, 0):
        meter.add(picture, views.left, in_colour(views.original.planes[0] + offset))
    assert meter.quality().temporal_error == meter.quality().upscaled_temporal_error == 2
