"""Decoding time against FFmpeg's, both on one thread and both checking the picture hashes."""

import time
from collections.abc import Callable
from pathlib import Path

from viewlab.bench.contenders import Viewlab
from viewlab.bench.findings import CLIP, Column, Findings, Row, with_mean
from viewlab.bench.runner import Encode, Runner
from viewlab.bench.workload import SINGLE_QP
from viewlab.decoder import decode
from viewlab.errors import CheckError

_ROUNDS = 5
_COLUMNS = (
    CLIP,
    Column("seconds", "viewlab, CPU s", "{:.4f}"),
    Column("ffmpeg_seconds", "FFmpeg, CPU s", "{:.4f}"),
    Column("time_ratio", "Time over FFmpeg's", "{:.2f}x"),
)


def measure(runner: Runner) -> Findings:
    encodes = [Encode(Viewlab(), clip, SINGLE_QP) for clip in runner.workload.clips]
    runner.run(encodes)
    rows: list[Row] = []
    for encode in encodes:
        ours, theirs = (
            _best_seconds(decoder, runner.stream(encode), encode.clip.frame_count)
            for decoder in (_decode_with_viewlab, _decode_with_ffmpeg)
        )
        figures = {"seconds": ours, "ffmpeg_seconds": theirs, "time_ratio": ours / theirs}
        rows.append({CLIP.key: encode.clip.name, **figures})
    return Findings(f"Decoding: random-access, QP {SINGLE_QP}", _COLUMNS, with_mean(rows))


def _best_seconds(decoder: Callable[[bytes], int], stream: Path, frames: int) -> float:
    """The best of a few rounds, which leaves out imports and cold caches."""
    data = stream.read_bytes()
    times = []
    for _ in range(_ROUNDS):
        start = time.process_time()
        pictures = decoder(data)
        times.append(time.process_time() - start)
        if pictures != frames:
            raise CheckError(f"{stream}: a decoder gave {pictures} of its {frames} pictures")
    return min(times)


def _decode_with_viewlab(data: bytes) -> int:
    return sum(1 for _ in decode(data))


def _decode_with_ffmpeg(data: bytes) -> int:
    import av

    decoder = av.CodecContext.create("hevc", "r")
    decoder.thread_count = 1
    decoder.options = {"err_detect": "crccheck+explode"}
    try:
        packets = [*decoder.parse(data), *decoder.parse(None), None]
        return sum(len(decoder.decode(packet)) for packet in packets)
    except av.FFmpegError as error:
        raise CheckError(f"FFmpeg refuses what the encoder wrote: {error.strerror}") from error
