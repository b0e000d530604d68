import pickle

import pytest

from helpers.clips import write_random_clip
from viewlab.support.errors import InputError
from viewlab.video.sequence import open_sequence
from viewlab.video.view import Camera

NUMBERED = """
camera_file: cam.cfg
views: [{texture: a.y4m, camera_number: 5}, {texture: a.y4m, camera_number: 1}]
"""
STILL = "5 0 299 1000 2 0.5 -20 -170\n1 0 299 1000 0 0 10 100\n"
MOVING = "".join(f"5 {n} {n} 1000 {n} 0 10 100\n" for n in (3, 0, 5, 1, 4, 2)) + "1 0 9 9 0 0 1 2"


@pytest.fixture
def open_pair(tmp_path):
    write_random_clip(tmp_path / "a.y4m", 6)

    def open_with(rows, descriptor=NUMBERED, encoding="utf-8"):
        if rows is not None:
            (tmp_path / "cam.cfg").write_bytes(rows.encode(encoding))
        (tmp_path / "pair.yaml").write_text(descriptor)
        return open_sequence(tmp_path / "pair.yaml")

    return open_with


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_file_reads_however_it_was_saved(open_pair, encoding, line_end):
    text = "# Poznań\n#ViewNum StartFrame\n\n1 0 9 9 0 0 1 2  # left\n 5\t0\t9 1e3 2 .5 -20 -170"
    sequence = open_pair(text.replace("\n", line_end), encoding=encoding)
    expected = Camera(focal=1000, position=2, shift=0.5, z_near=-20, z_far=-170)
    assert sequence.views[0].camera_at(5) == expected
    assert sequence.input_paths[-1].name == "cam.cfg"


@pytest.mark.parametrize(
    "text",
    [
        "Caméras, take 2\n\n" + STILL,
        STILL.replace(" ", ","),
        STILL.replace(" ", ", "),
        STILL.replace(".", ",").replace(" ", "\t"),
        "sep=;\n;;\n" + STILL.replace(".", ",").replace("1000", "1.000").replace(" ", ";"),
        "VIEWNUM;Start Frame;End Frame;focal;position;CShift;z_far;z_near\n"
        "5;0;299;1000;2;0.5;-170;-20\n1;0;299;1000;0;0;100;10;\n",
    ],
)
def test_a_table_from_a_spreadsheet_gives_the_same_cameras(open_pair, text):
    assert open_pair(text, encoding="cp1252").content_hash() == open_pair(STILL).content_hash()


def test_start_and_step_select_the_rows(open_pair):
    view = pickle.loads(pickle.dumps(open_pair(MOVING, NUMBERED + "start: 1\nstep: 2"))).views[0]
    assert [view.camera_at(index).position for index in range(3)] == [1, 3, 5]
    assert view.select(start=1, count=1).camera_at(0).position == 3


def test_the_hash_follows_the_values_of_the_selected_frames(open_pair):
    one, other = open_pair(MOVING), open_pair(MOVING.replace("1000 4", "1000 4.5"))
    assert one.content_hash() != other.content_hash()
    assert one.first(4).content_hash() == other.first(4).content_hash()


def test_the_hash_is_the_same_for_cameras_in_the_descriptor(open_pair):
    inline = """
    views:
      - {texture: a.y4m, camera: {focal: 1000, position: 2, shift: 0.5, z_near: -20, z_far: -170}}
      - {texture: a.y4m, camera: {focal: 1000, position: 0, z_near: 10, z_far: 100}}
    """
    assert open_pair(STILL).content_hash() == open_pair(None, inline).content_hash()


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("# nothing\n", "holds no cameras"),
        (STILL + "5 7 7 1000 0 0 10 100", "lines 1 and 3 both cover frame 7 of camera 5"),
        (MOVING.replace("5 4 4", "6 4 4"), "camera 5 has no row for frame 4; line 1 covers"),
        (STILL.replace("1 0 299", "1 2 299"), "camera 1 has no row for frame 0; line 2 covers"),
        (STILL.replace("5 0", "3 0"), "has no camera 5, only 1, 3"),
        (STILL + "7 0 9 1000 0 0 100", "line 3: expected 8 values .* not 7"),
        (STILL.replace("0.5", "1,000"), "line 1: '1,000' may have decimals or thousands"),
        (STILL.replace("0.5", "nan"), "line 1, column 6: expected a number .* 'nan'"),
        (STILL.replace("0.5", "1e999"), "line 1: shift: .* finite"),
        ("view from to f x shift far near\n" + STILL, "line 1: no column is titled ViewNum"),
        pytest.param(STILL * 30_000, "over 1 MiB", id="size"),
        (STILL.replace("5 0", "5 0.5"), "line 1: StartFrame: expected a whole number"),
        (STILL.replace("5 0", "5 300"), "line 1: EndFrame 299 lies before StartFrame 300"),
        (STILL.replace("10 100", "100 10"), "line 2: z_near and z_far"),
    ],
)
def test_a_faulty_file_is_refused_with_its_line(open_pair, rows, cause):
    with pytest.raises(InputError, match=rf"cam\.cfg: {cause}"):
        open_pair(rows)


@pytest.mark.parametrize(
    ("descriptor", "cause"),
    [
        ("views: [{texture: a.y4m, camera_number: 1}]", "needs the key 'camera_file'"),
        ("camera_file: cam.cfg\nviews: [{texture: a.y4m}]", "give 'camera_number'"),
        ("camera_file: cam.cfg\nscene: meadow", "a scene has its own cameras"),
    ],
)
def test_the_file_and_the_numbers_go_together(open_pair, descriptor, cause):
    with pytest.raises(InputError, match=cause):
        open_pair(STILL, descriptor)


@pytest.mark.parametrize(
    ("key", "cause"), [("", "cam.cfg: cannot read"), ("source: HTM", "cam.cfg is missing; get it")]
)
def test_a_missing_file_matters_only_once_a_camera_is_needed(open_pair, key, cause):
    sequence = open_pair(None, NUMBERED + key).first(2)
    assert len(list(sequence.frames())) == 2
    assert sequence.content_hash()
    with pytest.raises(InputError, match=cause):
        sequence.views[1].camera_at(0)


def test_a_shipped_descriptor_finds_its_camera_file_in_the_data_folders(tmp_path, monkeypatch):
    monkeypatch.setenv("VIEWLAB_DATA", str(tmp_path))
    for name in (f"Kendo_{number}{kind}.yuv" for number in (1, 3, 5) for kind in ("", "_depth")):
        with (tmp_path / name).open("wb") as file:
            file.truncate(300 * 16 * 8 * 3 // 2)
    rows = [f"{number} 0 299 2241 {5 * number} 0 448 11206" for number in range(7)]
    (tmp_path / "cam_kendo.cfg").write_text("\n".join(rows))
    views = open_sequence("Kendo", size="16x8").views
    assert [view.camera_at(299).position for view in views] == [15, 5, 25]
