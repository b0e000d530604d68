"""Runs a program from an argument list, never through a shell."""

import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import IO

from viewlab.codecs.outside import reaper
from viewlab.settings.encoder import PLACEHOLDER
from viewlab.support.errors import CheckError
from viewlab.support.scratch import scratch_file, temporary_errors
from viewlab.support.signals import uninterrupted

_TAIL_BYTES = 300
_PROBE_BYTES = 1 << 16


def run_program(
    arguments: Sequence[str], values: Mapping[str, object], output: Path, time_limit: float | None
) -> float:
    """Runs a program in the folder of `output`, which it must write. Returns CPU seconds."""
    filled = [PLACEHOLDER.sub(lambda match: str(values[match[1]]), text) for text in arguments]
    with scratch_file() as log:
        with ExitStack() as stack:
            with uninterrupted():
                watcher = stack.enter_context(_start_reaper(time_limit))
                child = _start(filled, output.parent, log)
                stack.callback(child.wait)
                assert watcher.stdin
                stack.callback(watcher.stdin.close)
                watcher.stdin.write(b"%d\n" % child.pid)
            seconds = _wait(child)
        _check_room()
        if watcher.returncode == reaper.TIMED_OUT:
            fault = f"was stopped at the encoder.time_limit of {time_limit:g} s"
        elif child.returncode < 0:
            fault = f"was ended by signal {-child.returncode}"
        elif child.returncode:
            fault = f"failed with status {child.returncode}"
        elif not output.is_file() or not output.stat().st_size:
            fault = f"wrote nothing to {output.name}"
        else:
            return seconds
        raise CheckError(f"{filled[0]}: {fault}; {_tail(log)}")


def _start_reaper(time_limit: float | None) -> subprocess.Popen[bytes]:
    command = [sys.executable, "-I", "-S", reaper.__file__, str(time_limit or 0)]
    return subprocess.Popen(
        command, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, start_new_session=True
    )


def _start(arguments: list[str], folder: Path, log: IO[bytes]) -> subprocess.Popen[bytes]:
    """Starts a program in a session of its own, by which the reaper knows its children."""
    try:
        return subprocess.Popen(
            arguments,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    except OSError as error:
        raise CheckError(f"{arguments[0]}: cannot be run: {error.strerror}") from error


def _wait(child: subprocess.Popen[bytes]) -> float:
    """The child's CPU seconds once it ends. wait4 leaves out other threads' programs."""
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    return usage.ru_utime + usage.ru_stime


def _check_room() -> None:
    """Raises if the disk is full, which HM does not notice: it ends with status 0."""
    with scratch_file() as probe, temporary_errors():
        probe.write(bytes(_PROBE_BYTES))
        probe.flush()


def _tail(log: IO[bytes]) -> str:
    log.seek(max(log.seek(0, os.SEEK_END) - _TAIL_BYTES, 0))
    printable = (c if c.isprintable() else " " for c in log.read().decode(errors="replace"))
    text = " ".join("".join(printable).split())
    return f"its output ends: {text}" if text else "it printed nothing"
