"""The descriptors of per-sequence and camera files."""

from pathlib import Path

import pytest

import viewlab
from helpers.clips import write_random_clip
from helpers.reference_cfgs import HM_GROUPS, HTM_GROUPS, declined, imported
from viewlab.support.yaml_text import read_yaml

pytestmark = pytest.mark.usefixtures("command")  # for its folder

SIZE = "SourceWidth : 32\nSourceHeight : 16\nFrameRate : 50\n"


def test_a_descriptor_selects_the_pictures_and_serves_an_experiment(command):
    frames = write_random_clip(Path("raw.yuv"), 9, (32, 16), bit_depth=10)
    selection = "FrameSkip : 1\nTemporalSubsampleRatio : 3\nFramesToBeEncoded : 4\n"
    Path("lab.cfg").write_text(HM_GROUPS)
    Path("Clip.cfg").write_text(f"InputFile : raw.yuv\nInputBitDepth : 10\n{SIZE}{selection}")
    Path("out").mkdir()
    assert command("import-config lab.cfg Clip.cfg -o out/lab.yaml").status == 0
    read = viewlab.open_sequence("out/Clip.yaml").frames()
    assert [frame.digest() for frame in read] == [frames[1].digest(), frames[4].digest()]
    Path("out/test.yaml").write_text("condition: lab.yaml\nsequences: [Clip.yaml]\n")
    assert len(viewlab.plan_experiment("out/test.yaml")) == 4


def test_a_video_on_another_machine_is_sought_in_the_data_folders(monkeypatch):
    result = imported(HM_GROUPS, f"InputFile : D:\\clips\\take#1.yuv\n{SIZE}")
    assert "put take#1.yuv beside the descriptor" in result.notes[0]
    Path("data").mkdir()
    write_random_clip(Path("data/take#1.yuv"), 2, (32, 16))
    monkeypatch.setenv("VIEWLAB_DATA", "data")
    assert viewlab.open_sequence(result.descriptors[0]).frame_count == 2


@pytest.mark.parametrize("name", ["no", "1e3", "ab: [c].yuv", "*x {y}, 'z'", "é\u2028.yuv"])
def test_a_name_stays_text(name):
    (path,) = imported(HM_GROUPS, f"InputFile : {name}\n{SIZE}").descriptors
    descriptor = read_yaml(path)
    assert (descriptor["name"], descriptor["views"]) == ("2", [{"texture": name}])


def test_each_sequences_file_gives_a_descriptor_under_one_condition():
    first = f"InputFile : a.yuv\n{SIZE}FrameSkip : 2\nIntraPeriod : 16\n"
    second = f"InputFile : b.yuv\n{SIZE}IntraPeriod : 32\n"
    one, other = map(read_yaml, imported(HM_GROUPS, first, second).descriptors)
    assert (one["views"], one["start"]) == ([{"texture": "a.yuv"}], 2)
    assert (other["views"], other.get("start")) == ([{"texture": "b.yuv"}], None)
    assert declined(HM_GROUPS, first, second) == {
        "IntraPeriod": "all sequences share one condition, which has 32"
    }


def test_keys_of_a_sequence_are_listed_where_there_is_none():
    assert (
        "descriptor" in declined(HM_GROUPS, "TemporalSubsampleRatio : 8")["TemporalSubsampleRatio"]
    )


def test_htms_files_give_views_with_depth_and_cameras():
    for number in range(4):
        write_random_clip(Path(f"layer{number}.yuv"), 2, (32, 16))
    inputs = "".join(f"InputFile_{number} : layer{number}.yuv\n" for number in range(4))
    sequence = f"{SIZE}{inputs}BaseViewCameraNumbers : 5 3 7\n"
    cameras = "Cameras: two\n3 0 9 100 -1 0 10 90\n5 0 9 100 0 0 10 90\n"
    (path,) = imported(HTM_GROUPS, sequence, cameras).descriptors
    assert read_yaml(path)["views"] == [
        {"texture": "layer0.yuv", "depth": "layer1.yuv", "camera_number": 5},
        {"texture": "layer2.yuv", "depth": "layer3.yuv", "camera_number": 3},
    ]
    viewlab.encode(path, "out.bin", condition="lab.yaml", settings={"preset": "fast"})
    assert len(list(viewlab.decode("out.bin"))) == 2 * 4
    with pytest.raises(viewlab.InputError, match=r"3\.cfg: has no camera 7"):
        imported(HTM_GROUPS, sequence.replace("5 3 7", "5 7"), cameras)


def test_360libs_keys_give_a_panorama_with_its_viewports():
    sphere = "SphereVideo : 1\nDynamicViewPortList : 1 80 50 0 -45 -15 9 45 15\n"
    (path,) = imported(HM_GROUPS, f"{SIZE}FramesToBeEncoded : 10\n{sphere}").descriptors
    descriptor = read_yaml(path)
    (viewport,) = descriptor["viewports"]
    assert (descriptor["projection"], viewport["fov"]) == ("erp", [80, 50])
    assert (viewport["yaw"], viewport["pitch"]) == ([-45, 45], [-15, 15])


def test_a_descriptor_replaces_only_what_an_import_wrote():
    Path("2.yaml").write_text("name: mine\n")
    with pytest.raises(viewlab.InputError, match="which no import wrote"):
        imported(HM_GROUPS, SIZE)
    assert not Path("lab.yaml").exists()
    Path("2.yaml").unlink()
    imported(HM_GROUPS, SIZE)
    imported(HM_GROUPS, SIZE.replace("50", "25"))
    assert read_yaml("2.yaml")["fps"] == 25


def test_a_descriptor_gives_way_to_a_condition_of_its_name():
    Path("Clip.cfg").write_text(SIZE)
    assert viewlab.import_config("Clip.cfg", "clip.yaml").descriptors == (Path("Clip-2.yaml"),)


def test_the_sample_files_of_htms_base_file_serve_only_their_own_sequence():
    inputs = "".join(f"InputFile_{number} : newspapercc_{number}.yuv\n" for number in range(4))
    Path("base.cfg").write_text(HTM_GROUPS + inputs)
    files = ["base.cfg", "seqCfg_Kendo.cfg", "seqCfg_Newspaper.cfg"]
    for name in files[1:]:
        Path(name).write_text(f"{SIZE}BaseViewCameraNumbers : 3 1\n")
    kendo, newspaper = map(read_yaml, viewlab.import_config(files, "lab.yaml").descriptors)
    assert kendo["views"][1] == {"texture": "Kendo_1.yuv", "depth": "Kendo_1_depth.yuv"}
    assert newspaper["views"][0]["texture"] == "newspapercc_0.yuv"
