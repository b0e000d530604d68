"""The time of each sample kernel, vector against portable."""

from viewlab.analysis.bench.findings import Column, Findings, FindingsRow
from viewlab.analysis.bench.runner import Runner
from viewlab.kernels.dsp.benchmark import time_kernels

_COLUMNS = (
    Column("kernel", "Kernel"),
    Column("case", "Case"),
    Column("portable_ns", "Portable, ns", "{:.1f}"),
    Column("vector_ns", "Vector, ns", "{:.1f}"),
    Column("speed", "Speed", "{:.1f}x"),
)


def measure(runner: Runner) -> Findings:
    rows: list[FindingsRow] = [
        {
            "kernel": timing.kernel,
            "case": timing.case,
            "portable_ns": timing.portable,
            "vector_ns": timing.vector,
            "speed": None if timing.vector is None else timing.portable / timing.vector,
        }
        for timing in time_kernels(runner.workload.seconds_per_kernel)
    ]
    return Findings("Sample kernels: the time of one call", _COLUMNS, rows)
