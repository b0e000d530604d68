import math

import numpy as np
import pytest

from viewlab.kernels.metrics.best_match import best_match_errors
from viewlab.metrics.iv_psnr import iv_psnr
from viewlab.video.frame import Frame, chroma_shape


def random_planes(random, shape, top):
    shapes = [shape, *2 * [chroma_shape(*shape)]]
    return [random.integers(0, top + 1, of).astype(np.uint16) for of in shapes]


def errors_by_definition(probe, searched, offsets):
    height, width = probe[0].shape
    first, second = (
        np.stack([luma, *(of.repeat(2, 0).repeat(2, 1)[:height, :width] for of in chroma)], -1)
        for luma, *chroma in (probe, searched)
    )
    around = np.pad(second.astype(np.int64), [(2, 2), (2, 2), (0, 0)], mode="edge")
    candidates = np.stack([around[y : y + height, x : x + width] for y, x in np.ndindex(5, 5)])
    errors = (first + np.array(offsets) - candidates) ** 2
    best = (errors @ [4, 1, 1]).argmin(axis=0)
    return tuple(np.take_along_axis(errors, best[None, ..., None], 0).sum(axis=(0, 1, 2)))


# Few values make ties, and many make errors that a float cannot rank.
@pytest.mark.parametrize("top", [2, 255, 1023, 4095, 65535])
def test_the_kernel_follows_the_definition(top):
    random = np.random.default_rng(top)
    for _ in range(20):
        shape = tuple(random.integers(1, 24, 2))
        pictures = [random_planes(random, shape, top) for _ in range(2)]
        offsets = random.integers(-1, 2, 3) * max(top // 100, 1)
        assert best_match_errors(*pictures, offsets) == errors_by_definition(*pictures, offsets)


def test_the_kernel_refuses_pictures_of_different_sizes():
    random = np.random.default_rng(0)
    with pytest.raises(ValueError, match="of one size"):
        best_match_errors(*(random_planes(random, (4, width), 9) for width in (4, 6)), (0, 0, 0))


def test_a_small_shift_and_a_slight_cast_are_forgiven_but_no_more():
    planes = random_planes(np.random.default_rng(1), (8, 8), 900)
    planes = [np.pad(plane, len(plane) // 2) for plane in planes]
    source = Frame(planes, 10)

    def changed(shift, cast):
        moved = (np.roll(of, shift * len(of) // 16, axis=1) + cast for of in planes)
        return iv_psnr(source, Frame(list(moved), 10))

    perfect = 10 * math.log10(16 * 16 * 1023**2)
    assert changed(2, 10) == pytest.approx(perfect)
    assert max(changed(4, 0), changed(0, 11)) < perfect - 10
