"""The model of view-synthesis optimisation, against the renderer itself."""

import numpy as np
import pytest

from helpers.annex_i import scene
from viewlab.codecs.common.padding import padded_picture
from viewlab.kernels.synthesis.error_model import RenderedError
from viewlab.video.cameras import disparity_line
from viewlab.video.frame import Frame, luma_of
from viewlab.video.synthesis import synthesized_views

SIDE = 16


@pytest.fixture(scope="module")
def views():
    return [
        (luma_of(next(of.texture.frames())), luma_of(next(of.depth.frames())), of.camera_at(0))
        for of in scene(200, 104).views
    ]


def model_of(views, count=3):
    (own, *_), camera = views, views[0][2]

    def pictures(view):
        return padded_picture(view[0].planes), padded_picture(view[1].planes), None, None

    neighbours = [
        (pictures(of), disparity_line(camera, of[2], 8), disparity_line(of[2], camera, 8))
        for of in views[1:]
    ]
    return RenderedError(pictures(own), neighbours, count)


def rendered(views):
    return np.array([frame.planes[0] for frame in synthesized_views(views)], int)


def test_the_model_follows_the_error_of_real_renderings(views):
    model, wanted, draw = model_of(views), rendered(views), np.random.default_rng(0)
    (texture, depth, camera), *others = views
    real, modelled = [], []
    for _ in range(40):
        x, y = SIDE * draw.integers(12), SIDE * draw.integers(6)
        plane = depth.planes[0].astype(int)
        plane[y : y + SIDE, x : x + SIDE] += draw.integers(-60, 60)
        wrong = Frame([plane.clip(0, 255).astype(np.uint8)])
        real.append(((rendered([(texture, wrong, camera), *others]) - wanted) ** 2).sum())
        modelled.append(model.added_error(padded_picture(wrong.planes), x, y, SIDE))
    assert np.corrcoef(real, modelled)[0, 1] > 0.95
    assert sum(modelled) == pytest.approx(sum(real), rel=0.25)


def test_the_right_depth_adds_no_error(views):
    assert model_of(views).added_error(padded_picture(views[0][1].planes), 64, 32, 64) == 0


def test_steepness_sums_the_squared_steps_to_both_sides(views):
    steps = np.diff(views[0][0].planes[0].astype(int)) ** 2
    both = np.pad(steps, ((0, 0), (1, 0))) + np.pad(steps, ((0, 0), (0, 1)))
    assert np.array_equal(model_of(views, 0).steepness(), both.reshape(13, 8, 25, 8).sum((1, 3)))
