import imageio.v3 as imageio
import numpy as np
import pytest

from helpers.clips import digests, write_random_clip
from viewlab.support.errors import InputError
from viewlab.video.sequence import open_sequence


def open_text(folder, text):
    (folder / "pair.yaml").write_text(text)
    return open_sequence("pair.yaml", relative_to=folder)


def test_views_depth_cameras_and_selection(tmp_path):
    left, right = (write_random_clip(tmp_path / name, 9, fps=50) for name in ("l.y4m", "r.y4m"))
    depth = write_random_clip(tmp_path / "d.y4m", 9, has_chroma=False)
    sequence = open_text(
        tmp_path,
        """
        class: 3
        start: 1
        step: 2
        frames: 3
        views:
          - texture: l.y4m
            depth: d.y4m
            camera: {focal: 1e3, position: 2, z_near: -20, z_far: -170}
          - texture: r.y4m
        """,
    )
    base, second = sequence.views
    assert (sequence.name, sequence.sequence_class, sequence.format.fps) == ("pair", "3", 25)
    assert (base.camera.focal, base.camera.shift, second.camera) == (1000, 0, None)
    for clip, frames in [(base.texture, left), (base.depth, depth), (second.texture, right)]:
        assert digests(clip.frames()) == digests(frames[1:6:2])
    assert digests(sequence.first(2).views[0].depth.frames()) == digests(depth[1:4:2])
    assert [path.name for path in sequence.input_paths] == ["pair.yaml", "l.y4m", "d.y4m", "r.y4m"]


@pytest.mark.parametrize("has_chroma", [True, False])
@pytest.mark.parametrize(("bit_depth", "key"), [(10, ""), (8, "depth_bit_depth: 8")])
def test_raw_depth_is_luma_of_either_sampling(tmp_path, has_chroma, bit_depth, key):
    write_random_clip(tmp_path / "t.yuv", 6, bit_depth=10)
    frames = write_random_clip(tmp_path / "d.yuv", 6, bit_depth=bit_depth, has_chroma=has_chroma)
    text = f"size: 16x8\nfps: 25\nbit_depth: 10\n{key}\nviews: [{{texture: t.yuv, depth: d.yuv}}]"
    depth = open_text(tmp_path, text).views[0].depth
    for written, read in zip(frames, depth.frames(), strict=True):
        assert np.array_equal(read.planes, written.planes[:1])


def test_a_depth_image_may_be_grey_rgb_but_not_coloured(tmp_path):
    write_random_clip(tmp_path / "t.y4m", 1)
    imageio.imwrite(tmp_path / "d.png", np.full((8, 16, 3), 255, np.uint8))
    depth = open_text(tmp_path, "views: [{texture: t.y4m, depth: d.png}]").views[0].depth
    assert (next(depth.frames()).planes[0] == 255).all()
    imageio.imwrite(tmp_path / "d.png", np.full((8, 16, 3), (1, 2, 3), np.uint8))
    with pytest.raises(InputError, match="must be grey"):
        next(depth.frames())


@pytest.mark.parametrize(
    ("difference", "cause"),
    [
        ({"size": (8, 8)}, "8x8 samples"),
        ({"count": 2}, "2 frames"),
        ({"fps": 30}, "30 fps"),
        ({"bit_depth": 10}, "10 bits"),
    ],
)
def test_unequal_views_are_refused(tmp_path, difference, cause):
    write_random_clip(tmp_path / "l.y4m")
    write_random_clip(tmp_path / "r.y4m", **difference)
    with pytest.raises(InputError, match=rf"r\.y4m: has {cause}, but the base view .*l\.y4m"):
        open_text(tmp_path, "views: [{texture: l.y4m}, {texture: r.y4m}]")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name: a", "either 'views'"),
        ("views: [{textur: t.y4m}]", r"'views\[0\].textur'; did you mean 'texture'"),
        ("views: [{texture: absent.y4m}]", "absent.y4m: cannot read"),
        ("frames: 4\nviews: [{texture: t.y4m}]", "only 3 frames, fewer than the 4"),
        ("start: 3\nviews: [{texture: t.y4m}]", "only 0 frames from frame 3"),
        ("size: 16*8\nviews: [{texture: t.y4m}]", "size: expected a size such as"),
        ("projection: erpp\nviews: [{texture: t.y4m}]", "did you mean 'erp'"),
        (
            "views: [{texture: t.y4m, camera: {focal: 1, position: 0, z_far: 9}}]",
            "camera.z_near' is missing",
        ),
        (
            "views: [{texture: t.y4m, camera: {focal: 1, position: 0, z_near: 9, z_far: 1}}]",
            "z_near nearer to 0",
        ),
        ("views: [" + 65 * "{texture: t.y4m}," + "]", "limit of 64"),
        ("fps: 1/2147483647\nstep: 2\nviews: [{texture: t.y4m}]", "frame rate out of range"),
        ("scene: courtyard", "needs the keys 'size', 'fps' and 'frames'"),
        ("scene: curtyard", "did you mean 'courtyard'"),
        ("{size: 9x8, fps: 1, frames: 1, scene: meadow}", "even size"),
        ("{size: 8x8, fps: 1, frames: 1, scene: {name: meadow, turn: 1}}", "scene.turn needs"),
    ],
)
def test_a_bad_descriptor_is_refused_with_its_cause(tmp_path, text, cause):
    write_random_clip(tmp_path / "t.y4m")
    with pytest.raises(InputError, match=cause):
        open_text(tmp_path, text)
