"""What all clips that come from files share: a layout, and its conversion to frames."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from pathlib import Path

import numpy as np

from viewlab.support.errors import InputError, named_errors
from viewlab.support.files import file_errors
from viewlab.video.clip import Clip, note
from viewlab.video.conversion import SampleLayout, Samples
from viewlab.video.frame import Frame, VideoFormat, stored_type
from viewlab.video.hints import Packing, required_fps
from viewlab.video.source import Source
from viewlab.video.sphere.names import NamedProjection


class StoredClip(Clip):
    """A clip in a file. A subclass reads the stored planes, and this class makes frames."""

    def __init__(
        self,
        source: Source,
        layout: SampleLayout,
        fps: Fraction | None,
        frame_count: int,
        paths: Iterable[Path] = (),
    ) -> None:
        fps = required_fps(source.hints.fps or fps, source.origin)
        with named_errors(source.origin):
            format = VideoFormat(*layout.even_size, fps, layout.bit_depth, not source.is_depth)
        super().__init__(source.origin, format, frame_count, paths or [source.location])
        self._source = source
        self.layout = layout
        self.remarks: list[str] = []  # on how the file as a whole is read
        self.tagged_packing: Packing | None = None
        if source.hints.size not in (None, (layout.width, layout.height)):
            raise InputError(f"{self.origin}: its pictures are {layout}, not of the size given")
        if source.hints.bit_depth not in (None, layout.bit_depth):
            note(self.origin, f"read at its own {layout.bit_depth} bits, not at the depth given")

    @property
    def named_projection(self) -> NamedProjection | None:
        return self.layout.appearance.projection

    def note_conversions(self) -> None:
        if changes := self.layout.conversions(is_depth=self._source.is_depth) + self.remarks:
            note(self.origin, "; ".join(changes))

    @abstractmethod
    def _read_planes(self, indices: range) -> Iterator[Sequence[Samples]]: ...

    def read(self, indices: range) -> Iterator[Frame]:
        for index, planes in zip(indices, self._read_planes(indices), strict=True):
            with named_errors(f"{self.origin}: frame {index}"):
                frame = self.layout.to_frame(planes, is_depth=self._source.is_depth)
            yield frame

    def _check_layout(self, layout: SampleLayout, origin: str) -> None:
        if layout != self.layout:
            raise InputError(f"{origin}: is {layout}, but the first picture is {self.layout}")


class PlanarClip(StoredClip):
    """Uncompressed pictures at known offsets of one file."""

    def __init__(
        self, source: Source, layout: SampleLayout, fps: Fraction | None, offsets: Sequence[int]
    ) -> None:
        super().__init__(source, layout, fps, len(offsets))
        self._offsets = offsets

    def _read_planes(self, indices: range) -> Iterator[Sequence[Samples]]:
        dtype = stored_type(self.layout.bit_depth)
        with file_errors(self.origin), self._source.location.open("rb") as file:
            for index in indices:
                file.seek(self._offsets[index])
                planes = [np.empty(shape, dtype) for shape in self.layout.plane_shapes]
                if sum(file.readinto(plane.data) for plane in planes) < self.layout.frame_bytes:
                    raise InputError(f"{self.origin}: has become shorter since it was opened")
                yield planes
