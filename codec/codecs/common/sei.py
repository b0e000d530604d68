"""The framing of SEI messages within their NAL unit (H.265 7.3.5, H.266 7.3.6)."""

from collections.abc import Iterable
from dataclasses import dataclass

from viewlab.codecs.common.coder import Coder, Reader, Writer
from viewlab.support.errors import StreamError

# The standard sets no limits. These are far above real use, and bound the time for a damaged unit.
MAX_MESSAGES = 256
MAX_PAYLOAD_BYTES = 16 << 20
_MAX_PAYLOAD_TYPE = 65535


@dataclass(slots=True)
class SeiMessage:
    payload_type: int = 0
    payload: bytes = b""


def read_sei(rbsp: bytes) -> list[SeiMessage]:
    reader = Reader(rbsp)
    trailing_byte = len(rbsp.rstrip(b"\0")) - 1
    messages: list[SeiMessage] = []
    while not messages or reader.position < 8 * trailing_byte:
        if len(messages) == MAX_MESSAGES:
            raise StreamError(f"an SEI unit holds more than {MAX_MESSAGES} messages")
        messages.append(SeiMessage())
        _code_message(reader, messages[-1])
    reader.trailing_bits()
    return messages


def write_sei(messages: Iterable[SeiMessage]) -> bytes:
    writer = Writer()
    for message in messages:
        _code_message(writer, message)
    writer.trailing_bits()
    return writer.to_bytes()


def _code_message(coder: Coder, message: SeiMessage) -> None:
    kind = message.payload_type
    message.payload_type = _code_byte_sum(coder, "payload_type_byte", kind, _MAX_PAYLOAD_TYPE)
    size = _code_byte_sum(coder, "payload_size_byte", len(message.payload), MAX_PAYLOAD_BYTES)
    message.payload = coder.byte_string("sei_payload", message.payload, size)


def _code_byte_sum(coder: Coder, name: str, value: int, limit: int) -> int:
    """Codes a number as a sum of bytes, in which 255 means that another follows."""
    total, byte = 0, 255
    while byte == 255:
        byte = coder.u(name, min(value - total, 255), 8)
        total += byte
        if total > limit:
            raise StreamError(f"the sum of {name} is above {limit}")
    return total
