"""The byte stream format: NAL units behind start codes (Annex B), and their escapes."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial
from typing import BinaryIO, NamedTuple

from viewlab.support.errors import StreamError

START_CODE = b"\0\0\1"
_CHUNK_BYTES = 1 << 18
_NEEDS_ESCAPE = re.compile(rb"\x00\x00(?=[\x00-\x03]|\Z)")

# Twice the raw size of the largest picture.
MAX_UNIT_BYTES = 512 << 20
# So that a file of zeros, as a failed copy leaves, is not read to its end.
MAX_LEADING_ZEROS = 4 << 20


class ContainerFacts(NamedTuple):
    """What a container says of its track. `is_measured` if the rate is not the one it states."""

    fps: Fraction | None
    is_measured: bool
    remarks: tuple[str, ...]


class StreamUnit(NamedTuple):
    """One NAL unit's bytes, and the span of the stream that it takes with start code and zeros."""

    data: bytes
    offset: int
    size: int
    container: ContainerFacts | None = None

    def with_start_code(self) -> bytes:
        """The unit's bytes behind a start code as long as the one that it came with."""
        has_zero_byte = self.size > len(START_CODE) + len(self.data)
        return b"\0" * has_zero_byte + START_CODE + self.data


def escape(rbsp: bytes) -> bytes:
    """Inserts the emulation prevention bytes."""
    return _NEEDS_ESCAPE.sub(b"\0\0\3", rbsp)


def unescape(payload: bytes) -> bytes:
    return payload.replace(b"\0\0\3", b"\0\0")


def read_byte_stream(file: BinaryIO) -> Iterator[StreamUnit]:
    return split_byte_stream(iter(partial(file.read, _CHUNK_BYTES), b""))


def split_byte_stream(chunks: Iterable[bytes]) -> Iterator[StreamUnit]:
    """Finds the units in a stream that is cut into chunks anywhere. Their spans tile it."""
    pieces = _between_start_codes(chunks)
    leading_zeros, _ = next(pieces)
    offset, position = 0, len(leading_zeros)
    for piece, is_last in pieces:
        position += len(START_CODE) + len(piece)
        next_has_zero_byte = not is_last and piece.endswith(b"\0")
        end = position - next_has_zero_byte
        yield StreamUnit(piece.rstrip(b"\0"), offset, end - offset)
        offset = end


def _between_start_codes(chunks: Iterable[bytes]) -> Iterator[tuple[bytes, bool]]:
    """Yields what precedes the first start code and what follows each, and whether it is last."""
    pending = bytearray()
    has_started = False
    for chunk in chunks:
        search_from = max(0, len(pending) - len(START_CODE) + 1)
        pending += chunk
        if not has_started:
            has_started = _check_opening(pending, search_from)
        while (found := pending.find(START_CODE, search_from)) >= 0:
            yield bytes(pending[:found]), False
            del pending[: found + len(START_CODE)]
            search_from = 0
        if len(pending) > MAX_UNIT_BYTES:
            raise StreamError(f"a NAL unit is longer than {MAX_UNIT_BYTES >> 20} MiB")
    yield bytes(pending), True


def _check_opening(opening: bytearray, known_zeros: int) -> bool:
    """Whether the first start code has come. Only zeros may precede it."""
    rest = opening[known_zeros:].lstrip(b"\0")
    zeros = len(opening) - len(rest)
    if zeros > MAX_LEADING_ZEROS or (rest and (rest[0] != 1 or zeros < 2)):
        raise StreamError("not a byte stream (Annex B): it does not begin with a start code")
    return bool(rest)
