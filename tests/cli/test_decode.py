"""`viewlab decode` on threads, and what the commands make of a damaged stream."""

from dataclasses import replace
from pathlib import Path

import pytest

import viewlab
from helpers.foreign_streams import joined, nal_units, x265_stream
from helpers.layered_streams import layered_stream
from viewlab.codecs.hevc.syntax.nal import is_slice

FRAME_BYTES = 96 * 64 * 3 // 2


def write_cut(stream, whole_pictures):
    """Writes cut.hevc, which ends within the picture after the whole ones."""
    units = nal_units(stream)
    at = [at for at, unit in enumerate(units) if is_slice(unit.nal_unit_type)][whole_pictures]
    cut = replace(units[at], rbsp=units[at].rbsp[:12])
    Path("cut.hevc").write_bytes(joined([*units[:at], cut]))


@pytest.fixture
def stream():
    """POCs 0, 4, 2, 1, 3, 8, 6, 5 and 7."""
    return x265_stream("hash=1:bframes=3:qp=10")


def test_threads_give_the_same_file(command, stream):
    Path("a.hevc").write_bytes(stream)
    assert command("decode a.hevc -o 1.y4m") == (0, "", "Decoded 9 pictures.\n")
    assert command("decode a.hevc -o 3.y4m --threads 3") == (0, "", "Decoded 9 pictures.\n")
    assert Path("1.y4m").read_bytes() == Path("3.y4m").read_bytes()


def test_the_thread_count_is_checked(command):
    line = "viewlab: the thread count must be from 1 to 256, not 0\n"
    assert command("decode a.hevc -o a.y4m --threads 0") == (2, "", line)


@pytest.mark.parametrize("threads", [1, 3])
def test_damage_leaves_no_output_and_names_the_option(command, stream, threads):
    write_cut(stream, 3)
    status, _, err = command(f"decode cut.hevc -o a.yuv --threads {threads}")
    assert (status, err.count("\n")) == (2, 1)
    assert err.endswith("; --keep-partial keeps the 3 pictures before it\n")
    assert list(Path().iterdir()) == [Path("cut.hevc")]


@pytest.mark.parametrize("threads", [1, 3])
def test_the_pictures_before_damage_are_kept_on_request(command, stream, threads):
    write_cut(stream, 3)
    status, _, err = command(f"decode cut.hevc -o a.yuv --keep-partial --threads {threads}")
    assert (status, err.count("\n")) == (2, 1)
    assert err.endswith("; kept the 3 pictures before it\n")
    frames = [picture.frame.to_bytes() for picture in viewlab.decode(stream)]
    assert Path("a.yuv").read_bytes() == b"".join(frames[0:5:2])


def test_a_wrong_hash_keeps_its_status(command, stream):
    Path("a.hevc").write_bytes(stream[:-3] + bytes([stream[-3] ^ 16]) + stream[-2:])
    status, _, err = command("decode a.hevc -o a.yuv --keep-partial")
    assert (status, Path("a.yuv").stat().st_size) == (1, 8 * FRAME_BYTES)
    assert err.endswith("; kept the 8 pictures before it\n")


def test_damage_in_the_first_picture_spares_an_earlier_output(command, stream):
    write_cut(stream, 0)
    Path("a.yuv").write_text("earlier")
    assert "--keep-partial" not in command("decode cut.hevc -o a.yuv").err
    assert command("decode cut.hevc -o a.yuv --keep-partial").err.endswith("; kept no picture\n")
    assert Path("a.yuv").read_text() == "earlier"


def test_each_layer_keeps_its_whole_pictures(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_cut(layered_stream(), 6)
    with pytest.raises(viewlab.StreamError, match="kept the 6 pictures"):
        viewlab.decode_to_file("cut.hevc", "{layer}.yuv", keep_partial=True, threads=2)
    sizes = [Path(f"texture{view}.yuv").stat().st_size for view in (0, 1)]
    assert sizes == [2 * FRAME_BYTES, FRAME_BYTES]


def test_an_error_in_writing_keeps_nothing(command):
    Path("a.hevc").write_bytes(layered_stream())
    status, _, err = command("decode a.hevc -o a.yuv --keep-partial --threads 2")
    assert (status, Path("a.yuv").exists()) == (2, False)
    assert err.endswith("put {layer} in the path\n")


def test_inspect_gives_one_line_and_no_table(command, stream):
    write_cut(stream, 3)
    status, out, err = command("inspect cut.hevc")
    assert (status, out, err.count("\n")) == (2, "", 1)


def test_inspect_warns_if_a_chosen_picture_may_stand_for_a_lost_one(command, stream):
    write_cut(stream, 3)
    assert command("inspect cut.hevc --pictures 0").err == ""
    assert command("inspect cut.hevc --pictures 1").err.endswith("; so pictures may be missing\n")
