"""Runs the fuzzer on all cores, and fails on a crash, a hang, a traceback or a leftover file."""

import argparse
import faulthandler
import logging
import os
import shutil
import signal
import sys
import tempfile
import traceback
from collections import Counter
from functools import partial
from multiprocessing import get_context
from multiprocessing.connection import wait
from pathlib import Path

import viewlab
from fuzz.targets import Targets
from fuzz.vvc_targets import VvcTargets

_HANG_SECONDS = 20  # of CPU time, so that a busy machine does not count


def run_once(targets, number, scratch):
    """The name of the target, the outcome, and the checksum of what was read."""
    target, draw = targets.pick(number)
    output = scratch / "output"
    shutil.rmtree(output, ignore_errors=True)
    output.mkdir()
    try:
        return target.__name__, "read", target(draw)
    except viewlab.ViewlabError as error:
        if "\n" not in str(error) and not any(output.iterdir()):
            return target.__name__, "refused", 0
        cause = f"{error!r} left {list(output.iterdir())}"
    except Exception:
        cause = traceback.format_exc()
    print(f"run {number}: {cause}", file=sys.stderr, flush=True)
    return target.__name__, "FAULT", 0


def _work(suite, scratch, numbers, pipe):
    scratch.mkdir(parents=True, exist_ok=True)
    faulthandler.register(signal.SIGPROF, chain=True)
    targets = suite(scratch)
    for number in numbers:
        signal.setitimer(signal.ITIMER_PROF, _HANG_SECONDS)
        pipe.send((*run_once(targets, number, scratch), targets.tools_met))


def fuzz(suite, scratch, numbers, jobs):
    """The outcomes' counts, their checksum, and the tools met. A worker that dies is replaced."""
    context, workers = get_context("fork"), {}
    counts, checksum, tools = Counter(), 0, set()

    def start(share):
        if share:
            pipe, other_end = context.Pipe(duplex=False)
            arguments = suite, scratch / str(share[0]), share, other_end
            context.Process(target=_work, args=arguments, daemon=True).start()
            other_end.close()
            workers[pipe] = share

    for job in range(jobs):
        start(numbers[job::jobs])
    while workers:
        for pipe in wait(list(workers)):
            share = workers.pop(pipe)
            try:
                target, outcome, value, met = pipe.recv()
            except EOFError:
                print(f"run {share[0]} crashed or hung", file=sys.stderr, flush=True)
                counts["a worker", "FAULT"] += 1
                start(share[1:])
                continue
            counts[target, outcome] += 1
            checksum, tools = checksum ^ value, tools | met
            if share[1:]:
                workers[pipe] = share[1:]
    return counts, checksum, tools


def main():
    parser = argparse.ArgumentParser(prog="python -m fuzz", description=__doc__)
    parser.add_argument("seeds", type=Path, help="the folder that fuzz.seeds wrote")
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the number of the first run")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--keep", type=Path, help="a folder in which the last input stays")
    parser.add_argument("--only", choices=("hevc", "vvc"), help="one suite instead of both")
    parser.add_argument("--vvc-seeds", type=Path, help="a folder of .vvc files to damage instead")
    options = parser.parse_args()
    if options.vvc_seeds and not any(options.vvc_seeds.glob("*.vvc")):
        parser.error(f"{options.vvc_seeds} holds no .vvc file")
    logging.disable()
    numbers = range(options.first, options.first + options.runs)
    suites = {
        "hevc": partial(Targets, options.seeds),
        "vvc": partial(VvcTargets, options.vvc_seeds or options.seeds),
    }
    has_fault = False
    for name in [options.only] if options.only else suites:
        with tempfile.TemporaryDirectory() as scratch:
            folder = options.keep or Path(scratch)
            counts, checksum, tools = fuzz(suites[name], folder, numbers, options.jobs)
        for (target, outcome), count in sorted(counts.items()):
            print(f"{target:20}{outcome:10}{count:8}")
        print(f"Tools met in damaged pictures: {' '.join(sorted(tools))}")
        package = Path(viewlab.__file__).parent
        print(f"{counts.total()} runs of {name} on {package}, checksum {checksum:08x}", flush=True)
        has_fault |= any(outcome == "FAULT" for _, outcome in counts)
    sys.exit(has_fault)


if __name__ == "__main__":
    main()
