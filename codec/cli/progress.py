"""Shows progress on standard error: a bar on a terminal, plain lines in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_MAX_LOG_LINES = 20


@contextmanager
def show_progress(noun: str) -> Iterator[Callable[[int, int], None]]:
    if not sys.stderr.isatty():
        yield _line_printer(noun)
        return

    from rich import progress
    from rich.console import Console

    # Without a refresh thread, since worker processes may be forked from this one.
    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        noun,
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
    )
    task = bar.add_task(noun, total=None, visible=False)
    # A full bar is hidden, to leave the line free for the warnings that follow the work.
    with bar:
        yield lambda done, total: bar.update(
            task, completed=done, total=total, visible=done < total, refresh=True
        )


def _line_printer(noun: str) -> Callable[[int, int], None]:
    start, last_step = time.monotonic(), -1

    def print_line(done: int, total: int) -> None:
        nonlocal last_step
        if (step := done * _MAX_LOG_LINES // total) != last_step:
            last_step = step
            with suppress(OSError):  # a log on a full disk must not end days of work
                print(f"{done}/{total} {noun}, {time.monotonic() - start:.0f} s", file=sys.stderr)

    return print_line
