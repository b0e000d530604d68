import numpy as np
import pytest
from scipy.spatial import KDTree

import viewlab
from helpers.spheres import anchor_file, every_layout, noise_frame, shaded_frame
from viewlab import Frame, InputError
from viewlab.metrics.icosahedron import icosahedron_points
from viewlab.metrics.sphere import SPHERE_METRICS, sphere_weights, ws_psnr
from viewlab.video.sphere.geometry import Layout

# Y, U and V by 360Lib 13.2, and how near we must come.
FIGURES_OF_360LIB = {
    "psnr": ((31.4424, 38.7627, 42.8491), 0.0001),
    "ws_psnr": ((31.0260, 38.2797, 42.8347), 0.001),
    "s_psnr": ((31.0213, 38.2892, 42.8573), 0.03),
    "cpp_psnr": ((31.3871, 38.5764, 42.9002), 0.1),
}


def test_the_metrics_agree_with_360lib(data_dir):
    coded = anchor_file(data_dir, "park_coded.y4m")
    quality = viewlab.measure(data_dir / "park.yaml", coded, frames=2)
    for name, (expected, tolerance) in FIGURES_OF_360LIB.items():
        measured = [quality[f"{name}_{plane}"] for plane in "yuv"]
        assert measured == pytest.approx(expected, abs=tolerance), name


@pytest.mark.parametrize(("row", "expected"), [(0, 36.474), (1, 32.646)])
def test_an_error_counts_by_the_latitude_of_its_row(row, expected):
    reference, test = np.zeros((2, 4, 8), np.uint8)
    test[row] = 10
    measured = ws_psnr(Frame([reference]), Frame([test]), Layout("erp", 8, 4))
    assert measured == pytest.approx([expected], abs=0.001)


@every_layout
def test_each_metric_averages_over_the_sphere_in_every_projection(layout):
    test = shaded_frame(layout)
    grey = Frame([np.full_like(plane, 512) for plane in test.planes], 10)
    # The square of each coordinate of a unit vector averages 1/3.
    expected = 10 * np.log10(1020**2 / ((200**2 + 300**2 + 250**2) / 3))
    for name, metric in SPHERE_METRICS.items():
        assert metric(grey, test, layout) == pytest.approx(3 * [expected], abs=0.02), name


@pytest.mark.parametrize("projection", ["cmp", "eac"])
def test_cube_weights_are_the_solid_angles_of_the_samples(projection):
    edges = np.linspace(-1, 1, 65)
    x = np.tan(edges * np.pi / 4) if projection == "eac" else edges
    from_centre = np.arctan(np.outer(x, x) / np.sqrt(1 + np.add.outer(x * x, x * x)))
    angles = np.tile(np.diff(np.diff(from_centre, axis=0), axis=1), (2, 3))
    weights = sphere_weights(Layout(projection, 192, 128), 0)
    assert weights / weights.sum() == pytest.approx(angles / (4 * np.pi), rel=0.001)


def test_padding_counts_for_nothing():
    layout = Layout("perp", 64, 32)
    reference, test = noise_frame(layout), noise_frame(layout)
    for index, plane in enumerate(test.planes):
        plane[sphere_weights(layout, index) == 0] ^= 0xFF
    assert np.count_nonzero(reference.planes[1] != test.planes[1]) == 2 * 4 * 16
    for metric in SPHERE_METRICS.values():
        assert metric(reference, test, layout) == (999.99,) * 3


def test_only_the_chosen_columns_count():
    layout = Layout("perp", 64, 32)
    reference = Frame([np.zeros_like(plane) for plane in noise_frame(layout).planes])
    test = noise_frame(layout)
    test.planes[0][:, 8:16] = test.planes[1][:, 4:8] = test.planes[2][:, 4:8] = 1
    columns = np.arange(80) < 16
    assert ws_psnr(reference, test, layout, columns) == pytest.approx(3 * [48.131], abs=0.001)
    with pytest.raises(InputError, match="no sample"):
        ws_psnr(reference, test, layout, np.arange(80) < 8)


def test_the_icosahedron_has_each_vertex_once_and_evenly_spaced():
    points = np.stack(icosahedron_points(4), axis=-1)
    assert len(points) == 2562
    spacing = KDTree(points).query(points, k=2)[0][:, 1]
    assert spacing.max() < 1.25 * spacing.min()
