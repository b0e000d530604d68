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


def run(handling, action, seconds):
    program = IN_A_FINALISER.format(
        handling=f"signals.{handling}()", action=action, seconds=seconds
    )
    return subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)


@pytest.mark.parametrize("handling", ["signals_as_interrupt", "leave_signals_to_parent"])
def test_a_signal_that_arrives_in_a_finaliser_is_not_lost(handling):
    done = run(handling, "signal.raise_signal(signal.SIGTERM)", 20)
    assert (done.stdout, done.stderr) == ("interrupted\n", "")


def test_a_finalisers_own_fault_is_still_reported():
    done = run("signals_as_interrupt", "1 / 0", 0)
    assert "ZeroDivisionError" in done.stderr
    assert not done.stdout
