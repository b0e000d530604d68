"""The interface of viewlab's own decoders, which are chosen by a stream's bytes."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

from viewlab.codecs.common.annexb import StreamUnit
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.pictures import DecodedPicture
from viewlab.codecs.common.traced_unit import Tracer
from viewlab.video.appearance import Appearance
from viewlab.video.layer_names import BASE_LAYER


@dataclass(frozen=True, kw_only=True)
class DecodeOptions:
    """`tool_files` are the user's files in which to look for a stream's loop filter."""

    keeps_blocks: bool = False
    keeps_samples: bool = False
    check_hashes: bool = True
    threads: int = 1
    tool_files: Sequence[str] = ()

    @property
    def inspects(self) -> bool:
        """Whether each picture is to be an `InspectedPicture`."""
        return self.keeps_blocks or self.keeps_samples


class Decoder(ABC):
    """Reads the NAL units of one standard. `name` is FFmpeg's for it, and `title` the users'."""

    name: ClassVar[str]
    title: ClassVar[str]
    suffixes: ClassVar[tuple[str, ...]]  # of bare streams; runs use the first
    block_tools: ClassVar[tuple[str, ...]]  # the tools whose blocks an inspected picture lists

    @abstractmethod
    def recognises(self, opening: bytes) -> bool:
        """Whether a file that begins with these bytes is surely a bare stream of this standard."""

    @abstractmethod
    def configuration(self, record: bytes) -> tuple[int, list[bytes]]:
        """The size of a unit's length field, and the parameter sets, from a container's record."""

    @abstractmethod
    def pictures(
        self, units: Iterable[StreamUnit], notes: StreamNotes, options: DecodeOptions
    ) -> Iterator[DecodedPicture]:
        """The pictures in output order.

        `picture_tasks.decode_planned` provides the threads, and the pictures before damage.
        """

    @abstractmethod
    def first_appearance(self, units: Iterable[StreamUnit]) -> Appearance:
        """What the headers say of the first picture, which is not decoded."""

    @abstractmethod
    def declared_layers(self, units: Iterable[StreamUnit]) -> Iterator[Iterable[str]]:
        """For each slice, the names of the layers that the parameter sets declare by then."""

    def present_layers(self, units: Iterable[StreamUnit]) -> list[str]:
        """The layers that have a slice, which in a cut stream are fewer than those declared."""
        return [BASE_LAYER]

    @abstractmethod
    def tracer(self) -> Tracer:
        """A new reader of header elements, for one stream."""

    @abstractmethod
    def extract(
        self, read: Callable[[], Iterable[StreamUnit]], kept: list[str], notes: StreamNotes
    ) -> Iterator[bytes]:
        """The bytes of a stream that holds only the `kept` layers. `read` starts the units anew.

        Raises InputError at once if a layer is absent, or needs one that is dropped.
        """
