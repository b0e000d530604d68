"""`viewlab bench`."""

import json
from typing import Annotated

from typer import Option

import viewlab
from viewlab.cli import options
from viewlab.cli.progress import show_progress


def bench(
    only: Annotated[
        list[str] | None, Option(metavar="NAME", help="Run this section; may be repeated.")
    ] = None,
    jobs: Annotated[
        int, Option("--jobs", "-j", metavar="N", help="Encodes at a time; more disturb the times.")
    ] = 1,
    quick: Annotated[bool, Option("--quick", help="Try the benchmark on a tiny scene.")] = False,
    as_json: options.Json = False,
) -> None:
    """Measure compression, speed and memory against other encoders and FFmpeg.

    The sections are random-access, low-delay, all-intra, fast, encoder-tools, jvet, multiview,
    3d, intensity, hybrid, decoding, conformance, conformance-memory, threads, jvet-threads,
    memory, 3d-memory, jvet-memory, sphere-memory, recording, python and dsp.
    """
    from viewlab.api.benchmark import measure_sections
    from viewlab.lab.report.terminal_tables import print_table

    with show_progress("encodes") as progress:
        if as_json:
            figures = viewlab.run_benchmark(
                only=only or (), jobs=jobs, quick=quick, progress=progress
            )
            print(json.dumps(figures))
        else:
            for _, findings in measure_sections(only or (), jobs, quick, progress):
                print_table(findings.as_table())
