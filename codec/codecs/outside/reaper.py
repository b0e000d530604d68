"""Ends every process of an outside program's session. It runs as a script, beside that program.

It reads the session's number from standard input, and acts when that pipe closes or the time limit
has passed. The pipe also closes if viewlab is killed, so even then no encoder runs on.
"""

import os
import select
import signal
import sys
import time

TIMED_OUT = 3
_SECONDS_TO_END = 2


def _groups(session: int) -> set[int]:
    """The session's process groups with a living member. `timeout` starts one of its own."""
    if not os.path.exists("/proc/self/stat"):  # noqa: PTH110, as pathlib is slow to import
        return {session}
    groups = set()
    for process in filter(str.isdecimal, os.listdir("/proc")):  # noqa: PTH208
        try:
            if os.getsid(int(process)) == session:
                with open(f"/proc/{process}/stat", "rb") as file:  # noqa: PTH123
                    state, _, group, *_ = file.read().rpartition(b")")[2].split()
                groups |= {int(group)} if state != b"Z" else set()
        except (OSError, ValueError):
            continue
    return groups


def _send(number: int, session: int) -> bool:
    """Signals the session's groups, and returns whether any process was there."""
    is_taken = False
    for group in _groups(session):
        try:
            os.killpg(group, number)
            is_taken = True
        except OSError:
            continue
    return is_taken


def _end(session: int) -> None:
    for number in (signal.SIGTERM, signal.SIGKILL):
        deadline = time.monotonic() + _SECONDS_TO_END
        is_alive = _send(number, session)
        while is_alive and time.monotonic() < deadline:
            time.sleep(0.01)
            is_alive = _send(0, session)
        if not is_alive:
            return


def _watch(time_limit: float | None) -> int:
    if not (line := os.read(0, 32)):
        return 0
    is_closed, _, _ = select.select([0], [], [], time_limit)
    _end(int(line))
    return 0 if is_closed else TIMED_OUT


if __name__ == "__main__":
    sys.exit(_watch(float(sys.argv[1]) or None))
