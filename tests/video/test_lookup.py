import os

import pytest

from helpers.clips import write_random_clip
from viewlab.support.errors import InputError
from viewlab.video.lookup import shipped_descriptors
from viewlab.video.sequence import open_sequence

STANDARD_SEQUENCES = [path.stem for path in shipped_descriptors() if path.parent.name != "scenes"]


@pytest.fixture
def folders(tmp_path, monkeypatch):
    folders = [tmp_path / "first", tmp_path / "second"]
    for folder in folders:
        folder.mkdir()
    monkeypatch.setenv("VIEWLAB_DATA", os.pathsep.join(map(str, [tmp_path / "absent", *folders])))
    return folders


def test_the_first_folder_wins_and_within_it_the_descriptor(folders):
    for folder in folders:
        write_random_clip(folder / "park.y4m")
    (folders[1] / "park.yaml").write_text("projection: erp\nviews: [{texture: park.y4m}]")
    assert open_sequence("park").input_paths == (folders[0] / "park.y4m",)
    (folders[1] / "park.yaml").rename(folders[0] / "park.yaml")
    assert open_sequence("Park").projection == "erp"


def test_a_tagged_file_is_found_by_its_short_name_unless_that_is_ambiguous(folders):
    write_random_clip(folders[1] / "sea_16x8_25.yuv")
    assert open_sequence("sea").frame_count == 3
    write_random_clip(folders[1] / "sea_8x8_25.yuv")
    with pytest.raises(InputError, match="could be sea_16x8_25 or sea_8x8_25"):
        open_sequence("sea")


@pytest.mark.parametrize("place", ["", "ClassD"])
def test_a_shipped_descriptor_finds_its_file_in_the_data_folders(folders, place):
    (folders[1] / place).mkdir(exist_ok=True)
    with (folders[1] / place / "BasketballPass_416x240_50.yuv").open("wb") as file:
        file.truncate(501 * 416 * 240 * 3 // 2)
    sequence = open_sequence("BasketballPass")
    assert (sequence.sequence_class, sequence.frame_count, sequence.format.fps) == ("D", 500, 50)


@pytest.mark.usefixtures("folders")
@pytest.mark.parametrize("name", STANDARD_SEQUENCES)
def test_a_missing_standard_sequence_says_what_to_get_and_where_to_put_it(name):
    with pytest.raises(
        InputError, match=rf"{name}: \S+\.(yuv|mov) is missing; get .* VIEWLAB_DATA"
    ):
        open_sequence(name)


@pytest.mark.usefixtures("folders")
@pytest.mark.parametrize(
    ("spec", "cause"),
    [("cortyard", "did you mean 'courtyard'"), ("a/b.y4m", "no such file$"), (".", "is a folder")],
)
def test_an_unknown_name_gets_a_hint(spec, cause):
    with pytest.raises(InputError, match=cause):
        open_sequence(spec)


@pytest.mark.usefixtures("data_dir")
@pytest.mark.parametrize(
    ("name", "format", "frames", "views"),
    [
        ("basketball", "416x240 8-bit 4:2:0", 33, 1),
        ("ballroom", "320x240 8-bit 4:2:0", 17, 2),
        ("sparks", "480x270 10-bit 4:2:0", 5, 1),
    ],
)
def test_real_clips_open_by_name(name, format, frames, views):
    sequence = open_sequence(name)
    assert (sequence.name, str(sequence.format)) == (name, format)
    assert (len(list(sequence.frames())), len(sequence.views)) == (frames, views)
