"""What recording the search's decisions adds to an encode, in time and in memory."""

import time
from functools import partial
from pathlib import Path

from viewlab.analysis.bench.contenders import JCT3V_3D, JVET_RANDOM_ACCESS, RANDOM_ACCESS, Viewlab
from viewlab.analysis.bench.findings import Column, Findings, FindingsRow
from viewlab.analysis.bench.peak_memory import peak_and_result
from viewlab.analysis.bench.runner import Runner
from viewlab.analysis.bench.workload import SINGLE_QP
from viewlab.lab.roundtrip.trip import round_trip
from viewlab.support.errors import CheckError
from viewlab.video.sequence import Sequence

_ROUNDS = 3
_LONGER = 4
_COLUMNS = (
    Column("condition", "Condition"),
    Column("preset", "Preset"),
    Column("seconds", "CPU s", "{:.2f}"),
    Column("time_ratio", "Time, recording", "{:.2f}x"),
    Column("file_megabytes", "File, MB", "{:.1f}"),
)


def measure(runner: Runner) -> Findings:
    clip, views = runner.workload.clips[0], runner.workload.multiview_clips[0]
    sources = {RANDOM_ACCESS: clip, JCT3V_3D: views, JVET_RANDOM_ACCESS: clip}
    rows = [
        _compare(Viewlab(preset, condition), source, runner.folder)
        for condition, source in sources.items()
        for preset in ("fast", "reference")
    ]
    encoder = Viewlab("fast", "jvet-all-intra")
    lengths = max(clip.frame_count // _LONGER, 1), clip.frame_count
    short, long = (
        peak_and_result(
            partial(_seconds, encoder, clip.first(count), runner.folder, True),
            f"the recording of {count} frames",
        )[0]
        for count in lengths
    )
    return Findings(
        f"Recording decisions: CPU time of a whole encode with its check, at QP {SINGLE_QP}",
        _COLUMNS,
        rows,
        {"memory_ratio": long / short},
        [f"{lengths[1]} intra pictures take {long / short:.2f}x the memory of {lengths[0]}."],
    )


def _compare(encoder: Viewlab, clip: Sequence, folder: Path) -> FindingsRow:
    rounds = [[_seconds(encoder, clip, folder, of) for of in (False, True)] for _ in range(_ROUNDS)]
    plain, recording = map(min, zip(*rounds, strict=True))
    if _stream(folder, True).read_bytes() != _stream(folder, False).read_bytes():
        raise CheckError(f"{clip.name}: recording the decisions changes the stream")
    return {
        "condition": encoder.condition,
        "preset": encoder.preset,
        "seconds": plain,
        "time_ratio": recording / plain,
        "file_megabytes": (folder / "decisions.npz").stat().st_size / 1e6,
    }


def _stream(folder: Path, records: bool) -> Path:
    return folder / ("recorded.bin" if records else "plain.bin")


def _seconds(encoder: Viewlab, clip: Sequence, folder: Path, records: bool) -> float:
    """The time includes that of writing the file, which an encode's own figure leaves out."""
    start, decisions = time.process_time(), folder / "decisions.npz" if records else None
    round_trip(clip, encoder.settings(SINGLE_QP), _stream(folder, records), decisions=decisions)
    return time.process_time() - start
