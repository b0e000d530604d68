"""Decoding time against FFmpeg's, both on one thread, on our streams and other encoders'."""

from pathlib import Path

from viewlab.analysis.bench.contenders import (
    FOREIGN_STREAMS,
    PEER,
    Contender,
    Viewlab,
    decode_with_ffmpeg,
)
from viewlab.analysis.bench.decoder_clock import best_times, count_pictures
from viewlab.analysis.bench.findings import Column, Findings, FindingsRow
from viewlab.analysis.bench.runner import Encode, Runner
from viewlab.analysis.bench.workload import SINGLE_QP
from viewlab.codecs.streams import decode, decode_to_file
from viewlab.video.lookup import data_folders

_ROUNDS = 5
_COLUMNS = (
    Column("stream", "Stream"),
    Column("size", "Size"),
    Column("pictures", "Pictures"),
    Column("ffmpeg_seconds", "FFmpeg, CPU s", "{:.4f}"),
    Column("time_ratio", "Hashing and writing", "{:.2f}x"),
    Column("bare_time_ratio", "Decoding alone", "{:.2f}x"),
    Column("two_threads_speed", "Two threads", "{:.2f}x"),
)
_NOTES = (
    "The first two ratios are viewlab's time over that of FFmpeg, which neither hashes nor writes.",
    "The last is the speed of two threads over one, by the wall clock, in decoding alone.",
)


def measure(runner: Runner) -> Findings:
    foreign = _foreign_streams() if runner.workload.has_stored_points else {}
    contenders: list[Contender] = [Viewlab()] if foreign else [Viewlab(), PEER]
    encodes = {
        f"{clip.name}, {contender.name}": Encode(contender, clip, SINGLE_QP)
        for contender in contenders
        for clip in runner.workload.clips
    }
    runner.run(encodes.values())
    streams = {name: runner.stream(encode) for name, encode in encodes.items()} | foreign
    rows = [_row(name, stream, runner.folder / "decoded.yuv") for name, stream in streams.items()]
    return Findings("Decoding: time over FFmpeg's", _COLUMNS, rows, notes=list(_NOTES))


def _foreign_streams() -> dict[str, Path]:
    return {
        path.stem: path
        for folder in reversed(data_folders())
        for name in FOREIGN_STREAMS
        if (path := folder / "streams" / name).is_file()
    }


def _row(name: str, stream: Path, output: Path) -> FindingsRow:
    data = stream.read_bytes()
    count = decode_with_ffmpeg(data, err_detect="crccheck+explode")
    decoders = (
        lambda: decode_with_ffmpeg(data),
        lambda: decode_to_file(stream, output),
        lambda: count_pictures(data),
        lambda: count_pictures(data, threads=2),
    )
    theirs, ours, bare, on_two = best_times(decoders, name, count, _ROUNDS)
    frame = next(decode(data)).frame
    return {
        "stream": name,
        "size": f"{frame.width}x{frame.height}",
        "pictures": count,
        "ffmpeg_seconds": theirs.cpu,
        "seconds": ours.cpu,
        "bare_seconds": bare.cpu,
        "time_ratio": ours.cpu / theirs.cpu,
        "bare_time_ratio": bare.cpu / theirs.cpu,
        "two_threads_speed": bare.wall / on_two.wall,
    }
