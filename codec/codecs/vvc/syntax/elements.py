"""What the descriptions share: groups that recur under several names, padding and extensions."""

from collections.abc import Callable
from typing import TypeVar

from viewlab.codecs.common.coder import Coder, RawBits, check_range

T = TypeVar("T")

MAX_QP = 63
MAX_CHROMA_QP_OFFSET = 12
_MAX_HEADER_EXTENSION_BYTES = 256


class Affixed(Coder):
    """Codes a group that several structures hold, whose names differ in a prefix and a suffix."""

    def __init__(self, coder: Coder, prefix: str, suffix: str = "") -> None:
        self._coder, self._prefix, self._suffix = coder, prefix, suffix

    @property
    def position(self) -> int:
        return self._coder.position

    def u(self, name: str, value: int, bits: int) -> int:
        return self._coder.u(self._prefix + name + self._suffix, value, bits)

    def flag(self, name: str, value: bool) -> bool:
        return self._coder.flag(self._prefix + name + self._suffix, value)

    def ue(self, name: str, value: int, low: int, high: int) -> int:
        return self._coder.ue(self._prefix + name + self._suffix, value, low, high)

    def se(self, name: str, value: int, low: int, high: int) -> int:
        return self._coder.se(self._prefix + name + self._suffix, value, low, high)

    def infer(self, name: str, value: T, implied: T) -> T:
        return self._coder.infer(self._prefix + name + self._suffix, value, implied)

    def repeat(self, name: str, items: list[T], count: int, blank: Callable[[], T]) -> list[T]:
        return self._coder.repeat(self._prefix + name + self._suffix, items, count, blank)

    def extension_data(self, name: str, value: RawBits) -> RawBits:
        return self._coder.extension_data(self._prefix + name + self._suffix, value)


def code_padding(coder: Coder, name: str) -> None:
    """Codes the zeros up to the next byte."""
    check_range(name, coder.u(name, 0, -coder.position % 8), 0, 0)


def code_extension(coder: Coder, prefix: str, data: RawBits | None) -> RawBits | None:
    """Codes the extension flag that ends a parameter set, and the data that decoders ignore."""
    if (data := coder.optional(f"{prefix}_extension_flag", data, RawBits)) is None:
        return None
    return coder.extension_data(f"{prefix}_extension_data_flag", data)


def code_header_extension(coder: Coder, prefix: str, data: bytes) -> bytes:
    """Codes the bytes that extend a picture header or a slice header, which decoders ignore."""
    size = coder.ue(f"{prefix}_extension_length", len(data), 0, _MAX_HEADER_EXTENSION_BYTES)
    return coder.byte_string(f"{prefix}_extension_data_byte", data, size)


def ctus_covering(samples: int, log2_ctu_size: int) -> int:
    return -(-samples >> log2_ctu_size)
