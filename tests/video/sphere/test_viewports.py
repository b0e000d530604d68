import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from helpers.spheres import centroid, every_layout, shade, shaded_frame
from viewlab import Frame, InputError, Viewport
from viewlab.video.sphere.geometry import Layout
from viewlab.video.sphere.viewports import view_renderers

ERP = Layout("erp", 360, 180)


@every_layout
@pytest.mark.parametrize(("yaw", "pitch"), [(0, 0), (180, -20), (-400, 35)])
def test_a_viewport_is_a_pinhole_camera_in_every_projection(layout, yaw, pitch):
    viewport = Viewport(yaw=yaw, pitch=pitch, fov=(90, 60), size=(41, 25))
    picture = next(view_renderers(layout, viewport, 1))(shaded_frame(layout))
    camera = Rotation.from_euler("ZY", [yaw, -pitch], degrees=True)
    luma, chroma, _ = picture.planes
    for plane, step in ((luma, 1), (chroma, 2)):
        rows, columns = np.indices(plane.shape).reshape(2, -1)
        x, y = (2 * step * columns + 1) / 41 - 1, 1 - step * (2 * rows + 1) / 25
        rays = camera.apply(np.stack([np.ones_like(x), x, y * math.tan(math.pi / 6)], axis=-1))
        assert np.abs(plane.ravel() - shade(*rays.T)).max() < 2.5


def test_yaw_turns_right_and_pitch_turns_up():
    luma = np.zeros((180, 360), np.uint8)
    luma[59:61, 219:221] = 255
    render = next(view_renderers(ERP, Viewport(yaw=40, pitch=30, fov=(20, 20), size=(32, 32)), 1))
    assert centroid(render(Frame([luma])).planes[0]) == pytest.approx((15.5, 15.5), abs=0.1)


def test_a_moving_viewport_runs_from_the_first_picture_to_the_last():
    viewport = Viewport(yaw=170, end_yaw=190, pitch=10)
    gazes = [renderer.gaze for renderer in view_renderers(ERP, viewport, 3)]
    assert gazes == [(170, 10), (180, 10), (190, 10)]


def test_a_viewport_at_rest_keeps_its_mapping():
    first, *others = view_renderers(ERP, Viewport(yaw=0.1, end_yaw=0.1), 7)
    assert others == 6 * [first]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"yaw": math.nan}, "yaw"),
        ({"end_yaw": math.inf}, "yaw"),
        ({"end_pitch": 91}, "pitch"),
        ({"fov": (180, 90)}, "field of view"),
        ({"size": (0, 10)}, "samples a side"),
    ],
)
def test_an_impossible_viewport_is_refused(fields, cause):
    with pytest.raises(InputError, match=cause):
        Viewport(**fields)
