import numpy as np
import pytest
from PIL import Image

from helpers.stereo_pairs import shifted_pair
from viewlab.studies.hybrid.scaling import scale_frame, scale_plane
from viewlab.video.frame import Frame


@pytest.mark.parametrize("size", [(416, 240), (91, 50), (26, 20), (200, 40)])
def test_the_interior_is_pillows_lanczos(size):
    plane, _ = shifted_pair((120, 90), blurs=(0.6, 3))
    exact = Image.fromarray(plane.astype(np.float32)).resize(size, Image.Resampling.LANCZOS)
    interior = tuple(slice(side // 5, -side // 5) for side in size[::-1])
    assert np.abs(scale_plane(plane, size[::-1]) - np.asarray(exact))[interior].max() < 0.55


@pytest.mark.parametrize("value", [0, 77, 255])
@pytest.mark.parametrize("shape", [(1, 1), (7, 300), (64, 5)])
def test_a_flat_plane_stays_flat(value, shape):
    assert (scale_plane(np.full((30, 41), value, np.uint8), shape) == value).all()


def test_ringing_is_clipped_and_does_not_wrap():
    step = np.repeat(np.array([[0, 255]], np.uint8), 8, axis=1).repeat(4, axis=0)
    row = scale_plane(step, (16, 64))[0]
    assert row[:28].max() < 16 < 240 < row[36:].min()


def test_chroma_stays_on_the_left_luma_sample():
    luma = np.tile(np.arange(0, 256, 4, dtype=np.uint8), (16, 1))
    large = scale_frame(Frame((luma, luma[::2, ::2].copy(), luma[::2, ::2].copy())), 256, 64)
    offsets = large.planes[1][0].astype(int) - large.planes[0][0, ::2]
    assert abs(offsets[16:-16].mean()) < 0.3
