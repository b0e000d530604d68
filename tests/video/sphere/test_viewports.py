import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from helpers.spheres import centroid, every_layout, shade, shaded_frame
from viewlab import Frame, InputError, Viewport, open_sequence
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


def described(folder, text):
    (path := folder / "paths.yaml").write_text(
        f"{{scene: courtyard, size: 64x32, fps: 30, {text}}}"
    )
    return open_sequence(path)


def test_a_descriptors_path_spans_its_clip_and_keeps_its_speed_when_that_is_cut(tmp_path):
    paths = "viewports: [{yaw: [210, 300], pitch: [-18, 12]}, {yaw: 5, fov: [60, 40], size: 8x6}]"
    sequence = described(tmp_path, f"projection: erp, frames: 31, {paths}")
    assert sequence.viewports[0] == Viewport(yaw=210, end_yaw=300, pitch=-18, end_pitch=12)
    moving, still = sequence.first(21).first(11).viewports
    assert moving.gaze(1) == pytest.approx((240, -8))
    assert (still.gaze(1), still.fov, still.size) == ((5, 0), (60, 40), (8, 6))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("viewports: [{yaw: 0}]", "'viewports' needs 'projection: erp'"),
        ("projection: erp, viewports: [{pitch: [0, 91]}]", "pitch must be from -90 to 90, not 91"),
        ("projection: erp, viewports: [{yaw: [1, 2, 3]}]", r"viewports\[0\].yaw"),
        ("projection: erp, viewports: [{roll: 3}]", "roll"),
    ],
)
def test_a_bad_path_is_refused_with_its_file(tmp_path, text, message):
    with pytest.raises(InputError, match=f"paths.yaml: .*{message}"):
        described(tmp_path, f"frames: 2, {text}")
