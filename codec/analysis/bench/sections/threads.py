"""The wall time of a random-access encode on two threads against one."""

import time

from viewlab.analysis.bench.contenders import Viewlab
from viewlab.analysis.bench.findings import CLIP, Column, Findings, FindingsRow, with_mean
from viewlab.analysis.bench.runner import Runner
from viewlab.analysis.bench.workload import SINGLE_QP
from viewlab.support.errors import CheckError
from viewlab.video.sequence import Sequence

_COLUMNS = (
    CLIP,
    Column("one_thread_seconds", "One thread, s", "{:.2f}"),
    Column("two_threads_seconds", "Two threads, s", "{:.2f}"),
    Column("speed", "Speed", "{:.2f}x"),
)


def measure(runner: Runner) -> Findings:
    rows = with_mean([_compare(clip) for clip in runner.workload.clips])
    title = f"Threads: wall time of random-access, reference, QP {SINGLE_QP}"
    return Findings(title, _COLUMNS, rows, notes=["This needs two cores that are otherwise idle."])


def _compare(clip: Sequence) -> FindingsRow:
    (stream, one), (threaded_stream, two) = _timed_stream(clip, 1), _timed_stream(clip, 2)
    if threaded_stream != stream:
        raise CheckError(f"{clip.name}: two threads give other bytes than one")
    return {
        CLIP.key: clip.name,
        "one_thread_seconds": one,
        "two_threads_seconds": two,
        "speed": one / two,
    }


def _timed_stream(clip: Sequence, threads: int) -> tuple[bytes, float]:
    pictures = Viewlab().pictures(clip, SINGLE_QP, threads)
    start = time.perf_counter()
    stream = b"".join(picture.data for picture in pictures)
    return stream, time.perf_counter() - start
