"""A signal unwinds the process wherever it arrives."""

import subprocess
import sys

import pytest

IN_A_FINALISER = """
import contextlib, signal, time
from viewlab.support import signals

class Doomed:
    def __del__(self):
        {action}

with {handling} or contextlib.nullcontext():
    try:
        Doomed()
        time.sleep({seconds})
    except KeyboardInterrupt:
        print("interrupted")
"""

IN_A_CONSTRUCTOR = """
import contextlib, signal
from viewlab.support import signals

class HalfBuilt:
    def __init__(self):
        signal.raise_signal(signal.SIGTERM)
        self.parts = []

    def __del__(self):
        self.parts.clear()

try:
    with signals.{handling}() or contextlib.nullcontext():
        HalfBuilt()
except KeyboardInterrupt:
    print("interrupted")
"""


def run(handling, action, seconds):
    program = IN_A_FINALISER.format(
        handling=f"signals.{handling}()", action=action, seconds=seconds
    )
    return subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)


@pytest.mark.parametrize("handling", ["signals_as_interrupt", "leave_signals_to_parent"])
def test_a_signal_that_arrives_in_a_finaliser_is_not_lost(handling):
    done = run(handling, "signal.raise_signal(signal.SIGTERM)", 20)
    assert (done.stdout, done.stderr) == ("interrupted\n", "")


@pytest.mark.parametrize("handling", ["signals_as_interrupt", "leave_signals_to_parent"])
def test_an_object_that_a_signal_left_half_built_goes_without_a_traceback(handling):
    program = IN_A_CONSTRUCTOR.format(handling=handling)
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("interrupted\n", "")


def test_a_finalisers_own_fault_is_still_reported():
    done = run("signals_as_interrupt", "1 / 0", 0)
    assert "ZeroDivisionError" in done.stderr
    assert not done.stdout
