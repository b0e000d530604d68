"""The share of an encode's CPU time that is spent outside the kernels."""

import time

from viewlab.analysis.bench.contenders import Viewlab
from viewlab.analysis.bench.findings import CLIP, Column, Findings, FindingsRow, with_mean
from viewlab.analysis.bench.kernel_clock import KernelClock
from viewlab.analysis.bench.runner import Runner
from viewlab.analysis.bench.workload import SINGLE_QP
from viewlab.codecs.common.codec import EncoderInput
from viewlab.codecs.registry import own_codec
from viewlab.video.sequence import Sequence

_PRESETS = ("reference", "fast")
_COLUMNS = (
    Column("preset", "Preset"),
    CLIP,
    Column("seconds", "CPU s", "{:.3f}"),
    Column("kernel_seconds", "In kernels", "{:.3f}"),
    Column("python_share", "Outside", "{:.1%}"),
)


def measure(runner: Runner) -> Findings:
    rows: list[FindingsRow] = []
    for preset in _PRESETS:
        rows += with_mean([_split_time(clip, preset) for clip in runner.workload.clips])
    return Findings(f"Python's share: random-access, QP {SINGLE_QP}", _COLUMNS, rows)


def _split_time(clip: Sequence, preset: str) -> FindingsRow:
    codec = own_codec(Viewlab(preset).settings(SINGLE_QP))
    clock = KernelClock()
    with clock.watching("viewlab.codecs"):
        start = time.process_time()
        for _ in codec.pictures(EncoderInput(clip)):
            pass
        seconds = time.process_time() - start
    return {
        "preset": preset,
        CLIP.key: clip.name,
        "seconds": seconds,
        "kernel_seconds": clock.seconds,
        "python_share": 1 - clock.seconds / seconds,
    }
