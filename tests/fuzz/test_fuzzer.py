"""A few runs on the ordinary kernels, and proof that the fuzzer sees each kind of fault."""

import os
import random
import signal

import pytest

import viewlab
from fuzz import __main__ as fuzzer
from fuzz.seeds import write_seeds
from fuzz.targets import Targets
from fuzz.vvc_targets import VvcTargets
from viewlab.kernels.vvc.coding import TOOL_NAMES

# The fuzzer forks from a process that has threads by now, none of which its workers need.
pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")


@pytest.fixture(scope="module")
def seeds(tmp_path_factory):
    write_seeds(folder := tmp_path_factory.mktemp("seeds"))
    return folder


@pytest.mark.parametrize("suite", [Targets, VvcTargets])
def test_damaged_files_are_read_or_refused(seeds, tmp_path, suite):
    targets = suite(seeds, tmp_path)
    runs = [fuzzer.run_once(targets, number, tmp_path) for number in range(120)]
    assert {target for target, _, _ in runs} == set(suite.shares)
    assert {outcome for _, outcome, _ in runs} == {"read", "refused"}


def test_noise_under_drawn_headers_decodes_to_the_end_with_every_tool(seeds, tmp_path):
    targets, refusals = VvcTargets(seeds, tmp_path), 0
    for number in range(150):
        try:
            targets.inspection(random.Random(number))
        except viewlab.StreamError:
            refusals += 1
    assert refusals < 40
    assert targets.tools_met >= set(TOOL_NAMES) - {"ibc"}  # which noise soon misuses


def crash(_):
    os.kill(os.getpid(), signal.SIGKILL)


def hang(_):
    while True:
        pass


def traceback(_):
    raise IndexError


def leave_a_file(output):
    (output / "half.y4m").touch()
    raise viewlab.InputError("refused")


@pytest.mark.parametrize("fault", [crash, hang, traceback, leave_a_file])
def test_a_fault_is_counted_and_the_runs_go_on(tmp_path, monkeypatch, fault):
    class Faulty:
        tools_met = frozenset()

        def __init__(self, scratch):
            self.output = scratch / "output"

        def pick(self, number):
            return (fault, self.output) if number == 1 else (abs, number)

    monkeypatch.setattr(fuzzer, "_HANG_SECONDS", 0.2)
    counts, _, _ = fuzzer.fuzz(Faulty, tmp_path, range(3), jobs=1)
    assert (counts["abs", "read"], counts.total()) == (2, 3)
    assert "FAULT" in {outcome for _, outcome in counts}
