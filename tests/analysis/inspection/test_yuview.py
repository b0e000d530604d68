from collections import defaultdict
from itertools import groupby

import numpy as np
import pytest

import viewlab
from helpers.foreign_streams import joined, nal_units, rewritten, x265_stream
from helpers.official_streams import vvc_stream


def read_statistics(path):
    """The picture size, and the rows by POC and type name, which must lie together."""
    lines = [line.split(";") for line in path.read_text().splitlines()]
    names = {line[2]: line[3] for line in lines if line[1] == "type"}
    (size,) = [(int(line[4]), int(line[5])) for line in lines if line[1] == "seq-specs"]
    statistics = defaultdict(list)
    rows = [line for line in lines if line[0] != "%"]
    for key, group in groupby(rows, lambda row: (int(row[0]), names[row[5]])):
        assert key not in statistics
        statistics[key] = [[int(cell) for cell in row[1:5] + row[6:]] for row in group]
    return size, statistics


def test_units_tile_the_cropped_picture_under_its_output_index(tmp_path):
    def crop(sps):
        sps.conformance_window_flag = True
        sps.conf_win_left_offset, sps.conf_win_top_offset, sps.conf_win_right_offset = 17, 3, 1

    stream = joined(rewritten(nal_units(x265_stream("keyint=2:open-gop=0", frames=4)), sps=crop))
    summary = viewlab.summarize_stream(stream, pictures="3", yuview=tmp_path / "{layer}.csv")
    assert summary.pictures[0].poc == 1
    size, statistics = read_statistics(tmp_path / "texture0.csv")
    assert size == (60, 58)
    assert {poc for poc, _ in statistics} == {3}
    covered = np.zeros((64, 96), int)
    for x, y, width, height, _ in statistics[3, "CuSize"]:
        covered[y : y + height, x : x + width] += 1
    assert (covered[:58, :60] == 1).all()
    assert covered.sum() == 58 * 60


def test_vectors_are_in_quarter_samples(tmp_path):
    luma = np.random.default_rng(0).integers(0, 256, (64, 64), np.uint8)
    grey = np.full((32, 32), 128, np.uint8)
    frames = [viewlab.Frame((np.roll(luma, (n, -3 * n), (0, 1)), grey, grey)) for n in range(2)]
    stream = tmp_path / "out.hevc"
    viewlab.encode(viewlab.Sequence.from_frames(frames, 25), stream, condition="low-delay-p")
    viewlab.summarize_stream(stream, yuview=tmp_path / "out.csv")
    _, statistics = read_statistics(tmp_path / "out.csv")
    assert max(statistics[1, "VectorL0"], key=lambda row: row[2] * row[3])[4:] == [12, -4]
    assert not statistics[1, "VectorL1"] + statistics[0, "VectorL0"] + statistics[0, "MergeIndex"]


def test_each_layer_needs_its_own_file(data_dir, tmp_path):
    stream = data_dir / "streams" / "htm_two_views.hevc"
    with pytest.raises(viewlab.InputError, match="several layers"):
        viewlab.summarize_stream(stream, yuview=tmp_path / "out.csv")
    viewlab.summarize_stream(stream, pictures="0", yuview=tmp_path / "{layer}.csv")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["texture0.csv", "texture1.csv"]


def test_a_change_of_size_is_refused(tmp_path):
    stream = x265_stream(frames=1) + x265_stream(frames=1, size=(64, 64))
    with pytest.raises(viewlab.InputError, match="size changes at picture 1"):
        viewlab.summarize_stream(stream, yuview=tmp_path / "out.csv")


def test_a_vvc_file_has_rectangles_finer_vectors_and_its_own_tools(data_dir, tmp_path):
    stream, path = vvc_stream(data_dir, "RPR_B_Alibaba_3"), tmp_path / "out.csv"
    viewlab.summarize_stream(stream, pictures="2-3", yuview=path)
    size, statistics = read_statistics(path)
    assert size == (416, 240)
    assert sum(row[2] * row[3] for row in statistics[2, "CuWidth"]) == 416 * 240
    assert all(row[4] == row[2] for row in statistics[2, "CuWidth"] + statistics[2, "TuWidth"])
    assert all(row[4] == row[3] for row in statistics[2, "CuHeight"] + statistics[2, "TuHeight"])
    units = list(viewlab.inspect(stream))[2].prediction_units
    vectors = units["vector"][units["reference_index"][:, 0] >= 0, 0]
    assert [row[4:] for row in statistics[2, "VectorL0"]] == (16 * vectors).tolist()
    text = path.read_text()
    for part in ("QP;range;\n%;defaultRange;0;63;", "scaleFactor;16\n", "Tool_gpm"):
        assert part in text
    assert "Tool_amp" not in text
    assert "PartMode" not in text


def test_block_copies_and_chroma_units_have_types_of_their_own(data_dir, tmp_path):
    stream, path = vvc_stream(data_dir, "IBC_A_Tencent_2"), tmp_path / "out.csv"
    viewlab.summarize_stream(stream, pictures="0", yuview=path)
    _, statistics = read_statistics(path)
    copies = [row[:4] for row in statistics[0, "PredMode"] if row[4] == 3]
    assert copies
    assert [row[:4] for row in statistics[0, "BlockVector"]] == copies
    assert not statistics[0, "VectorL0"]
    assert sum(row[2] * row[3] for row in statistics[0, "ChromaIntraMode"]) == 416 * 240
