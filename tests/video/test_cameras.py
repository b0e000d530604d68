from fractions import Fraction

import pytest

from viewlab.video.cameras import disparity_line, displacement
from viewlab.video.view import Camera


def balloons(position, shift=0):
    return Camera(
        focal=2241.25607, position=position, shift=shift, z_near=448.251214, z_far=11206.28035
    )


@pytest.mark.parametrize(("depth", "samples"), [(0, 2), (128, 26.094), (255, 50)])
def test_balloons_gives_the_published_disparities(depth, samples):
    moved = displacement(balloons(0), balloons(10), Fraction(depth, 255))
    assert float(moved) == pytest.approx(-samples, abs=5e-4)


@pytest.mark.parametrize("bit_depth", [8, 10])
@pytest.mark.parametrize("target", [balloons(10), balloons(-7, shift=3.3)])
def test_the_line_rounds_to_the_nearest_quarter_sample(bit_depth, target):
    scale, offset = disparity_line(balloons(0), target, bit_depth)
    top = (1 << bit_depth) - 1
    for depth in range(top + 1):
        exact = 4 * displacement(balloons(0), target, Fraction(depth, top))
        assert abs((scale * depth + offset >> 16) - exact) < 0.51


def test_a_shift_moves_every_depth_alike():
    assert disparity_line(balloons(0), balloons(0, shift=9), 8) == (0, (36 << 16) + (1 << 15))
