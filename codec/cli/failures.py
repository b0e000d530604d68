"""Turns every way in which a command can fail into one line and an exit status."""

import logging
import shlex
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from io import StringIO
from typing import TextIO, cast

import typer

from viewlab.support.errors import CheckError, InputError, ViewlabError, memory_errors
from viewlab.support.signals import signals_as_interrupt

_CHECK_FAILED = 1
_BAD_INPUT = 2
_INTERRUPTED = 128 + signal.SIGINT


def exit_status(command: Callable[[list[str]], None], arguments: list[str]) -> int:
    """Run the command, with its notes and any error on standard error."""
    sys.stderr = sys.stderr or StringIO()  # else `print` would send notes to standard output
    notes = logging.StreamHandler()
    notes.setFormatter(_OneLine())
    notes.addFilter(_Once())
    logging.basicConfig(handlers=[notes])
    try:
        with memory_errors(), signals_as_interrupt(), _checked_output(), suppress(typer.Exit):
            command(arguments)
    except typer.TyperException as error:
        return _fail_usage(error)
    except KeyboardInterrupt:
        return _fail("interrupted", _INTERRUPTED)
    except MemoryError:  # any file or option may be the cause
        return _fail(f"{shlex.join(arguments)}: out of memory", _BAD_INPUT)
    except OSError as error:
        named = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        return _fail(named, _BAD_INPUT)
    except ViewlabError as error:
        return _fail(str(error), _CHECK_FAILED if isinstance(error, CheckError) else _BAD_INPUT)
    return 0


def _fail_usage(error: typer.TyperException) -> int:
    message = error.format_message()
    if message.startswith("Usage:"):  # the help, which stands in for a missing subcommand
        print(message, file=sys.stderr)
        return _BAD_INPUT
    context = getattr(error, "ctx", None)
    command = context.command_path if context else "viewlab"
    return _fail(f"{' '.join(message.split())} (see '{command} --help')", _BAD_INPUT)


def _fail(message: str, status: int) -> int:
    with suppress(OSError):
        print(_line(message), file=sys.stderr)
    return status


def _line(message: str) -> str:
    """A message as one printable line, whatever breaks or escapes a file name holds."""
    return "viewlab: " + "".join(c if c.isprintable() else repr(c)[1:-1] for c in message)


class _Once(logging.Filter):
    """Lets each note through once, since a command may read a file several times."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def filter(self, record: logging.LogRecord) -> bool:
        is_new = record.getMessage() not in self._said
        self._said.add(record.getMessage())
        return is_new


class _OneLine(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return _line(record.getMessage())


@contextmanager
def _checked_output() -> Iterator[None]:
    if sys.stdout is None:
        raise InputError("standard output: cannot write: it is closed")
    with redirect_stdout(cast(TextIO, _StandardOutput(sys.stdout))):
        yield


class _StandardOutput:
    """Standard output that fails at the `print` which meets a fault, not as Python exits."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._fault: str | None = None

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        # The fault is kept, because Typer tries an empty write first and hides its error.
        if self._fault is None:
            encoding = self._stream.encoding or "utf-8"
            try:
                self._stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
                self._stream.flush()
                return len(text)
            except OSError as error:
                self._fault = error.strerror or str(error)
                with suppress(OSError):
                    self._stream.close()
        raise InputError(f"standard output: cannot write: {self._fault}")
