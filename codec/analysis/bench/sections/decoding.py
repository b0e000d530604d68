"""Decoding time against FFmpeg's, both on one thread, on our streams and other encoders'."""

import time
from collections.abc import Callable
from pathlib import Path

from viewlab.analysis.bench.contenders import (
    FOREIGN_STREAMS,
    PEER,
    Contender,
    Viewlab,
    decode_with_ffmpeg,
)
from viewlab.analysis.bench.findings import Column, Findings, FindingsRow
from viewlab.analysis.bench.runner import Encode, Runner
from viewlab.analysis.bench.workload import SINGLE_QP
from viewlab.codecs.streams import decode, decode_to_file
from viewlab.support.errors import CheckError
from viewlab.video.lookup import data_folders

_ROUNDS = 5
_COLUMNS = (
    Column("stream", "Stream"),
    Column("size", "Size"),
    Column("pictures", "Pictures"),
    Column("ffmpeg_seconds", "FFmpeg, CPU s", "{:.4f}"),
    Column("time_ratio", "Hashing and writing", "{:.2f}x"),
    Column("bare_time_ratio", "Decoding alone", "{:.2f}x"),
)
_NOTE = "Both ratios are viewlab's time over that of FFmpeg, which neither hashes nor writes."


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
    return Findings("Decoding: time over FFmpeg's", _COLUMNS, rows, notes=[_NOTE])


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
        lambda: sum(1 for _ in decode(data, check_hashes=False)),
    )
    # Taking turns, all meet the same load. The best round leaves out imports and cold caches.
    rounds = [[_seconds(each, name, count) for each in decoders] for _ in range(_ROUNDS)]
    theirs, ours, bare = map(min, zip(*rounds, strict=True))
    frame = next(decode(data)).frame
    return {
        "stream": name,
        "size": f"{frame.width}x{frame.height}",
        "pictures": count,
        "ffmpeg_seconds": theirs,
        "seconds": ours,
        "bare_seconds": bare,
        "time_ratio": ours / theirs,
        "bare_time_ratio": bare / theirs,
    }


def _seconds(decoder: Callable[[], int], name: str, expected: int) -> float:
    start = time.process_time()
    if (count := decoder()) != expected:
        raise CheckError(f"{name}: a decoder gave {count} of its {expected} pictures")
    return time.process_time() - start
