"""What all clips that come from files share: the file, its layout and the conversion."""

import atexit
import os
import shutil
import tempfile
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import BinaryIO

import numpy as np

from viewlab.errors import InputError, named_errors
from viewlab.files import file_errors
from viewlab.pipes import input_name, is_piped_input, open_input
from viewlab.video.clip import Clip, note
from viewlab.video.conversion import Layout, Samples
from viewlab.video.frame import Frame, VideoFormat, stored_type
from viewlab.video.hints import Hints, required_fps


@dataclass(frozen=True)
class Source:
    """A file to be read as a clip, and what the user says of it."""

    path: Path
    """As the user knows it: for messages, and for what its name tells."""
    location: Path
    """Where its bytes are: an absolute path, or the copy of a pipe."""
    hints: Hints
    is_depth: bool = False

    @classmethod
    def at(cls, path: Path, hints: Hints, *, is_depth: bool = False) -> "Source":
        """A pipe is copied, since a clip must know its length and be readable again."""
        with file_errors(input_name(path)):
            if not is_piped_input(path):
                return cls(path, path.absolute(), hints, is_depth)
            with (
                open_input(path) as pipe,
                file_errors(input_name(path), "copy to a temporary file"),
            ):
                return cls(path, _redirected_file(pipe) or _spool(pipe), hints, is_depth)

    @property
    def origin(self) -> str:
        return input_name(self.path)


def _redirected_file(pipe: BinaryIO) -> Path | None:
    """After `< clip.y4m` the file needs no copy, and is an input that no output may replace."""
    link = Path(f"/dev/fd/{pipe.fileno()}")
    if pipe.seekable() and pipe.tell() == 0 and link.is_symlink() and link.resolve().is_file():
        return link.resolve()
    return None


def _spool(pipe: BinaryIO) -> Path:
    handle, name = tempfile.mkstemp(prefix="viewlab-")
    atexit.register(Path(name).unlink, missing_ok=True)
    with os.fdopen(handle, "wb") as copy:
        shutil.copyfileobj(pipe, copy)
    return Path(name)


class StoredClip(Clip):
    """A subclass reads planes as they are stored; this class makes frames of them."""

    def __init__(
        self,
        source: Source,
        layout: Layout,
        fps: Fraction | None,
        frame_count: int,
        paths: Iterable[Path] = (),
    ) -> None:
        fps = required_fps(source.hints.fps or fps, source.origin)
        with named_errors(source.origin):
            format = VideoFormat(*layout.even_size, fps, layout.bit_depth, not source.is_depth)
        super().__init__(source.origin, format, frame_count, paths or [source.location])
        self._source = source
        self._layout = layout
        if source.hints.size not in (None, (layout.width, layout.height)):
            raise InputError(f"{self.origin}: its pictures are {layout}, not of the size given")
        if source.hints.bit_depth not in (None, layout.bit_depth):
            note(self.origin, f"read at its own {layout.bit_depth} bits, not at the depth given")

    def note_conversions(self) -> None:
        if changes := self._layout.conversions(is_depth=self._source.is_depth):
            note(self.origin, "; ".join(changes))

    @abstractmethod
    def _read_planes(self, indices: range) -> Iterator[Sequence[Samples]]: ...

    def read(self, indices: range) -> Iterator[Frame]:
        for index, planes in zip(indices, self._read_planes(indices), strict=True):
            with named_errors(f"{self.origin}: frame {index}"):
                frame = self._layout.to_frame(planes, is_depth=self._source.is_depth)
            yield frame

    def _check_layout(self, layout: Layout, origin: str) -> None:
        if layout != self._layout:
            raise InputError(f"{origin}: is {layout}, but the first picture is {self._layout}")


class PlanarClip(StoredClip):
    """Uncompressed pictures at known offsets of one file."""

    def __init__(
        self, source: Source, layout: Layout, fps: Fraction | None, offsets: Sequence[int]
    ) -> None:
        super().__init__(source, layout, fps, len(offsets))
        self._offsets = offsets

    def _read_planes(self, indices: range) -> Iterator[Sequence[Samples]]:
        dtype = stored_type(self._layout.bit_depth)
        with file_errors(self.origin), self._source.location.open("rb") as file:
            for index in indices:
                file.seek(self._offsets[index])
                planes = [np.empty(shape, dtype) for shape in self._layout.plane_shapes]
                if sum(file.readinto(plane.data) for plane in planes) < self._layout.frame_bytes:
                    raise InputError(f"{self.origin}: has become shorter since it was opened")
                yield planes
