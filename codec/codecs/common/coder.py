"""The two directions, reading and writing, behind one description of each syntax structure (7.2).

A description is a function that takes a `Coder` and a dataclass and follows the standard's syntax
table. A `Reader` makes it fill the dataclass; a `Writer` makes it emit the dataclass unchanged.
Both check every range. Each element passes by name through `u`, `ue` or `se`, which is where
`recording` sees the whole header.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

from viewlab.codecs.common.bits import BitReader, BitWriter
from viewlab.support.errors import StreamError

T = TypeVar("T")

MAX_EXP_GOLOMB = 2**32 - 2
_BEYOND_ANY_CODE = 2**33


class RawBits(NamedTuple):
    """Extension data, kept as it came."""

    value: int = 0
    length: int = 0


class Element(NamedTuple):
    """A syntax element as it was read. `position` and `length` are in bits."""

    name: str
    value: int
    position: int
    length: int


_recorded: ContextVar[list[Element] | None] = ContextVar("recorded", default=None)
_tolerated: ContextVar[list[str] | None] = ContextVar("tolerated", default=None)


@contextmanager
def tolerated_faults() -> Iterator[list[str]]:
    """Collects the faults that were read past within the block, as no picture depends on them."""
    faults: list[str] = []
    token = _tolerated.set(faults)
    try:
        yield faults
    finally:
        _tolerated.reset(token)


def tolerate(fault: StreamError) -> None:
    if (faults := _tolerated.get()) is not None:
        faults.append(str(fault))


def check_range(name: str, value: int, low: int, high: int) -> int:
    if not low <= value <= high:
        allowed = f"{low}" if low == high else f"from {low} to {high}"
        raise StreamError(f"{name} is {value}, but must be {allowed}")
    return value


def index_bits(count: int) -> int:
    """Ceil(Log2(count)): the width of an index into `count` things."""
    return (count - 1).bit_length()


class Coder(ABC):
    """Reads or writes syntax. A method takes the value to write, and returns the stream's."""

    @property
    @abstractmethod
    def position(self) -> int:
        """The number of bits coded so far."""

    @abstractmethod
    def u(self, name: str, value: int, bits: int) -> int: ...

    @abstractmethod
    def ue(self, name: str, value: int, low: int, high: int) -> int: ...

    @abstractmethod
    def se(self, name: str, value: int, low: int, high: int) -> int: ...

    @abstractmethod
    def infer(self, name: str, value: T, implied: T) -> T:
        """Gives an absent element its value. Writing refuses one that a reader would not infer."""

    @abstractmethod
    def repeat(self, name: str, items: list[T], count: int, blank: Callable[[], T]) -> list[T]:
        """Returns `items`, which then holds `count` entries for the caller to code."""

    @abstractmethod
    def extension_data(self, name: str, value: RawBits) -> RawBits:
        """Codes everything up to the trailing bits as extension data."""

    def flag(self, name: str, value: bool) -> bool:
        return self.u(name, value, 1) == 1

    def byte_string(self, name: str, value: bytes, size: int) -> bytes:
        return self.u(name, int.from_bytes(value), 8 * size).to_bytes(size)

    def optional(self, flag_name: str, value: T | None, blank: Callable[[], T]) -> T | None:
        """Codes the flag that says whether a structure follows, and returns that structure."""
        if not self.flag(flag_name, value is not None):
            return None
        return blank() if value is None else value

    def byte_alignment(self, name: str = "alignment_bit_equal_to_one") -> None:
        check_range(name, self.u(name, 1, 1), 1, 1)
        padding = "alignment_bit_equal_to_zero"
        check_range(padding, self.u(padding, 0, -self.position % 8), 0, 0)

    def trailing_bits(self) -> None:
        self.byte_alignment("rbsp_stop_one_bit")


class Reader(Coder):
    def __new__(cls, rbsp: bytes) -> "Reader":
        # Choosing here spares an ordinary reader a test for each element.
        return super().__new__(cls if _recorded.get() is None else _RecordingReader)

    def __init__(self, rbsp: bytes) -> None:
        self._bits = BitReader(rbsp)

    @property
    def position(self) -> int:
        return self._bits.position

    def u(self, name: str, value: int, bits: int) -> int:
        try:
            return self._bits.read(bits)
        except EOFError:
            raise _cut_short(name) from None

    def flag(self, name: str, value: bool) -> bool:
        try:
            return self._bits.read_bit()
        except EOFError:
            raise _cut_short(name) from None

    def ue(self, name: str, value: int, low: int, high: int) -> int:
        return check_range(name, self._exp_golomb(name), low, high)

    def se(self, name: str, value: int, low: int, high: int) -> int:
        code = self._exp_golomb(name)
        return check_range(name, (code + 1) >> 1 if code & 1 else -(code >> 1), low, high)

    def infer(self, name: str, value: T, implied: T) -> T:
        return implied

    def repeat(self, name: str, items: list[T], count: int, blank: Callable[[], T]) -> list[T]:
        items[:] = [blank() for _ in range(count)]
        return items

    def extension_data(self, name: str, value: RawBits) -> RawBits:
        length = max(0, self._bits.bits_before_stop_bit())
        return RawBits(self.u(name, 0, length), length)

    def _exp_golomb(self, name: str) -> int:
        try:
            return self._bits.read_exp_golomb()
        except EOFError:
            raise _cut_short(name) from None


def _cut_short(name: str) -> StreamError:
    return StreamError(f"the data is cut short at {name}")


