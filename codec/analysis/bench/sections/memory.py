"""The peak memory and the time of a large random-access encode, as the clip grows tenfold."""

import multiprocessing
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from pathlib import Path

import numpy as np

from viewlab.analysis.bench.contenders import Viewlab
from viewlab.analysis.bench.findings import Column, Findings, FindingsRow
from viewlab.analysis.bench.runner import Runner
from viewlab.support.errors import CheckError
from viewlab.video.frame import Frame, chroma_shape
from viewlab.video.sequence import open_sequence
from viewlab.video.writers import open_writer

_SHORT = 33  # two whole groups: the second refers to the first, which fills the picture buffer
_LONG = 10 * _SHORT
_CASES = (("fast", _SHORT), ("fast", _LONG), ("reference", _SHORT))
_QP = 37
_SCENE = "courtyard"
_PAN_SPEEDS = (2, 1, 1)  # samples a frame, by plane
_COLUMNS = (
    Column("preset", "Preset"),
    Column("frames", "Frames"),
    Column("peak_megabytes", "Peak, MB", "{:.0f}"),
    Column("seconds", "CPU s", "{:.1f}"),
)


def measure(runner: Runner) -> Findings:
    width, height = runner.workload.large_size
    source = runner.folder / "pan.y4m"
    _write_pan(source, width, height)
    results = [_encode_in_child(source, preset, frames) for preset, frames in _CASES]
    source.unlink()
    rows: list[FindingsRow] = [
        {"preset": preset, "frames": frames, "peak_megabytes": peak / 1e6, "seconds": seconds}
        for (preset, frames), (peak, seconds) in zip(_CASES, results, strict=True)
    ]
    (short_peak, short_seconds), (long_peak, long_seconds), _ = results
    memory_ratio, time_ratio = long_peak / short_peak, long_seconds / short_seconds
    return Findings(
        f"Memory: {width}x{height}, random-access, QP {_QP}",
        _COLUMNS,
        rows,
        {"memory_ratio": memory_ratio, "time_ratio": time_ratio},
        [f"Ten times the frames take {memory_ratio:.2f}x the memory, {time_ratio:.1f}x the time."],
    )


def _write_pan(path: Path, width: int, height: int) -> None:
    """Writes one picture of a scene, tiled and panned: cheap to make, and evenly hard."""
    scene = open_sequence(_SCENE)
    shapes = [(height, width), *2 * [chroma_shape(height, width)]]
    planes = [
        np.pad(tile, ((0, rows), (0, columns)), "symmetric")[:rows, :columns]
        for tile, (rows, columns) in zip(next(scene.frames()).planes, shapes, strict=True)
    ]
    with open_writer(path, replace(scene.format, width=width, height=height)) as writer:
        for _ in range(_LONG):
            writer.write(Frame(tuple(planes)))
            planes = [np.roll(*pair, axis=1) for pair in zip(planes, _PAN_SPEEDS, strict=True)]


def _encode_in_child(source: Path, preset: str, frames: int) -> tuple[int, float]:
    # A forked child would start with all of this process's memory.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        try:
            return pool.submit(_peak_and_seconds, source, preset, frames).result()
        except BrokenProcessPool as error:
            raise CheckError(
                f"the encode of {frames} frames died, from a crash or a lack of memory"
            ) from error


def _peak_and_seconds(source: Path, preset: str, frames: int) -> tuple[int, float]:
    clip = open_sequence(source).first(frames)
    point = Viewlab(preset).encode(clip, _QP, source.with_suffix(".bin"))
    return _peak_bytes(), point.seconds


def _peak_bytes() -> int:
    if sys.platform == "linux":
        # Linux's ru_maxrss starts from the parent's peak, even after an exec.
        status = Path("/proc/self/status").read_bytes()
        return 1024 * int(status.partition(b"VmHWM:")[2].split()[0])
    else:
        unit = 1 if sys.platform == "darwin" else 1024
        return unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
