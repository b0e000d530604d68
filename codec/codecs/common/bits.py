"""Reading and writing bits, most significant first, and Exp-Golomb codes (7.2, 9.2)."""

_MAX_LEADING_ZEROS = 32


class BitReader:
    """Reads from bytes. Going past their end raises EOFError."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._length = 8 * len(data)
        self.position = 0

    def read(self, count: int) -> int:
        end = self.position + count
        if end > self._length:
            raise EOFError
        covering = int.from_bytes(self._data[self.position >> 3 : (end + 7) >> 3])
        self.position = end
        return (covering >> (-end & 7)) & ((1 << count) - 1)

    def read_bit(self) -> bool:
        position = self.position
        if position >= self._length:
            raise EOFError
        self.position = position + 1
        return self._data[position >> 3] << (position & 7) & 128 != 0

    def read_exp_golomb(self) -> int:
        """Reads ue(v). An overlong code gives a value above 2^32 - 2, which no range admits."""
        start = self.position
        if start + 16 <= self._length:
            # Most codes are short enough to lie in the next two bytes.
            first, data = start >> 3, self._data
            ahead = (data[first] << 8 | data[first + 1]) << (start & 7) & 0xFFFF
            if (length := 33 - 2 * ahead.bit_length()) <= 9:
                self.position = start + length
                return (ahead >> (16 - length)) - 1
        window = min(_MAX_LEADING_ZEROS, self._length - start)
        leading_zeros = window - self.read(window).bit_length()
        self.position = start + leading_zeros + 1
        return (1 << leading_zeros) - 1 + self.read(leading_zeros)

    def bits_before_stop_bit(self) -> int:
        """How many bits lie between here and the last 1 of the data; negative once past it."""
        data = self._data.rstrip(b"\0")
        lowest_one = data[-1] & -data[-1] if data else 1
        return 8 * len(data) - lowest_one.bit_length() - self.position


class BitWriter:
    """Collects bits into bytes."""

    def __init__(self) -> None:
        self._whole_bytes = bytearray()
        self._pending = 0
        self.position = 0

    def write(self, value: int, count: int) -> None:
        bits = (self._pending << count) | value
        byte_count, spare = divmod((self.position & 7) + count, 8)
        self._whole_bytes += (bits >> spare).to_bytes(byte_count)
        self._pending = bits & ((1 << spare) - 1)
        self.position += count

    def write_exp_golomb(self, value: int) -> None:
        self.write(value + 1, 2 * (value + 1).bit_length() - 1)

    def to_bytes(self) -> bytes:
        """The whole bytes written so far."""
        return bytes(self._whole_bytes)
