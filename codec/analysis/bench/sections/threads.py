"""The wall time of a random-access encode on two threads against one."""

import time

from viewlab.analysis.bench.contenders import JVET_RANDOM_ACCESS, Viewlab
from viewlab.analysis.bench.findings import CLIP, Column, Findings, FindingsRow, with_mean
from viewlab.analysis.bench.runner import Runner
from viewlab.analysis.bench.workload import SINGLE_QP
from viewlab.lab.roundtrip.prerender import prerendered
from viewlab.support.errors import CheckError
from viewlab.video.sequence import Sequence

_LARGE_FRAMES = 33
_COLUMNS = (
    CLIP,
    Column("one_thread_seconds", "One thread, s", "{:.2f}"),
    Column("two_threads_seconds", "Two threads, s", "{:.2f}"),
    Column("speed", "Speed", "{:.2f}x"),
)


def measure(runner: Runner) -> Findings:
    return _findings(
        Viewlab(), with_mean([_compare(Viewlab(), of) for of in runner.workload.clips])
    )


def measure_jvet(runner: Runner) -> Findings:
    """On one large clip, since a small one has only two rows of CTUs."""
    encoder = Viewlab(condition=JVET_RANDOM_ACCESS)
    with prerendered(runner.workload.large_views(_LARGE_FRAMES)) as clip:
        return _findings(encoder, [_compare(encoder, clip)])


def _findings(encoder: Viewlab, rows: list[FindingsRow]) -> Findings:
    title = f"Threads: wall time of {encoder.condition}, {encoder.preset}, QP {SINGLE_QP}"
    return Findings(title, _COLUMNS, rows, notes=["This needs two cores that are otherwise idle."])


def _compare(encoder: Viewlab, clip: Sequence) -> FindingsRow:
    (stream, one), (threaded_stream, two) = (_timed_stream(encoder, clip, of) for of in (1, 2))
    if threaded_stream != stream:
        raise CheckError(f"{clip.name}: two threads give other bytes than one")
    return {
        CLIP.key: clip.name,
        "one_thread_seconds": one,
        "two_threads_seconds": two,
        "speed": one / two,
    }


def _timed_stream(encoder: Viewlab, clip: Sequence, threads: int) -> tuple[bytes, float]:
    pictures = encoder.pictures(clip, SINGLE_QP, threads)
    start = time.perf_counter()
    stream = b"".join(picture.data for picture in pictures)
    return stream, time.perf_counter() - start
