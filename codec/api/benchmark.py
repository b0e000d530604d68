"""Measuring viewlab's compression, speed and memory against its peers."""

from collections.abc import Iterable, Iterator
from typing import Any

import viewlab
from viewlab.analysis.bench.findings import Findings
from viewlab.analysis.bench.runner import Runner
from viewlab.analysis.bench.sections import select_sections
from viewlab.analysis.bench.workload import open_workload
from viewlab.kernels.dsp.table import active_path
from viewlab.lab.execution.executor import LocalExecutor, Progress
from viewlab.support.scratch import scratch_folder


def run_benchmark(
    *,
    only: Iterable[str] = (),
    jobs: int = 1,
    quick: bool = False,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """Run the sections in `only`, or all of them, and return what `viewlab bench --json` prints.

    `quick` tries them on a tiny scene. `progress(finished, total)` starts anew with each section.
    """
    sections = measure_sections(only, jobs, quick, progress)
    return {
        "version": viewlab.__version__,
        "simd": active_path(),
        "sections": {name: findings.as_json() for name, findings in sections},
    }


def measure_sections(
    only: Iterable[str], jobs: int, quick: bool, progress: Progress | None
) -> Iterator[tuple[str, Findings]]:
    """Each section's name and findings, as soon as it is done."""
    sections = select_sections(list(only))
    executor = LocalExecutor(jobs, progress)
    with (
        open_workload(quick=quick) as workload,
        scratch_folder() as folder,
    ):
        runner = Runner(workload, folder, executor)
        for name, section in sections.items():
            yield name, section(runner)
