"""The generalised cubemap and the viewport paths, against 360Lib 13.2 and closed forms.

The folder `360lib` holds that program's outputs for PANORAMA, under its settings for GCMP: the
first picture with faces of 32, and VTM 16.0's stream of both pictures with faces of 64.
"""

from pathlib import Path

import numpy as np
import pytest

import viewlab
from helpers.spheres import noise_frame
from viewlab import Frame
from viewlab.metrics.sphere import sphere_weights
from viewlab.video.sphere.conversion import Converter
from viewlab.video.sphere.geometry import Layout, layout_with_samples
from viewlab.video.sphere.names import NamedProjection

OUTPUTS = Path(__file__).parent / "360lib"
PANORAMA = """
scene: courtyard
projection: erp
size: 256x128
fps: 30
frames: 2
viewports:
  - {yaw: [210, 300], pitch: [-18, 12], size: 160x90, psnr_filter: bilinear}
  - {yaw: [30, 120], pitch: [-44, -14], size: 160x90, psnr_filter: bilinear}
"""
CUBE = Layout("gcmp", 96, 64)


@pytest.fixture(scope="module")
def panorama(tmp_path_factory):
    (path := tmp_path_factory.mktemp("panorama") / "panorama.yaml").write_text(PANORAMA)
    return viewlab.open_sequence(path)


def coded():
    return viewlab.open_sequence(OUTPUTS / "gcmp.vvc", fps=30)


def by_plane(quality, prefix):
    return [quality[f"{prefix}psnr_{plane}"] for plane in "yuv"]


def test_the_faces_and_their_guard_bands_are_360libs(panorama):
    expected = next(viewlab.open_sequence(OUTPUTS / "gcmp_112x96_30fps_8bit.yuv").frames())
    own = Converter(Layout("erp", 256, 128), CUBE)(next(panorama.frames()))
    for plane, other in zip(own.planes, expected.planes, strict=True):
        assert np.abs(plane.astype(int) - other).max() <= 2
    assert min(viewlab.psnr(expected, own)) > 55


def test_ws_psnr_at_the_codec_is_360libs(panorama, tmp_path):
    deep = viewlab.Sequence.from_frames([of.at_bit_depth(10) for of in panorama.frames()], 30)
    viewlab.convert(deep, tmp_path / "input.y4m", to="gcmp")
    quality = viewlab.measure(tmp_path / "input.y4m", coded())
    assert by_plane(quality, "ws_") == pytest.approx([33.0680, 36.9803, 37.7275], abs=0.01)


def test_the_figures_end_to_end_and_along_the_paths_are_360libs(panorama):
    quality = viewlab.measure(panorama, coded())
    assert by_plane(quality, "ws_") == pytest.approx([32.5276, 36.5049, 37.1394], abs=0.01)
    paths = [quality["viewport0_psnr_y"], quality["viewport1_psnr_y"]]
    assert paths == pytest.approx([35.9268, 35.2936], abs=0.02)
    assert quality["viewport_psnr_y"] == pytest.approx(np.mean(paths))


def test_the_weights_add_up_to_the_sphere_and_the_guard_bands_have_none():
    weights = sphere_weights(Layout("gcmp", 768, 512), 0)
    assert weights.sum() * (2 / 256) ** 2 == pytest.approx(4 * np.pi, rel=1e-4)
    assert np.count_nonzero(weights) == 768 * 512
    assert not weights[np.r_[:8, 264:280, 536:544]].any()


@pytest.mark.parametrize("padding", [0, 4, 8, 16])
def test_guard_bands_that_are_true_copies_blend_into_the_same_faces(padding):
    bare = Layout.of_frame(NamedProjection("gcmp", 0), 96, 64)
    padded = Layout.of_frame(NamedProjection("gcmp", padding), 96 + 2 * padding, 64 + 4 * padding)
    frame = noise_frame(bare, bit_depth=16)
    assert Converter(padded, bare)(Converter(bare, padded)(frame)).digest() == frame.digest()


def test_a_copy_counts_for_half_at_the_edge_and_fades_with_its_distance():
    plane = np.zeros((96, 112), np.uint8)
    plane[:8, 40:72] = 64  # above the front face, so it copies the top face's last columns
    bare = Layout.of_frame(NamedProjection("gcmp", 0), 96, 64)
    faces = Converter(CUBE, bare)(Frame([plane])).planes[0]
    assert faces[48, -9:].tolist() == [0, 2, 6, 10, 14, 18, 22, 26, 30]
    assert np.count_nonzero(faces) == 8 * 32


@pytest.mark.parametrize("count", [18_000, 65_536, 173_056, 8192 * 4096 * 0.293])
def test_all_projections_get_the_same_number_of_samples(count):
    layouts = [layout_with_samples(name, count) for name in ("perp", "eap", "cmp", "gcmp")]
    counts = [layout.width * layout.height for layout in layouts]
    assert max(counts) / min(counts) < 1.01
    assert counts[0] == pytest.approx(count, rel=0.05)
