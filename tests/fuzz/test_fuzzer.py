"""A few runs on the ordinary kernels, and proof that the fuzzer sees each kind of fault."""

import os
import signal

import pytest

import viewlab
from fuzz import __main__ as fuzzer
from fuzz.seeds import write_seeds
from fuzz.targets import SHARES, Targets

# The fuzzer forks from a process that has threads by now, none of which its workers need.
pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")


@pytest.fixture(scope="module")
def seeds(tmp_path_factory):
    write_seeds(folder := tmp_path_factory.mktemp("seeds"))
    return folder


def test_damaged_files_are_read_or_refused(seeds, tmp_path):
    targets = Targets(seeds, tmp_path)
    runs = [fuzzer.run_once(targets, number, tmp_path) for number in range(120)]
    assert {target for target, _, _ in runs} == set(SHARES)
    assert {outcome for _, outcome, _ in runs} == {"read", "refused"}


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

        def __init__(self, seeds, scratch):
            self.output = scratch / "output"

        def pick(self, number):
            return (fault, self.output) if number == 1 else (abs, number)

    monkeypatch.setattr(fuzzer, "Targets", Faulty)
    monkeypatch.setattr(fuzzer, "_HANG_SECONDS", 0.2)
    counts, _, _ = fuzzer.fuzz(None, tmp_path, range(3), jobs=1)
    assert (counts["abs", "read"], counts.total()) == (2, 3)
    assert "FAULT" in {outcome for _, outcome in counts}
