"""Adds to an error the place in the stream where it arose."""

from collections.abc import Iterator
from contextlib import contextmanager

from viewlab.errors import CheckError, StreamError


@contextmanager
def error_context(place: str) -> Iterator[None]:
    try:
        yield
    except (StreamError, CheckError) as error:
        raise type(error)(f"{place}: {error}") from error
