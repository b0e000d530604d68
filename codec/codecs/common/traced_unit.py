"""A NAL unit with the elements of its headers, and the interface of what fills it in."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Protocol

from viewlab.codecs.common.coder import Element, recording
from viewlab.codecs.common.sei import SeiMessage

_MAX_DECIMAL_BITS = 65  # the longest Exp-Golomb code


@dataclass(slots=True)
class TracedUnit:
    """A NAL unit with its header elements. `offset` and `size` are bytes, with the start code.

    `layer` is None for a layer that viewlab does not decode. Positions count from the NAL unit
    header, without emulation prevention bytes.
    """

    offset: int
    size: int
    nal_type: str = "unknown"
    layer: str | None = None
    elements: list[Element] = field(default_factory=list)
    # Where its picture starts, if it is a picture header, a slice or a suffix SEI.
    picture_offset: int | None = None

    def lines(self) -> Iterator[str]:
        layer = self.layer or "no decodable layer"
        yield f"{self.nal_type} of {layer} at byte {self.offset}, {self.size} bytes"
        for name, value, position, length in self.elements:
            shown = value if length <= _MAX_DECIMAL_BITS else f"0x{value:0{(length + 3) // 4}x}"
            yield f"{position:7}  {name:<56} {shown}"


def trace_payloads(
    traced: TracedUnit,
    messages: Iterable[SeiMessage],
    kinds: Collection[int],
    read: Callable[[SeiMessage], object],
) -> None:
    """Puts the elements that `read` finds in place of the payloads of some kinds of message."""
    payloads = [element for element in traced.elements if element.name == "sei_payload"]
    for message, payload in zip(messages, payloads, strict=True):
        if message.payload_type in kinds:
            with recording(traced.elements, payload.position):
                read(message)
            traced.elements.remove(payload)
    traced.elements.sort(key=attrgetter("position"))


class Tracer(Protocol):
    @property
    def layers(self) -> Collection[str]:
        """The layers of the pictures that it has met so far."""

    def read(self, data: bytes, traced: TracedUnit) -> None:
        """Fills in `traced` from the stream's next NAL unit, as far as that can be read."""
