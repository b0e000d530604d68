import numpy as np
import pytest

import viewlab
from helpers.stereo_pairs import shifted_pair, vignetted
from viewlab import Frame
from viewlab.settings.intensity import IntensitySettings
from viewlab.studies.intensity.compensation import add_to_luma, compensate_frame
from viewlab.studies.intensity.matching import overall_shift
from viewlab.studies.intensity.regions import RegionOffsets

METHODS = ["global", "local", "global_local", "hierarchical"]


def compensate(left, right, method, bit_depth=8, **settings):
    frames = (Frame([plane], bit_depth) for plane in (left, right))
    return compensate_frame(*frames, IntensitySettings(method=method, **settings)).planes[0]


def first_pair(name):
    return [next(view.texture.frames()) for view in viewlab.open_sequence(name).views[:2]]


def decibels_nearer(original, before, after):
    errors = [np.mean((plane.astype(float) - original) ** 2) for plane in (before, after)]
    return 10 * np.log10(errors[0] / errors[1])


def test_global_undoes_a_darkening_of_square(data_dir):
    left, right = first_pair("square")
    dark = add_to_luma(right, -13).planes[0]
    assert decibels_nearer(right.planes[0], dark, compensate(left.planes[0], dark, "global")) >= 12


@pytest.mark.parametrize(
    ("name", "loss", "least"),
    [
        *(("square", loss, 9) for loss in (0.25, 0.3, 0.4)),
        ("square", 0.5, 7),
        ("art_cards", 0.5, 9),
        ("ballroom", 0.5, 7),
        ("street", 0.5, 6),
    ],
)
def test_hierarchical_undoes_a_gain_that_falls_toward_the_corners(data_dir, name, loss, least):
    left, right = (frame.planes[0] for frame in first_pair(name))
    dark = vignetted(right, loss)
    assert decibels_nearer(right, dark, compensate(left, dark, "hierarchical")) >= least


@pytest.mark.parametrize("shift", [(0, 0), (90, 0), (-41, 6)])
def test_the_overall_shift_is_found_whatever_the_brightness(shift):
    left, right = shifted_pair((400, 120), shift)
    assert overall_shift(left, vignetted(right, 0.4) + 50, 8) == shift


def test_a_wide_shift_is_found_in_a_large_real_picture(data_dir):
    luma = next(viewlab.open_sequence("square_1080p.mov").frames()).planes[0]
    assert overall_shift(luma[5:, :1500], luma[:-5, 350:1850] // 2, 8) == (350, -5)


def test_global_leaves_out_the_margins_that_one_camera_sees():
    left, right = shifted_pair((200, 64), (32, 0))
    left[:, :32], right[:, -32:] = 255, 20
    assert (compensate(left, right - 13, "global") == right).all()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("bit_depth", [8, 10])
def test_an_offset_is_undone_in_a_pair_that_is_not_rectified(method, bit_depth):
    planes = shifted_pair((203, 101), (-14, 5), blurs=(0.5, 3))
    left, right = (Frame([plane]).at_bit_depth(bit_depth).planes[0] for plane in planes)
    result = compensate(left, right - (2 << bit_depth - 8), method, bit_depth)
    assert (result == right)[:88, 16:].mean() > 0.9


def test_each_gain_rule_comes_as_near_as_it_is_allowed_to():
    left, _ = shifted_pair((128, 96))
    faint = np.rint(120 + (left - 120.0) * 0.7).astype(np.uint8)
    results = [compensate(left, faint, "hierarchical", gain=g) for g in ("any", "bounded", "one")]
    free, bounded, fixed = (np.abs(plane.astype(int) - left).mean() for plane in results)
    assert free < bounded < fixed
    assert (compensate(left, faint, "hierarchical", gain_limit=0) == results[2]).all()


@pytest.mark.parametrize(
    ("loss", "threshold", "bit_depth", "steps"),
    [(0.3, 2, 8, [2, 16]), (0, 2, 8, [1, 4, 16]), (0.3, 20, 10, [1, 4, 16])],
)
def test_only_an_iris_splits_inner_from_outer(monkeypatch, loss, threshold, bit_depth, steps):
    left, right = (Frame([p]).at_bit_depth(bit_depth).planes[0] for p in shifted_pair((128, 96)))
    counts = []
    monkeypatch.setattr(RegionOffsets, "match", lambda _, regions: counts.append(len(regions)))
    compensate(left, vignetted(right, loss) - 9, "hierarchical", bit_depth, threshold=threshold)
    assert counts == steps


def test_each_region_gets_its_own_offset():
    left, right = shifted_pair((128, 96))
    faults = np.arange(16, dtype=np.uint8).reshape(4, 4).repeat(24, 0).repeat(32, 1)
    offsets = RegionOffsets(left, right - faults, 8, 8)
    offsets.match(offsets.grid(2))
    offsets.match(offsets.grid(4))
    assert (offsets.per_sample() == faults).all()


def test_the_inner_region_is_an_ellipse_with_its_own_offset():
    left, right = shifted_pair((256, 192))
    y, x = 2 * np.mgrid[0.5:24, 0.5:32] / [[[24]], [[32]]] - 1
    faults = np.where(np.hypot(x, y) <= 0.7, 3, 20).astype(np.uint8).repeat(8, 0).repeat(8, 1)
    offsets = RegionOffsets(left, right - faults, 8, 8)
    inner = offsets.centre(0.7)
    offsets.match([inner, ~inner])
    assert (offsets.per_sample() == faults).all()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("size", [(1, 1), (2, 37), (33, 3), (19, 21)])
@pytest.mark.parametrize("block", [2, 16])
def test_any_size_works_and_only_luma_changes(method, size, block):
    chroma = np.full(((size[1] + 1) // 2, (size[0] + 1) // 2), 77, np.uint8)
    base, other = (Frame([np.full(size[::-1], y, np.uint8), chroma, chroma]) for y in (100, 80))
    result = compensate_frame(base, other, IntensitySettings(method=method, block=block))
    assert result.digest() == base.digest()
