"""Lets the signals that end a process unwind it instead, and holds them back in critical steps."""

import _thread
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType

# Ctrl-C, `kill`, a closed terminal, and the warnings with which batch systems announce a limit.
_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGXCPU", "SIGUSR1", "SIGUSR2")
ENDING_SIGNALS = tuple(signal.Signals[name] for name in _NAMES if hasattr(signal, name))
TERMINAL_SIGNALS = tuple(of for of in ENDING_SIGNALS if of.name in ("SIGINT", "SIGHUP"))

_SECONDS_TO_CLEAN_UP = 10
_SECONDS_TO_LEAVE_A_FINALISER = 0.01

_Handler = Callable[[int, FrameType | None], None]


class _Interrupter:
    """A handler that raises KeyboardInterrupt, but not again while the first one cleans up.

    Signals often come in pairs: a closed terminal sends one, and its shell another.
    """

    def __init__(self) -> None:
        self.usual_hook = sys.unraisablehook
        self._quiet_until = 0.0
        self._number = 0

    def __call__(self, number: int, _frame: FrameType | None) -> None:
        if time.monotonic() >= self._quiet_until:
            self._number, self._quiet_until = number, time.monotonic() + _SECONDS_TO_CLEAN_UP
            raise KeyboardInterrupt

    def repeat_if_lost(self, lost: "sys.UnraisableHookArgs") -> None:
        """Python discards what is raised in a finaliser or a weak reference's callback."""
        if lost.exc_type is KeyboardInterrupt and self._number:
            # `threading` takes locks, which the interrupted code may hold.
            _thread.start_new_thread(self._repeat, ())
        else:
            self.report_unless_interrupted(lost)

    def report_unless_interrupted(self, lost: "sys.UnraisableHookArgs") -> None:
        """An interrupt can leave any object half built, so that its finaliser fails."""
        if not self._number:
            self.usual_hook(lost)

    def hook_afterwards(self) -> Callable[["sys.UnraisableHookArgs"], object]:
        """The interrupt's traceback keeps such an object alive until the interrupt is handled."""
        return self.report_unless_interrupted if self._number else self.usual_hook

    def _repeat(self) -> None:
        time.sleep(_SECONDS_TO_LEAVE_A_FINALISER)
        self._quiet_until = 0.0
        os.kill(os.getpid(), self._number)


@contextmanager
def signals_as_interrupt() -> Iterator[None]:
    interrupt = _Interrupter()
    sys.unraisablehook = interrupt.repeat_if_lost
    try:
        with _handled_by(interrupt):
            yield
    finally:
        sys.unraisablehook = interrupt.hook_afterwards()


@contextmanager
def uninterrupted() -> Iterator[None]:
    """A signal that arrives within the block takes its usual effect at the block's end."""
    arrived: list[int] = []
    try:
        with _handled_by(lambda number, _frame: arrived.append(number)):
            yield
    finally:
        for number in dict.fromkeys(arrived):
            signal.raise_signal(number)


@contextmanager
def blocked(numbers: Iterable[int]) -> Iterator[None]:
    """Threads and processes that start within the block never receive these signals."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    usual = signal.pthread_sigmask(signal.SIG_BLOCK, numbers)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, usual)


def leave_signals_to_parent() -> None:
    """Leaves signals to the parent, in a worker that was started with them blocked.

    A terminal signals the whole process group, but only the parent reacts. Its SIGTERM then
    unwinds the worker, as does the worker's own CPU limit.
    """
    interrupt = _Interrupter()
    sys.unraisablehook = interrupt.repeat_if_lost
    for number in ENDING_SIGNALS:
        # Unlike SIG_IGN, a handler that does nothing is not inherited by outside programs.
        is_own = number.name in ("SIGTERM", "SIGXCPU")
        signal.signal(number, interrupt if is_own else lambda _number, _frame: None)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, ENDING_SIGNALS)


@contextmanager
def _handled_by(handler: _Handler) -> Iterator[None]:
    """Installs a handler, on the main thread only. A signal that is ignored stays so."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in ENDING_SIGNALS:
                if (usual := signal.getsignal(number)) not in (signal.SIG_IGN, None):
                    stack.callback(signal.signal, number, usual)
                    signal.signal(number, handler)
        yield