class _RecordingReader(Reader):
    """Notes a value before its range is checked, so that a trace shows the one at fault."""

    def u(self, name: str, value: int, bits: int) -> int:
        return self._note(name, self.position, super().u(name, value, bits))

    def flag(self, name: str, value: bool) -> bool:
        return self.u(name, value, 1) == 1

    def ue(self, name: str, value: int, low: int, high: int) -> int:
        return check_range(name, self._note(name, self.position, self._exp_golomb(name)), low, high)

    def se(self, name: str, value: int, low: int, high: int) -> int:
        start = self.position
        value = super().se(name, value, -_BEYOND_ANY_CODE, _BEYOND_ANY_CODE)
        return check_range(name, self._note(name, start, value), low, high)

    def _note(self, name: str, start: int, value: int) -> int:
        if (elements := _recorded.get()) is not None and self.position > start:
            elements.append(Element(name, value, start, self.position - start))
        return value


@contextmanager
def recording(elements: list[Element], start: int) -> Iterator[None]:
    """Adds to `elements` what a `Reader` made within reads, counting its bits from `start`."""
    read: list[Element] = []
    token = _recorded.set(read)
    try:
        yield
    finally:
        _recorded.reset(token)
        elements += (each._replace(position=start + each.position) for each in read)


class Writer(Coder):
    def __init__(self) -> None:
        self._bits = BitWriter()

    @property
    def position(self) -> int:
        return self._bits.position

    def u(self, name: str, value: int, bits: int) -> int:
        self._bits.write(check_range(name, value, 0, (1 << bits) - 1), bits)
        return value

    def ue(self, name: str, value: int, low: int, high: int) -> int:
        self._bits.write_exp_golomb(check_range(name, value, low, high))
        return value

    def se(self, name: str, value: int, low: int, high: int) -> int:
        check_range(name, value, low, high)
        self._bits.write_exp_golomb(2 * value - 1 if value > 0 else -2 * value)
        return value

    def infer(self, name: str, value: T, implied: T) -> T:
        if value != implied:
            raise StreamError(f"{name} is {value}, but is not coded and would be read as {implied}")
        return value

    def repeat(self, name: str, items: list[T], count: int, blank: Callable[[], T]) -> list[T]:
        check_range(f"the length of {name}", len(items), count, count)
        return items

    def extension_data(self, name: str, value: RawBits) -> RawBits:
        self.u(name, value.value, value.length)
        return value

    def to_bytes(self) -> bytes:
        return self._bits.to_bytes()


class Fields:
    """Codes the attributes of one dataclass, each named as its syntax element."""

    def __init__(self, coder: Coder, structure: object) -> None:
        self._coder = coder
        self._structure = structure

    def u(self, name: str, bits: int, low: int = 0, high: int | None = None) -> int:
        value = self._coder.u(name, getattr(self._structure, name), bits)
        return self._keep(name, value if high is None else check_range(name, value, low, high))

    def ue(self, name: str, low: int = 0, high: int = MAX_EXP_GOLOMB) -> int:
        return self._keep(name, self._coder.ue(name, getattr(self._structure, name), low, high))

    def hint(self, name: str, low: int, high: int) -> int:
        """Codes a ue(v) element that no picture depends on, and that may be out of range."""
        value = self.ue(name)
        try:
            check_range(name, value, low, high)
        except StreamError as fault:
            tolerate(fault)
        return value

    def se(self, name: str, low: int, high: int) -> int:
        return self._keep(name, self._coder.se(name, getattr(self._structure, name), low, high))

    def flag(self, name: str) -> bool:
        value = self._coder.flag(name, getattr(self._structure, name))
        setattr(self._structure, name, value)
        return value

    def flag_if(self, present: bool, name: str, implied: bool = False) -> bool:
        return self.flag(name) if present else self.infer(name, implied)

    def ue_if(self, present: bool, name: str, low: int, high: int, implied: int = 0) -> int:
        return self.ue(name, low, high) if present else self.infer(name, implied)

    def se_if(self, present: bool, name: str, low: int, high: int, implied: int = 0) -> int:
        return self.se(name, low, high) if present else self.infer(name, implied)

    def index(self, name: str, count: int) -> int:
        """Codes a u(v) element that picks one of `count` things."""
        return self.u(name, index_bits(count), 0, count - 1)

    def infer(self, name: str, implied: T) -> T:
        value: T = getattr(self._structure, name)
        if value is implied:
            return value
        return self._keep(name, self._coder.infer(name, value, implied))

    def u_list(self, name: str, count: int, bits: int) -> list[int]:
        values = self._coder.repeat(name, getattr(self._structure, name), count, int)
        return self._keep(name, [self._coder.u(name, value, bits) for value in values])

    def ue_list(self, name: str, count: int, low: int, high: int) -> list[int]:
        values = self._coder.repeat(name, getattr(self._structure, name), count, int)
        return self._keep(name, [self._coder.ue(name, value, low, high) for value in values])

    def se_list(self, name: str, count: int, low: int, high: int) -> list[int]:
        values = self._coder.repeat(name, getattr(self._structure, name), count, int)
        return self._keep(name, [self._coder.se(name, value, low, high) for value in values])

    def _keep(self, name: str, value: T) -> T:
        setattr(self._structure, name, value)
        return value


def read_rbsp(describe: Callable[[Coder, T], None], blank: T, rbsp: bytes) -> T:
    reader = Reader(rbsp)
    describe(reader, blank)
    reader.trailing_bits()
    return blank


def write_rbsp(describe: Callable[[Coder, T], None], structure: T) -> bytes:
    writer = Writer()
    describe(writer, structure)
    writer.trailing_bits()
    return writer.to_bytes()
