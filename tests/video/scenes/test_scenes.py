import pickle

import numpy as np
import pytest
import yaml
from scipy.ndimage import map_coordinates

from helpers.clips import digests
from viewlab.video.scenes import arithmetic
from viewlab.video.sequence import open_sequence

SCENES = ["courtyard", "meadow"]
# Stored bitstreams are made from these pictures, so a change here breaks every regression set.
PINNED_HASHES = {
    "courtyard": "eac5d2610063927a",
    "courtyard-small": "94a54ad3e8a83c7f",
    "courtyard-3view": "3bbe5e240e732db7",
    "courtyard-360": "62cc0e8eacd24cf2",
    "meadow": "c4b20cb76b0ae9aa",
    "meadow-small": "cd303c36a1983d15",
    "meadow-3view": "50c6751820018f50",
    "meadow-360": "615c3c4305ee7b42",
}


@pytest.fixture
def film(tmp_path):
    def open_scene(scene, **keys):
        descriptor = {"size": "208x120", "fps": 30, "frames": 2, "scene": scene} | keys
        (tmp_path / "scene.yaml").write_text(yaml.safe_dump(descriptor))
        return open_sequence(tmp_path / "scene.yaml")

    return open_scene


def lumas(clip):
    return [frame.planes[0].astype(float) for frame in clip.frames()]


@pytest.mark.parametrize("name", PINNED_HASHES)
def test_the_shipped_scenes_never_change(name):
    assert open_sequence(name).first(2).content_hash()[:16] == PINNED_HASHES[name]


def test_a_picture_depends_on_neither_the_order_of_reading_nor_the_block_size(monkeypatch):
    sequence = open_sequence("courtyard-small").first(5)
    expected = digests(sequence.frames())
    monkeypatch.setattr(arithmetic, "_BLOCK_SAMPLES", 1000)
    clip = pickle.loads(pickle.dumps(sequence)).views[0].texture
    assert digests(clip.select(start=3).frames()) == expected[3:]


@pytest.mark.parametrize("name", SCENES)
@pytest.mark.parametrize("position", [-1, 0.6])
def test_depth_and_cameras_warp_one_view_onto_another(film, name, position):
    scene = {"name": name, "positions": [0, position], "depth": True, "noise": 0}
    source, target = film(scene, size="416x240", start=20, frames=1).views
    (picture,), (depth,) = lumas(source.texture), lumas(source.depth)
    (other,), (other_depth,) = lumas(target.texture), lumas(target.depth)
    camera = source.camera
    inverse_z = depth / 255 * (1 / camera.z_near - 1 / camera.z_far) + 1 / camera.z_far
    disparity = camera.focal * (target.camera.position - camera.position) * inverse_z
    y, x = np.indices(picture.shape)

    def fetch(plane, shifts, order=5):
        return map_coordinates(plane, [y, x - shifts], order=order, cval=np.nan)

    visible = np.isclose(fetch(other_depth, disparity, order=1), depth)
    errors = {
        offset: np.nanmean(abs(fetch(other, disparity + offset) - picture)[visible])
        for offset in (-0.1, 0, 0.1)
    }
    assert 0.85 < visible.mean() < 0.99
    assert min(errors, key=errors.get) == 0
    assert errors[0] < abs(other - picture).mean() / 8


def test_objects_move_by_themselves_before_a_still_camera(film):
    before, after = lumas(film({"name": "courtyard", "pan": 0, "noise": 0}))
    assert 0.03 < np.mean(before != after) < 0.3
    assert np.array_equal(*lumas(film({"name": "courtyard", "pan": 0, "noise": 0, "motion": 0})))


def test_noise_has_its_deviation_and_is_new_in_each_picture_and_view(film):
    still = {"name": "meadow", "pan": 0, "motion": 0, "positions": [0, 1]}
    clean, noisy = (
        np.array([lumas(view.texture) for view in film(still | {"noise": noise}).views])
        for noise in (0, 3)
    )
    noise = (noisy - clean).reshape(4, -1)
    assert noise.std(axis=1) == pytest.approx(3, abs=0.1)
    assert np.corrcoef(noise) == pytest.approx(np.eye(4), abs=0.03)


def test_ten_bits_hold_the_same_picture_more_finely(film):
    eight, ten = (lumas(film("meadow", bit_depth=depth))[0] for depth in (8, 10))
    assert abs(ten - 4 * eight).max() <= 2
    assert np.mean(ten % 4 != 0) > 0.7


def test_each_band_of_a_panorama_turns_at_its_own_speed(film):
    scene = {"name": "courtyard", "turn": [6, -10], "motion": 0, "noise": 0}
    before, after = lumas(film(scene, projection="erp", size="180x90"))
    assert np.array_equal(after[:45], np.roll(before[:45], -3, axis=1))
    assert np.array_equal(after[45:], np.roll(before[45:], 5, axis=1))


@pytest.mark.parametrize("name", SCENES)
def test_a_panorama_has_no_seam_and_closes_at_the_poles(film, name):
    scene = {"name": name, "turn": 0, "noise": 0}
    pictures = np.array(lumas(film(scene, projection="erp", size="180x90", step=7, frames=20)))
    steps = abs(pictures - np.roll(pictures, 1, axis=2)).mean(axis=(0, 1))
    assert steps[0] <= steps[1:].max()
    assert abs(np.diff(pictures[:, [0, -1]])).max() <= 1


@pytest.mark.parametrize("name", [*SCENES, "meadow-360"])
@pytest.mark.parametrize("size", ["2x2", "8x6", "200x2", "2x70"])
def test_any_even_size_renders(name, size):
    assert {str(frame) for frame in open_sequence(name, size=size).first(2).frames()} == {
        f"{size} 8-bit 4:2:0"
    }


@pytest.mark.parametrize("scene", ["MEADOW", {"Name": "Meadow"}])
def test_a_scenes_name_is_read_in_any_letter_case(film, scene):
    expected = lumas(film("meadow", size="32x16"))
    assert np.array_equal(lumas(film(scene, size="32x16")), expected)
