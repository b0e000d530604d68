"""The errors that viewlab raises on purpose. Each message is one line for the user."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager


class ViewlabError(Exception):
    """The base of every error below."""


class InputError(ViewlabError):
    """A file, setting or request cannot be used. Commands exit with status 2."""


class StreamError(InputError):
    """A bitstream is damaged, or uses something that viewlab does not decode."""


class CheckError(ViewlabError):
    """A check failed, such as a picture hash. Commands exit with status 1."""


@contextmanager
def memory_errors() -> Iterator[None]:
    """Turns a late import that finds no room into a MemoryError."""
    try:
        yield
    except ImportError as error:
        if "failed to map segment" in str(error):
            raise MemoryError from error
        raise


@contextmanager
def named_errors(origin: str) -> Iterator[None]:
    """Put the file's name before the errors of code that does not know it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{origin}: {error}") from error


@contextmanager
def parse_errors(origin: object) -> Iterator[None]:
    """Turn a parser's ValueError into an InputError that starts with the file's name."""
    try:
        yield
    except ValueError as error:
        raise InputError(f"{origin}: {error}") from error


def first_few(names: Sequence[str], limit: int) -> str:
    """A list that fits into a one-line message."""
    return ", ".join(names[:limit]) + ", ..." * (len(names) > limit)


@contextmanager
def error_context(place: str) -> Iterator[None]:
    """Put the place in a stream before the errors that arise there, and keep their class."""
    try:
        yield
    except (StreamError, CheckError) as error:
        raise type(error)(f"{place}: {error}") from error
