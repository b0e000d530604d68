from fractions import Fraction

import numpy as np
import pytest

import viewlab
from viewlab.video.frame import Frame, chroma_shape, sample_type
from viewlab.video.synthesis import render, render_at, synthesized_views
from viewlab.video.view import Camera

WIDTH, HEIGHT = 64, 4
COLUMNS = np.arange(WIDTH)


def camera(position, z_near=25, z_far=1e9, shift=0):
    """By default, a step of 1 moves depth 0 by nothing and depth 255 by 4 samples."""
    return Camera(focal=100, position=position, shift=shift, z_near=z_near, z_far=z_far)


def picture(row, bit_depth=8):
    plane = np.broadcast_to(row, (HEIGHT, WIDTH)).astype(sample_type(bit_depth))
    return Frame((plane,), bit_depth)


def box(start, end, inside, outside):
    return np.where((start <= COLUMNS) & (end > COLUMNS), inside, outside)


def first_row(frame):
    return frame.planes[0][0].tolist()


def random_view(random, width, height, bit_depth, source):
    shapes = [(height, width), *2 * [chroma_shape(height, width)]]
    *planes, depth = (
        random.integers(0, 1 << bit_depth, shape, sample_type(bit_depth))
        for shape in [*shapes, (height, width)]
    )
    return Frame(planes, bit_depth), Frame((depth,), bit_depth), source


@pytest.mark.parametrize(("position", "start"), [(1, 12), (-1, 20)])
@pytest.mark.parametrize("sign", [1, -1])
def test_an_object_appears_once_and_background_fills_its_place(position, start, sign):
    source = camera(0, z_near=sign * 25, z_far=sign * 1e9)
    view = picture(box(16, 20, 200, 50)), picture(box(16, 20, 255, 0)), source
    moved = render([view], camera(sign * position))
    assert first_row(moved) == box(start, start + 4, 200, 50).tolist()


@pytest.mark.parametrize(("depth", "disparity"), [(0, 2), (128, 26.094), (255, 50)])
def test_the_balloons_cameras_move_a_ramp_by_the_published_disparity(depth, disparity):
    source = Camera(focal=2241.25607, position=0, z_near=448.251214, z_far=11206.28035)
    view = picture(16 * COLUMNS, 10), picture(depth), source
    moved = render([view], source.model_copy(update={"position": 10}))
    assert first_row(moved)[4] / 16 - 4 == pytest.approx(disparity, abs=1 / 8)


@pytest.mark.parametrize("shift", [0.25, 0.5, -1.75])
def test_a_wave_moves_by_fractions_of_a_sample(shift):
    def wave(columns):
        return np.round(512 + 400 * np.sin(columns / 2))

    moved = render([(picture(wave(COLUMNS), 10), picture(0), camera(0))], camera(0, shift=shift))
    assert np.abs(first_row(moved) - wave(COLUMNS - shift))[8:-8].max() <= 5


def test_chroma_moves_half_as_far():
    texture, _, source = random_view(np.random.default_rng(1), WIDTH, HEIGHT, 8, camera(0))
    moved = render([(texture, picture(255), source)], camera(1))
    for plane, original, step in zip(moved.planes, texture.planes, (4, 2, 2), strict=True):
        assert np.array_equal(plane[:, :-step], original[:, step:])


def test_test_views_run_left_to_right_and_weigh_the_nearer_camera_more():
    views = [(picture(value), picture(0), camera(x)) for value, x in [(80, 0), (0, -1), (240, 3)]]
    values = [first_row(frame)[30] for frame in synthesized_views(views)]
    assert values == [20, 40, 60, 120, 160, 200]


def test_with_negative_depth_ranges_the_greatest_position_is_leftmost():
    views = [(picture(100 * x), picture(0), camera(x, z_near=-25, z_far=-1e9)) for x in (0, 1)]
    assert first_row(render_at(views, Fraction(1, 4)))[30] == 75


def test_the_nearer_surface_wins_across_views_of_unlike_depth_ranges():
    far = picture(10), picture(255), camera(0, z_near=100)
    near = picture(200), picture(128), camera(2, z_near=10)
    assert first_row(render([far, near], camera(1)))[30] == 200
    assert first_row(render([near, far], camera(1)))[30] == 200


def test_the_other_view_shows_what_one_view_hides():
    def seen_from(position):
        start = 30 - 4 * position
        texture, depth = box(start, start + 10, 250, 2 * COLUMNS), box(start, start + 10, 255, 0)
        return picture(texture), picture(depth), camera(position)

    rendered = render([seen_from(-3), seen_from(3)], camera(0))
    errors = np.flatnonzero(rendered.planes[0][0] != seen_from(0)[0].planes[0][0])
    assert set(errors) <= {28, 29, 40, 41}  # the background that travels with the outline


@pytest.mark.parametrize("seed", range(20))
def test_any_size_and_geometry_gives_a_picture_and_a_camera_gives_its_own(seed):
    random = np.random.default_rng(seed)
    width, height = random.integers(1, 24, 2).tolist()
    bit_depth = [8, 10, 16][seed % 3]
    z_near = [25, 0.5, 1e-300, 1e8][seed % 4]
    views = [random_view(random, width, height, bit_depth, camera(x, z_near)) for x in (0, 1)]
    for position in (Fraction(-1), Fraction(1, 3), Fraction(2)):
        assert str(render_at(views, position)) == str(views[0][0])
    for index, (texture, _, source) in enumerate(views):
        assert render_at(views, Fraction(index)).digest() == texture.digest()
        assert render(views, source).digest() == texture.digest()


@pytest.mark.parametrize("name", ["courtyard-3view", "meadow-3view"])
def test_the_outer_views_of_a_scene_give_its_centre_view(name):
    centre, *outer = (
        (next(view.texture.frames()), next(view.depth.frames()), view.camera_at(0))
        for view in viewlab.open_sequence(name).views
    )
    assert min(viewlab.psnr(centre[0], render(outer, centre[2]))) > 38
