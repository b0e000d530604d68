import pytest

import viewlab
from helpers.clips import digests, write_random_clip
from viewlab.cli import main

CAMERA = "camera: {focal: 10, position: 0, z_near: 1, z_far: 9}"
FULL_VIEW = f"{{texture: t.y4m, depth: t.y4m, {CAMERA}}}"
PAIR = f"views: [{FULL_VIEW}, {FULL_VIEW.replace('position: 0', 'position: 1')}]"


@pytest.fixture
def folder(tmp_path):
    write_random_clip(tmp_path / "t.y4m")
    return tmp_path


@pytest.mark.parametrize(("name", "htm_psnr"), [("art", 33.54), ("dolls", 35.46)])
def test_the_middle_view_is_closer_to_the_real_camera_than_htm_s(data_dir, folder, name, htm_psnr):
    viewlab.synthesize(data_dir / f"{name}.yaml", folder / "out.y4m", position=0.5)
    quality = viewlab.measure(data_dir / f"{name}_middle.y4m", folder / "out.y4m")
    assert quality["psnr_y"] > htm_psnr + 2


@pytest.mark.parametrize(("position", "view"), [(0, 1), (1, 0), (2, 2)])
def test_the_command_counts_positions_from_the_left(folder, position, view):
    output = folder / "out.y4m"
    options = f"--size 48x32 --bit-depth 10 --frames 2 --position {position} -o".split()
    with pytest.raises(SystemExit, match="0"):
        main(["synthesize", "meadow-3view", *options, str(output)])
    source = viewlab.open_sequence("meadow-3view", size="48x32", bit_depth=10).first(2)
    expected = digests(source.views[view].texture.frames())
    assert digests(viewlab.open_sequence(output).frames()) == expected


def test_each_picture_uses_its_own_cameras(folder):
    (folder / "cam.cfg").write_text("0 0 2 10 0 0 1 9\n1 0 1 10 1 0 1 9\n1 2 2 10 -1 0 1 9")
    other = write_random_clip(folder / "u.y4m")
    (folder / "pair.yaml").write_text(
        """
        camera_file: cam.cfg
        views:
          - {texture: t.y4m, depth: t.y4m, camera_number: 0}
          - {texture: u.y4m, depth: t.y4m, camera_number: 1}
        """
    )
    assert viewlab.synthesize(folder / "pair.yaml", folder / "out.y4m", position=0) == 3
    expected = [*viewlab.open_sequence(folder / "t.y4m").first(2).frames(), other[2]]
    assert digests(viewlab.open_sequence(folder / "out.y4m").frames()) == digests(expected)


@pytest.mark.parametrize(
    ("descriptor", "position", "cause"),
    [
        (PAIR, 2.5, "position 2.5 is out of range"),
        (PAIR, float("nan"), "position nan is out of range"),
        (PAIR.replace("z_near: 1, ", ""), 0.5, r"z_near' is missing"),
        (f"views: [{FULL_VIEW}]", 0, "has one view"),
        (f"views: [{FULL_VIEW}, {FULL_VIEW}]", 0.5, "the same position"),
        (f"views: [{FULL_VIEW}, {{texture: t.y4m, {CAMERA}}}]", 0.5, r"\[1\] has no depth"),
        (f"views: [{FULL_VIEW}, {{texture: t.y4m, depth: t.y4m}}]", 0.5, r"\[1\] has no camera"),
    ],
)
def test_a_refusal_names_the_cause_and_leaves_no_file(folder, descriptor, position, cause):
    (folder / "pair.yaml").write_text(descriptor)
    with pytest.raises(viewlab.InputError, match=f"pair.*{cause}"):
        viewlab.synthesize(folder / "pair.yaml", folder / "out.y4m", position=position)
    assert sorted(path.name for path in folder.iterdir()) == ["pair.yaml", "t.y4m"]


def test_an_input_is_not_overwritten(folder):
    (folder / "pair.yaml").write_text(PAIR)
    with pytest.raises(viewlab.InputError, match="also an input"):
        viewlab.synthesize(folder / "pair.yaml", folder / "t.y4m", position=0.5)
