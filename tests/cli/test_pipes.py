import os
import sys
from pathlib import Path

import av
import pytest

import viewlab
from helpers.clips import pipe_of, write_random_clip


@pytest.fixture(autouse=True)
def _files(tmp_path):
    write_random_clip(tmp_path / "a.y4m", 2, (32, 16))
    viewlab.encode(tmp_path / "a.y4m", tmp_path / "a.hevc")


@pytest.mark.parametrize(
    ("line", "source"),
    [
        ("encode {} -o {}", "a.y4m"),
        ("encode {} -o o.hevc --recon {}", "a.y4m"),
        ("decode {} -o {}", "a.hevc"),
        ("extract {} -o {} --layers texture0", "a.hevc"),
        ("convert {} -o {} --to eap", "a.y4m"),
        ("viewport {} -o {} --out-size 8x8", "a.y4m"),
    ],
)
def test_pipes_carry_the_same_bytes_as_files(command, monkeypatch, line, source):
    assert command(line.format(source, "expected.y4m")).status == 0
    for names in [("-", "-"), ("/dev/stdin", "/dev/stdout"), None]:
        reader, writer = os.pipe()
        with pipe_of(Path(source).read_bytes()) as pipe, os.fdopen(reader, "rb") as written:
            with os.fdopen(writer, "w") as sink, monkeypatch.context() as patch:
                if names:
                    patch.setattr(sys, "stdin", pipe)
                    patch.setattr(sys, "stdout", sink)
                paths = names or (f"/dev/fd/{pipe.fileno()}", f"/dev/fd/{writer}")
                assert command(line.format(*paths)).status == 0
            assert written.read() == Path("expected.y4m").read_bytes()


@pytest.mark.parametrize(
    ("line", "source"),
    [
        ("inspect {} --layer texture0", "a.hevc"),
        ("inspect {} --trace", "a.hevc"),
        ("metrics a.y4m {}", "a.y4m"),
        ("metrics a.y4m {}", "a.mp4"),
        ("inspect {}", "a.mp4"),
    ],
)
def test_a_pipe_gives_the_same_figures_as_a_file(command, monkeypatch, line, source):
    with av.open("a.hevc") as bare, av.open("a.mp4", "w") as movie:
        track = movie.add_stream_from_template(bare.streams.video[0])
        for index, packet in enumerate(packet for packet in bare.demux() if packet.size):
            packet.stream, packet.pts, packet.dts = track, index * 48000, index * 48000
            movie.mux(packet)
    with pipe_of(Path(source).read_bytes()) as pipe:
        monkeypatch.setattr(sys, "stdin", pipe)
        piped = command(line.format("-"))
    assert piped.status == 0
    assert piped.out == command(line.format(source)).out


@pytest.mark.parametrize(
    ("line", "source"), [("encode - -o a.y4m", "a.y4m"), ("decode - -o a.yuv", "a.yuv")]
)
def test_the_file_behind_standard_input_is_not_overwritten(command, monkeypatch, line, source):
    Path("a.hevc").rename("a.yuv")
    with Path(source).open() as file:
        monkeypatch.setattr(sys, "stdin", file)
        assert f"{source}: this is also an input" in command(line).err


def test_an_empty_or_closed_standard_input_is_named(command, monkeypatch):
    with pipe_of(b"") as pipe:
        monkeypatch.setattr(sys, "stdin", pipe)
        assert command("encode - -o o.hevc").err == "viewlab: standard input: is empty\n"
    monkeypatch.setattr(sys, "stdin", None)
    assert "standard input: cannot read: it is closed" in command("decode - -o o.y4m").err


@pytest.mark.parametrize(
    ("options", "start"), [("", b"YUV4MPEG2 W16386 H16 F25:1\n"), ("--size 16386x16", b"raw")]
)
def test_a_pipe_past_the_size_limit_is_refused_before_it_is_copied(
    command, monkeypatch, options, start
):
    monkeypatch.delattr("viewlab.video.source._spool")
    with pipe_of(start) as pipe:
        monkeypatch.setattr(sys, "stdin", pipe)
        status, _, err = command(f"encode - -o o.hevc {options}")
    assert status == 2
    assert "standard input: the picture size 16386x16 is outside the limits" in err
